from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0002_attempts"),
    ]

    operations = [
        migrations.AddField(
            model_name="call",
            name="has_night",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="tour",
            name="driving_home",
            field=models.DurationField(null=True),
        ),
    ]
