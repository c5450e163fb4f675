import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("carriers", "0001_initial"),
        ("network", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Corridor",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=100)),
                ("capacity", models.PositiveSmallIntegerField()),
                ("sailing_days", models.JSONField()),
                ("departs_at", models.TimeField()),
                ("transit_hours", models.PositiveSmallIntegerField()),
                ("fixed", models.DecimalField(decimal_places=2, default=0, max_digits=14)),
                ("per_stop", models.DecimalField(decimal_places=2, default=0, max_digits=14)),
                ("per_km", models.DecimalField(decimal_places=2, default=0, max_digits=14)),
                ("trip_costs", models.JSONField(default=list)),
                ("arrivals", models.JSONField()),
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
                    "origin",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="network.location",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Sailing",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("day", models.DateField()),
                ("run_id", models.UUIDField(null=True)),
                ("capacity", models.PositiveSmallIntegerField()),
                ("loaded", models.PositiveSmallIntegerField()),
                ("trucked", models.PositiveSmallIntegerField()),
                ("trip_cost", models.DecimalField(decimal_places=2, default=0, max_digits=14)),
                ("truck_cost", models.DecimalField(decimal_places=2, default=0, max_digits=14)),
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
                    "corridor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="consolidation.corridor",
                    ),
                ),
            ],
            options={
                "ordering": ["-day"],
            },
        ),
        migrations.CreateModel(
            name="Terminal",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("km", models.FloatField()),
                ("truck_price", models.DecimalField(decimal_places=2, default=0, max_digits=14)),
                ("share", models.FloatField()),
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
                    "corridor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="consolidation.corridor",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="network.location",
                    ),
                ),
            ],
            options={
                "ordering": ["km", "location__code"],
            },
        ),
        migrations.AddConstraint(
            model_name="corridor",
            constraint=models.UniqueConstraint(
                models.F("carrier"), models.F("name"), name="one_corridor_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="sailing",
            constraint=models.UniqueConstraint(
                models.F("corridor"), models.F("day"), name="one_sailing_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="terminal",
            constraint=models.UniqueConstraint(
                models.F("corridor"), models.F("location"), name="one_terminal"
            ),
        ),
    ]
