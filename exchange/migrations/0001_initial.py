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
            name="Coalition",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=100)),
                ("currency", models.CharField(max_length=3)),
                (
                    "sharing_rule",
                    models.CharField(
                        choices=[
                            ("proportional", "In proportion to the work offered and won"),
                            ("shapley", "By what each partner adds (Shapley value)"),
                        ],
                        default="proportional",
                        max_length=20,
                        verbose_name="how the saving is shared",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="CoalitionInvitation",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("secret_digest", models.CharField(max_length=64, unique=True)),
                ("expires_at", models.DateTimeField()),
                (
                    "coalition",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="exchange.coalition",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("day", models.DateField()),
                ("offering_ends", models.DateTimeField()),
                ("bidding_ends", models.DateTimeField()),
                ("confirmation_ends", models.DateTimeField()),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("trading", "Prices, then trading"),
                            ("paper", "Prices only (Wang and Kopfer)"),
                        ],
                        max_length=20,
                    ),
                ),
                ("seconds", models.PositiveIntegerField()),
                ("iterations", models.PositiveIntegerField(null=True)),
                (
                    "phase",
                    models.CharField(
                        choices=[
                            ("offering", "Offering"),
                            ("bidding", "Bidding"),
                            ("award", "Award"),
                            ("confirmation", "Confirmation"),
                            ("settled", "Settled"),
                            ("closed", "Closed"),
                        ],
                        db_index=True,
                        default="offering",
                        max_length=20,
                    ),
                ),
                (
                    "announced",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("offering", "Offering"),
                            ("bidding", "Bidding"),
                            ("award", "Award"),
                            ("confirmation", "Confirmation"),
                            ("settled", "Settled"),
                            ("closed", "Closed"),
                        ],
                        max_length=20,
                    ),
                ),
                ("outcome", models.TextField(blank=True)),
                ("pool", models.JSONField(default=list)),
                ("has_unpriced_bids", models.BooleanField(default=False)),
                ("has_unanswered_bids", models.BooleanField(default=False)),
                ("saving", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("is_stable", models.BooleanField(default=True)),
                ("km_saved", models.FloatField(null=True)),
                ("vehicles_saved", models.IntegerField(null=True)),
                (
                    "coalition",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rounds",
                        to="exchange.coalition",
                    ),
                ),
                (
                    "started_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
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
            name="OwnBids",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("alone", "Your plan alone"),
                            ("automatic", "Automatic"),
                            ("stated", "Stated"),
                        ],
                        max_length=20,
                    ),
                ),
                ("disclosure_id", models.UUIDField()),
                ("count", models.PositiveIntegerField()),
                ("bid_data", models.JSONField()),
                ("route_data", models.JSONField()),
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
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="exchange.round",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "own bids",
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="Handover",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("lot", models.PositiveIntegerField()),
                ("copy_id", models.UUIDField(unique=True)),
                ("reference", models.CharField(max_length=100)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
                (
                    "winner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="handovers",
                        to="exchange.round",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Seat",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("sits_out", models.BooleanField(default=False)),
                ("on_autopilot", models.BooleanField(default=False)),
                ("bids_automatically", models.BooleanField(default=False)),
                ("has_price", models.BooleanField(default=False)),
                (
                    "ready_in",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("offering", "Offering"),
                            ("bidding", "Bidding"),
                            ("award", "Award"),
                            ("confirmation", "Confirmation"),
                            ("settled", "Settled"),
                            ("closed", "Closed"),
                        ],
                        max_length=20,
                    ),
                ),
                ("lots", models.JSONField(default=list)),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="seats",
                        to="exchange.round",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Errand",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("offer", "Offer"),
                            ("bid", "Bid"),
                            ("prices", "Prices"),
                            ("award", "Award"),
                        ],
                        max_length=20,
                    ),
                ),
                ("attempt", models.PositiveSmallIntegerField(default=0)),
                ("is_taken", models.BooleanField(default=False)),
                ("deadline", models.DateTimeField()),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="errands",
                        to="exchange.round",
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="errands",
                        to="exchange.seat",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("transfer_price", models.DecimalField(decimal_places=2, max_digits=15)),
                ("won_price", models.DecimalField(decimal_places=2, max_digits=15)),
                ("gain", models.DecimalField(decimal_places=2, max_digits=15)),
                ("net_payment", models.DecimalField(decimal_places=2, max_digits=15)),
                ("won_data", models.JSONField()),
                ("route_data", models.JSONField()),
                ("own_cost", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("km_saved", models.FloatField(null=True)),
                ("vehicles_saved", models.IntegerField(null=True)),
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
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="exchange.round",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Partner",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("autopilot", models.BooleanField(default=False)),
                (
                    "carrier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="carriers.carrier",
                    ),
                ),
                (
                    "coalition",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="partners",
                        to="exchange.coalition",
                    ),
                ),
            ],
            options={
                "ordering": ["carrier__name"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("coalition"), models.F("carrier"), name="one_partnership"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PriceStep",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("number", models.PositiveIntegerField()),
                ("values", models.JSONField()),
                ("lp_cost", models.FloatField()),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="price_steps",
                        to="exchange.round",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("round"), models.F("number"), name="one_price_step"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="OwnOffer",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "mode",
                    models.CharField(
                        choices=[
                            ("automatic", "Automatically"),
                            ("by_hand", "By hand"),
                            ("remote", "From our own machine"),
                        ],
                        max_length=20,
                    ),
                ),
                ("margin_percent", models.FloatField(default=0)),
                ("keeps_efficient_routes", models.BooleanField(default=False)),
                ("workload_data", models.JSONField()),
                ("vehicle_ids", models.JSONField(default=dict)),
                ("vehicle_counts", models.JSONField(default=list)),
                ("plan_data", models.JSONField(null=True)),
                ("held_back_data", models.JSONField(default=list)),
                ("stated_price", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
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
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="exchange.round",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        models.F("round"), models.F("carrier"), name="one_offer"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="seat",
            constraint=models.UniqueConstraint(
                models.F("round"), models.F("carrier"), name="one_seat"
            ),
        ),
        migrations.AddConstraint(
            model_name="statement",
            constraint=models.UniqueConstraint(
                models.F("round"), models.F("carrier"), name="one_statement"
            ),
        ),
    ]
