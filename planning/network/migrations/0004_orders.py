import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0003_orders"),
        ("network", "0003_events"),
    ]

    operations = [
        migrations.CreateModel(
            name="Holiday",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("day", models.DateField()),
                ("name", models.CharField(blank=True, max_length=100)),
            ],
            options={
                "ordering": ["-day"],
            },
        ),
        migrations.CreateModel(
            name="Import",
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
                ("digest", models.CharField(blank=True, max_length=64)),
                ("new", models.PositiveIntegerField()),
                ("changed", models.PositiveIntegerField()),
                ("rows", models.BinaryField()),
                ("undone_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Occurrence",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("day", models.DateField()),
                ("made", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="StandingOrder",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("weight_kg", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("volume_m3", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("pallets", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
                ("loading_metres", models.DecimalField(decimal_places=3, max_digits=12, null=True)),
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
                ("priority", models.PositiveSmallIntegerField(null=True)),
                ("pinned_to", models.CharField(blank=True, max_length=110)),
                ("planner", models.CharField(blank=True, max_length=20)),
                ("customer_reference", models.CharField(blank=True, max_length=100)),
                ("service_level", models.CharField(blank=True, max_length=60)),
                ("un_number", models.CharField(blank=True, max_length=60)),
                ("contact", models.CharField(blank=True, max_length=100)),
                ("phone", models.CharField(blank=True, max_length=60)),
                ("pickup_contact", models.CharField(blank=True, max_length=100)),
                ("pickup_phone", models.CharField(blank=True, max_length=60)),
                ("instructions", models.CharField(blank=True, max_length=1000)),
                ("extras", models.JSONField(default=dict)),
                ("name", models.CharField(max_length=80)),
                ("weekdays", models.CharField(max_length=7)),
                ("ready", models.TimeField(null=True)),
                ("pickup_until", models.TimeField(null=True)),
                ("deliver_from", models.TimeField(null=True)),
                ("due", models.TimeField(null=True)),
                ("days_to_deliver", models.PositiveSmallIntegerField(null=True)),
                ("valid_from", models.DateField(null=True)),
                ("valid_until", models.DateField(null=True)),
                ("on_holidays", models.CharField(blank=True, max_length=20)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.RemoveIndex(
            model_name="request",
            name="network_req_carrier_9db559_idx",
        ),
        migrations.AddField(
            model_name="location",
            name="approximate",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="location",
            name="contact",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="location",
            name="country",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="location",
            name="extras",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="location",
            name="notes",
            field=models.CharField(blank=True, max_length=1000),
        ),
        migrations.AddField(
            model_name="location",
            name="phone",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="location",
            name="postcode",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="location",
            name="state",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="location",
            name="street",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="location",
            name="town",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="request",
            name="contact",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="request",
            name="customer_reference",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="request",
            name="extras",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="request",
            name="instructions",
            field=models.CharField(blank=True, max_length=1000),
        ),
        migrations.AddField(
            model_name="request",
            name="loading_metres",
            field=models.DecimalField(decimal_places=3, max_digits=12, null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="phone",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="request",
            name="pickup_contact",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="request",
            name="pickup_phone",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="request",
            name="service_level",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="request",
            name="un_number",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="capacity_ldm",
            field=models.DecimalField(decimal_places=3, max_digits=12, null=True),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="driver",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="driver_phone",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="extras",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="vehicle_type",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AlterField(
            model_name="request",
            name="carrier",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="carriers.carrier",
            ),
        ),
        migrations.AlterField(
            model_name="request",
            name="commitment",
            field=models.UUIDField(null=True),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(
                condition=models.Q(("delivered_at__isnull", False)),
                fields=["carrier", "delivered_at"],
                name="delivered_requests",
            ),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(
                condition=models.Q(("commitment__isnull", False)),
                fields=["commitment"],
                name="held_requests",
            ),
        ),
        migrations.AddField(
            model_name="holiday",
            name="carrier",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="carriers.carrier",
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="carrier",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="carriers.carrier",
            ),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="carrier",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="carriers.carrier",
            ),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="request",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="network.request",
            ),
        ),
        migrations.AddField(
            model_name="standingorder",
            name="carrier",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="carriers.carrier",
            ),
        ),
        migrations.AddField(
            model_name="standingorder",
            name="destination",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="network.location",
            ),
        ),
        migrations.AddField(
            model_name="standingorder",
            name="origin",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="network.location",
            ),
        ),
        migrations.AddField(
            model_name="occurrence",
            name="order",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="network.standingorder",
            ),
        ),
        migrations.AddConstraint(
            model_name="holiday",
            constraint=models.UniqueConstraint(fields=("carrier", "day"), name="one_holiday"),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(
                fields=["carrier", "-created_at"], name="network_imp_carrier_580280_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="standingorder",
            constraint=models.UniqueConstraint(
                fields=("carrier", "name"), name="one_standing_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="occurrence",
            constraint=models.UniqueConstraint(fields=("order", "day"), name="one_occurrence"),
        ),
    ]
