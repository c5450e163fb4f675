"""Movements and legs become this app's. Their tables stay as they are."""

import datetime
import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("network", "0001_initial"), ("express", "0001_initial")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="Movement",
                    fields=[
                        (
                            "id",
                            models.UUIDField(
                                default=uuid.uuid4,
                                editable=False,
                                primary_key=True,
                                serialize=False,
                            ),
                        ),
                        ("created_at", models.DateTimeField(auto_now_add=True)),
                        ("service", models.CharField(max_length=40)),
                        ("scheduled", models.DateTimeField()),
                        ("scheduled_arrival", models.DateTimeField()),
                        (
                            "capacity_kg",
                            models.DecimalField(decimal_places=3, max_digits=12, null=True),
                        ),
                        (
                            "stated_kg",
                            models.DecimalField(decimal_places=3, max_digits=12, null=True),
                        ),
                        ("delay", models.DurationField(default=datetime.timedelta)),
                        ("is_cancelled", models.BooleanField(default=False)),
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
                            "destination",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.RESTRICT,
                                related_name="+",
                                to="network.location",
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
                        "ordering": ["scheduled", "service"],
                    },
                ),
                migrations.CreateModel(
                    name="Leg",
                    fields=[
                        (
                            "id",
                            models.UUIDField(
                                default=uuid.uuid4,
                                editable=False,
                                primary_key=True,
                                serialize=False,
                            ),
                        ),
                        ("created_at", models.DateTimeField(auto_now_add=True)),
                        ("position", models.PositiveSmallIntegerField()),
                        (
                            "weight_kg",
                            models.DecimalField(decimal_places=3, default=0, max_digits=12),
                        ),
                        (
                            "volume_m3",
                            models.DecimalField(decimal_places=3, default=0, max_digits=12),
                        ),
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
                            "request",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.CASCADE,
                                related_name="+",
                                to="network.request",
                            ),
                        ),
                        (
                            "movement",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.CASCADE,
                                related_name="+",
                                related_query_name="leg",
                                to="network.movement",
                            ),
                        ),
                    ],
                ),
                migrations.AddConstraint(
                    model_name="movement",
                    constraint=models.UniqueConstraint(
                        fields=("carrier", "scheduled", "service", "origin"), name="one_movement"
                    ),
                ),
                migrations.AddConstraint(
                    model_name="leg",
                    constraint=models.UniqueConstraint(
                        models.F("request"), models.F("position"), name="one_leg"
                    ),
                ),
                migrations.AlterModelTable(name="movement", table="express_movement"),
                migrations.AlterModelTable(name="leg", table="express_leg"),
            ]
        )
    ]
