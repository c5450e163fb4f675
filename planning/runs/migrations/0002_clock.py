from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="accept_by",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="discarded_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="revision",
            field=models.PositiveIntegerField(default=0),
        ),
    ]
