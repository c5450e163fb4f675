import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("carriers", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("name", models.CharField(max_length=300, primary_key=True, serialize=False)),
                ("slots", models.PositiveSmallIntegerField()),
                ("started_at", models.DateTimeField(auto_now_add=True)),
                ("seen_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("planner_key", models.CharField(max_length=40)),
                ("title", models.CharField(max_length=200)),
                ("started_by", models.CharField(max_length=150)),
                ("format_version", models.PositiveSmallIntegerField(default=1)),
                ("input", models.JSONField()),
                ("seed", models.PositiveIntegerField(default=0)),
                ("is_quick", models.BooleanField(default=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("finished", "Finished"),
                            ("stopped", "Stopped"),
                            ("refused", "Refused"),
                            ("failed", "Failed"),
                        ],
                        default="queued",
                        max_length=20,
                    ),
                ),
                ("attempt", models.PositiveSmallIntegerField(default=0)),
                ("lapses", models.PositiveSmallIntegerField(default=0)),
                ("deadline", models.DateTimeField(null=True)),
                ("stop_requested", models.BooleanField(default=False)),
                ("phase", models.CharField(blank=True, max_length=100)),
                ("progress", models.FloatField(default=0)),
                ("best_cost", models.FloatField(null=True)),
                ("unserved", models.PositiveIntegerField(default=0)),
                ("result", models.JSONField(null=True)),
                ("summary", models.TextField(blank=True)),
                ("error", models.TextField(blank=True)),
                ("ended_at", models.DateTimeField(null=True)),
                ("accepted_at", models.DateTimeField(null=True)),
                ("accepted_by", models.CharField(blank=True, max_length=150)),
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
                "indexes": [
                    models.Index(
                        fields=["carrier", "-created_at"], name="runs_run_carrier_58c11b_idx"
                    ),
                    models.Index(fields=["status", "deadline"], name="runs_run_status_cfa0a9_idx"),
                ],
            },
        ),
    ]
