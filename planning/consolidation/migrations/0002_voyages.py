from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("consolidation", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="corridor",
            name="reserves_requests",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="sailing",
            name="arrived_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="sailing",
            name="departed_at",
            field=models.DateTimeField(null=True),
        ),
    ]
