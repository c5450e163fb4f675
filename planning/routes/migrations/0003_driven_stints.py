import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0004_inviters"),
        ("network", "0006_riding_rules"),
        ("routes", "0002_cache"),
    ]

    operations = [
        migrations.CreateModel(
            name="DrivenStint",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("commitment", models.UUIDField(db_index=True)),
                ("number", models.PositiveIntegerField()),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("driving", models.DurationField()),
                (
                    "carrier",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
                (
                    "vehicle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.vehicle",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["carrier", "end"], name="routes_driv_carrier_be336c_idx")
                ],
            },
        ),
    ]
