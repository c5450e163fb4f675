from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0002_inbox"),
    ]

    operations = [
        migrations.AddField(
            model_name="carrier",
            name="date_order",
            field=models.CharField(
                blank=True,
                choices=[
                    ("", "Ask when unclear"),
                    ("day-first", "Day first: 14/01"),
                    ("month-first", "Month first: 01/14"),
                ],
                max_length=20,
                verbose_name="dates",
            ),
        ),
        migrations.AddField(
            model_name="carrier",
            name="decimal_mark",
            field=models.CharField(
                blank=True,
                choices=[("", "Ask when unclear"), ("point", "1,250.5"), ("comma", "1.250,5")],
                help_text="For pages and forms, and for a file that does not show its own way.",
                max_length=10,
                verbose_name="numbers",
            ),
        ),
        migrations.AddField(
            model_name="carrier",
            name="public_holidays",
            field=models.CharField(blank=True, max_length=60),
        ),
    ]
