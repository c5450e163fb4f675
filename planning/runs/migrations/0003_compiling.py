from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0002_clock"),
    ]

    operations = [
        migrations.AddField(
            model_name="worker",
            name="is_compiling",
            field=models.BooleanField(default=False),
        ),
    ]
