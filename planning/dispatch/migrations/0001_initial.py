import datetime
import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("carriers", "0001_initial"),
        ("network", "0001_initial"),
        ("runs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Comparison",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("title", models.CharField(max_length=200)),
                (
                    "carrier",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
                ("runs", models.ManyToManyField(related_name="+", to="runs.run")),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Tour",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("number", models.PositiveIntegerField()),
                ("free_at", models.DateTimeField()),
                ("way_home", models.DurationField(default=datetime.timedelta)),
                ("is_broken", models.BooleanField(default=False)),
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
                    "place",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="network.location",
                    ),
                ),
                (
                    "vehicle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="network.vehicle",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Call",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("position", models.IntegerField()),
                ("commitment", models.UUIDField()),
                (
                    "action",
                    models.CharField(
                        choices=[("pickup", "Pickup"), ("delivery", "Delivery")], max_length=10
                    ),
                ),
                ("leaves_from", models.DateTimeField(null=True)),
                ("drive", models.DurationField()),
                ("opens_at", models.DateTimeField(null=True)),
                ("service", models.DurationField()),
                ("km", models.FloatField(default=0)),
                ("driving", models.DurationField(default=datetime.timedelta)),
                ("unrested", models.DurationField(default=datetime.timedelta)),
                ("has_break", models.BooleanField(default=False)),
                ("arrived_at", models.DateTimeField(null=True)),
                ("completed_at", models.DateTimeField(null=True)),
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
                    "tour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="dispatch.tour",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="Board",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("is_live", models.BooleanField(default=False)),
                (
                    "accepts",
                    models.BooleanField(default=False, verbose_name="accept each change by itself"),
                ),
                (
                    "target_percent",
                    models.IntegerField(
                        default=90,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="punctuality target (%)",
                    ),
                ),
                (
                    "late_cost",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("50"),
                        help_text="At most. A shorter delay costs its share.",
                        max_digits=11,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="what a late stop costs you",
                    ),
                ),
                (
                    "late_minutes",
                    models.IntegerField(
                        default=120,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="…when it is late by (minutes)",
                    ),
                ),
                (
                    "strategy",
                    models.CharField(
                        choices=[
                            ("target", "Hold the target"),
                            ("none", "Lowest cost"),
                            ("sdad", "Favour subcontracting when late"),
                        ],
                        default="target",
                        max_length=20,
                    ),
                ),
                (
                    "corridor_percent",
                    models.IntegerField(
                        default=5,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="safety margin above the target (points)",
                    ),
                ),
                (
                    "window_hours",
                    models.IntegerField(
                        default=12,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(336),
                        ],
                        verbose_name="measure over (hours before and after now)",
                    ),
                ),
                (
                    "search",
                    models.CharField(
                        choices=[("lns", "Ruin and recreate"), ("memetic", "Memetic algorithm")],
                        default="lns",
                        max_length=20,
                    ),
                ),
                ("look_at", models.DateTimeField(db_index=True, null=True)),
                ("changed_since", models.DateTimeField(null=True)),
                ("planned_for", models.CharField(blank=True, max_length=64)),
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
                    "run",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="runs.run",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("carrier",), name="one_board")],
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("at", models.DateTimeField()),
                ("key", models.CharField(max_length=200)),
                ("text", models.CharField(max_length=400)),
                (
                    "carrier",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
            ],
            options={
                "ordering": ["-at", "-created_at"],
                "indexes": [
                    models.Index(fields=["carrier", "-at"], name="dispatch_ev_carrier_fa8b7e_idx")
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("carrier", "key"), name="one_event_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("price", models.DecimalField(decimal_places=2, max_digits=20)),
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
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.request",
                    ),
                ),
                (
                    "subcontractor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="network.subcontractor",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
                "indexes": [
                    models.Index(
                        fields=["carrier", "-created_at"], name="dispatch_or_carrier_d32e96_idx"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="tour",
            constraint=models.UniqueConstraint(fields=("vehicle", "number"), name="one_tour"),
        ),
    ]
