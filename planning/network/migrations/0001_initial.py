import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("carriers", "0001_initial"),
        ("runs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Habit",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("table_name", models.CharField(max_length=40)),
                ("titles", models.JSONField()),
                ("answers", models.JSONField()),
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
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Location",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("code", models.CharField(max_length=40)),
                ("name", models.CharField(blank=True, max_length=100)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("time_zone", models.CharField(max_length=64)),
                (
                    "handling_minutes",
                    models.DecimalField(decimal_places=2, max_digits=11, null=True),
                ),
                ("opening_hours", models.CharField(blank=True, max_length=400)),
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
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Distance",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("identity", models.CharField(max_length=300)),
                ("km", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("minutes", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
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
                "ordering": ["identity"],
            },
        ),
        migrations.CreateModel(
            name="PastLeg",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("identity", models.CharField(max_length=300)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("service", models.CharField(max_length=40)),
                ("reference", models.CharField(max_length=100)),
                ("departure", models.DateTimeField()),
                ("arrival", models.DateTimeField()),
                ("ready", models.DateTimeField(null=True)),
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
                "ordering": ["reference", "departure"],
            },
        ),
        migrations.CreateModel(
            name="PastLoad",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("identity", models.CharField(max_length=300)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("service", models.CharField(max_length=40)),
                ("departure", models.DateTimeField()),
                ("local_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("total_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("vehicle_type", models.CharField(blank=True, max_length=40)),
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
                "ordering": ["identity"],
            },
        ),
        migrations.CreateModel(
            name="Request",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("reference", models.CharField(max_length=100)),
                ("ready", models.DateTimeField(null=True)),
                ("pickup_until", models.DateTimeField(null=True)),
                ("deliver_from", models.DateTimeField(null=True)),
                ("due", models.DateTimeField(null=True)),
                ("weight_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("volume_m3", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("pallets", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("pickup_minutes", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                (
                    "delivery_minutes",
                    models.DecimalField(decimal_places=2, max_digits=11, null=True),
                ),
                ("skills", models.JSONField(default=list)),
                (
                    "subcontract_price",
                    models.DecimalField(decimal_places=2, max_digits=11, null=True),
                ),
                ("revenue", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                ("customer", models.CharField(blank=True, max_length=100)),
                ("pickup_windows", models.CharField(blank=True, max_length=400)),
                ("delivery_windows", models.CharField(blank=True, max_length=400)),
                ("priority", models.PositiveSmallIntegerField(null=True)),
                ("pinned_to", models.CharField(blank=True, max_length=110)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("planned", "Planned"),
                            ("under_way", "Under way"),
                            ("delivered", "Delivered"),
                            ("offered", "Offered"),
                            ("handed_over", "Handed to a partner"),
                            ("subcontracted", "Subcontracted"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        max_length=20,
                    ),
                ),
                ("commitment", models.UUIDField(db_index=True, null=True)),
                ("owner_name", models.CharField(blank=True, max_length=100)),
                ("partner_name", models.CharField(blank=True, max_length=100)),
                (
                    "fulfilment",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("own_fleet", "Own vehicles"),
                            ("scheduled", "Scheduled services"),
                            ("subcontractor", "Subcontractors"),
                            ("partner", "Partners"),
                        ],
                        max_length=20,
                    ),
                ),
                ("picked_up_at", models.DateTimeField(null=True)),
                ("delivered_at", models.DateTimeField(null=True)),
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
                "ordering": [
                    models.OrderBy(models.F("due"), descending=True, nulls_first=True),
                    "reference",
                ],
            },
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("identity", models.CharField(max_length=300)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("service", models.CharField(max_length=40)),
                ("departure_at", models.DateTimeField(null=True)),
                ("departure_daily", models.TimeField(null=True)),
                ("arrival_at", models.DateTimeField(null=True)),
                ("arrival_daily", models.TimeField(null=True)),
                ("late_arrival_at", models.DateTimeField(null=True)),
                ("late_arrival_daily", models.TimeField(null=True)),
                ("mode", models.CharField(blank=True, max_length=10)),
                ("network", models.CharField(blank=True, max_length=60)),
                ("vehicle_type", models.CharField(blank=True, max_length=40)),
                ("cost", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                ("cost_per_kg", models.DecimalField(decimal_places=4, max_digits=13, null=True)),
                ("capacity_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("capacity_m3", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                (
                    "co2_kg_per_tonne",
                    models.DecimalField(decimal_places=3, max_digits=12, null=True),
                ),
                (
                    "on_time_probability",
                    models.DecimalField(decimal_places=6, max_digits=15, null=True),
                ),
                ("weekdays", models.CharField(blank=True, max_length=7)),
                ("departure_day_offset", models.SmallIntegerField(null=True)),
                ("arrival_day_offset", models.SmallIntegerField(null=True)),
                ("valid_from", models.DateField(null=True)),
                ("valid_until", models.DateField(null=True)),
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
                "ordering": ["identity"],
            },
        ),
        migrations.CreateModel(
            name="Subcontractor",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=100)),
                ("base_price", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                ("price_per_km", models.DecimalField(decimal_places=4, max_digits=13, null=True)),
                ("price_per_kg", models.DecimalField(decimal_places=4, max_digits=13, null=True)),
                ("max_km", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                ("capacity_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("skills", models.JSONField(default=list)),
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
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Trip",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("identity", models.CharField(max_length=300)),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("service", models.CharField(max_length=40)),
                ("departure", models.DateTimeField()),
                ("arrival", models.DateTimeField()),
                ("actual_departure", models.DateTimeField(null=True)),
                ("actual_arrival", models.DateTimeField(null=True)),
                ("cancelled", models.BooleanField(default=False)),
                ("mode", models.CharField(blank=True, max_length=10)),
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
                "ordering": ["identity"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("table_name", models.CharField(max_length=40)),
                ("file_name", models.CharField(max_length=255)),
                ("uploader", models.CharField(blank=True, max_length=150)),
                ("content", models.BinaryField()),
                ("size", models.PositiveIntegerField(default=0)),
                ("answers", models.JSONField(default=dict)),
                ("report", models.JSONField(null=True)),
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
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Vehicle",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=100)),
                ("count", models.PositiveIntegerField(default=1)),
                ("shift_start", models.TimeField(null=True)),
                ("shift_end", models.TimeField(null=True)),
                ("available_from", models.DateTimeField(null=True)),
                ("available_until", models.DateTimeField(null=True)),
                ("capacity_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("capacity_m3", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                (
                    "capacity_pallets",
                    models.DecimalField(decimal_places=3, max_digits=12, null=True),
                ),
                ("fixed_cost", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                ("cost_per_km", models.DecimalField(decimal_places=4, max_digits=13, null=True)),
                ("cost_per_hour", models.DecimalField(decimal_places=4, max_digits=13, null=True)),
                ("skills", models.JSONField(default=list)),
                ("break_from", models.TimeField(null=True)),
                ("break_until", models.TimeField(null=True)),
                ("break_minutes", models.PositiveIntegerField(null=True)),
                ("rests", models.BooleanField(default=False)),
                ("rest_after_minutes", models.PositiveIntegerField(null=True)),
                ("rest_minutes", models.PositiveIntegerField(null=True)),
                ("max_driving_minutes", models.PositiveIntegerField(null=True)),
                ("max_km", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
                ("max_stops", models.PositiveIntegerField(null=True)),
                ("speed_factor", models.DecimalField(decimal_places=2, max_digits=11, null=True)),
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
                    "end",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="network.location",
                    ),
                ),
                (
                    "start",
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
        migrations.AddConstraint(
            model_name="location",
            constraint=models.UniqueConstraint(
                fields=("carrier", "code"), name="one_location_code"
            ),
        ),
        migrations.AddConstraint(
            model_name="distance",
            constraint=models.UniqueConstraint(fields=("carrier", "identity"), name="one_distance"),
        ),
        migrations.AddConstraint(
            model_name="pastleg",
            constraint=models.UniqueConstraint(fields=("carrier", "identity"), name="one_past_leg"),
        ),
        migrations.AddConstraint(
            model_name="pastload",
            constraint=models.UniqueConstraint(
                fields=("carrier", "identity"), name="one_past_load"
            ),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(
                fields=["carrier", "status", "due"], name="network_req_carrier_3636e2_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(fields=["carrier", "-due"], name="network_req_carrier_b988b3_idx"),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(
                fields=["carrier", "delivered_at"], name="network_req_carrier_9db559_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="request",
            constraint=models.UniqueConstraint(
                fields=("carrier", "reference"), name="one_request_reference"
            ),
        ),
        migrations.AddIndex(
            model_name="service",
            index=models.Index(
                fields=["carrier", "departure_at"], name="network_ser_carrier_53517c_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="service",
            constraint=models.UniqueConstraint(fields=("carrier", "identity"), name="one_service"),
        ),
        migrations.AddConstraint(
            model_name="subcontractor",
            constraint=models.UniqueConstraint(
                fields=("carrier", "name"), name="one_subcontractor_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="trip",
            constraint=models.UniqueConstraint(fields=("carrier", "identity"), name="one_trip"),
        ),
        migrations.AddConstraint(
            model_name="vehicle",
            constraint=models.UniqueConstraint(fields=("carrier", "name"), name="one_vehicle_name"),
        ),
    ]
