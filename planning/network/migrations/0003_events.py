import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("carriers", "0002_inbox"),
        ("network", "0002_adopt_movements"),
    ]

    operations = [
        migrations.AddField(
            model_name="leg",
            name="planner",
            field=models.CharField(blank=True, default="express", max_length=20),
        ),
        migrations.AddField(
            model_name="movement",
            name="arrived_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="movement",
            name="capacity_m3",
            field=models.DecimalField(decimal_places=3, max_digits=12, null=True),
        ),
        migrations.AddField(
            model_name="movement",
            name="departed_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="movement",
            name="departure_delay",
            field=models.DurationField(null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="expected_delivery",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="expected_pickup",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="request",
            name="failed",
            field=models.CharField(blank=True, max_length=10),
        ),
        migrations.AddField(
            model_name="request",
            name="follow_up",
            field=models.CharField(
                blank=True,
                choices=[("redelivery", "Second attempt"), ("return", "Return")],
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="planner",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="request",
            name="vehicle",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.AlterField(
            model_name="request",
            name="status",
            field=models.CharField(
                choices=[
                    ("open", "Open"),
                    ("planned", "Planned"),
                    ("under_way", "Under way"),
                    ("delivered", "Delivered"),
                    ("offered", "Offered"),
                    ("handed_over", "Handed to a partner"),
                    ("subcontracted", "Subcontracted"),
                    ("cancelled", "Cancelled"),
                    ("returned", "Returned"),
                ],
                default="open",
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="EventCounter",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("last", models.BigIntegerField(default=0)),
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
                "constraints": [
                    models.UniqueConstraint(fields=("carrier",), name="one_event_counter")
                ],
            },
        ),
        migrations.CreateModel(
            name="RequestEvent",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("number", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("replanned", "Replanned"),
                            ("offered", "Offered"),
                            ("subcontracted", "Subcontracted"),
                            ("released", "Released"),
                            ("handed_over", "Handed Over"),
                            ("taken_over", "Taken Over"),
                            ("picked_up", "Picked Up"),
                            ("departed", "Departed"),
                            ("arrived", "Arrived"),
                            ("still_there", "Still There"),
                            ("delivered", "Delivered"),
                            ("attempt_failed", "Attempt Failed"),
                            ("rescheduled", "Rescheduled"),
                            ("returning", "Returning"),
                            ("returned", "Returned"),
                            ("delayed", "Delayed"),
                            ("stranded", "Stranded"),
                            ("affected", "Affected"),
                            ("cancelled", "Cancelled"),
                            ("reopened", "Reopened"),
                            ("corrected", "Corrected"),
                            ("note", "Note"),
                        ],
                        max_length=20,
                    ),
                ),
                ("at", models.DateTimeField()),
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
                            ("returned", "Returned"),
                        ],
                        max_length=20,
                    ),
                ),
                ("commitment", models.UUIDField(null=True)),
                ("voyage", models.UUIDField(null=True)),
                ("corrects", models.BigIntegerField(null=True)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("dispatcher", "Dispatcher"),
                            ("api", "Api"),
                            ("planner", "Planner"),
                            ("partner", "Partner"),
                            ("migration", "Migration"),
                        ],
                        max_length=20,
                    ),
                ),
                ("actor", models.CharField(blank=True, max_length=150)),
                ("data", models.JSONField(default=dict)),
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
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="network.location",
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
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(fields=("carrier", "number"), name="one_event_number")
                ],
            },
        ),
    ]
