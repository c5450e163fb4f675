import datetime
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
            name="Movement",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("service", models.CharField(max_length=40)),
                ("scheduled", models.DateTimeField()),
                ("scheduled_arrival", models.DateTimeField()),
                ("capacity_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("stated_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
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
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("position", models.PositiveSmallIntegerField()),
                ("weight_kg", models.DecimalField(decimal_places=3, default=0, max_digits=12)),
                ("volume_m3", models.DecimalField(decimal_places=3, default=0, max_digits=12)),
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
                        to="express.movement",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Rolling",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("every_minutes", models.PositiveIntegerField(default=60)),
                ("hours_ahead", models.PositiveIntegerField(default=12)),
                ("accepts", models.BooleanField(default=False)),
                ("options", models.JSONField(default=dict)),
                ("next_at", models.DateTimeField(db_index=True)),
                ("run_id", models.UUIDField(null=True)),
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
        ),
        migrations.CreateModel(
            name="Stranded",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("ready", models.DateTimeField()),
                ("passed", models.JSONField(default=list)),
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
                    "request",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.request",
                    ),
                ),
            ],
            options={
                "verbose_name": "stranded request",
            },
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
        migrations.AddConstraint(
            model_name="rolling",
            constraint=models.UniqueConstraint(models.F("carrier"), name="one_rolling_plan"),
        ),
    ]
