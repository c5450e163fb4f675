from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("door_to_door", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="shipment",
            name="first_run_id",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="shipment",
            name="moves_data",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="shipment",
            name="told",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="shipment",
            name="stage",
            field=models.CharField(
                choices=[
                    ("waiting", "Needs a booking"),
                    ("booked", "Booked"),
                    ("moving", "On its way"),
                    ("arrived", "At its destination"),
                    ("handed_over", "With a partner"),
                    ("delivered", "Delivered"),
                    ("cancelled", "Cancelled"),
                    ("returned", "Returned"),
                ],
                default="waiting",
                max_length=20,
            ),
        ),
    ]
