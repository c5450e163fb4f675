"""What the members of a coalition share, and the agent's records."""

import uuid
from datetime import datetime, time
from functools import cached_property

import msgspec
from django.db import models
from django.urls import reverse

from exchange.mechanism.messages import Method, Prices, SharingRule
from exchange.wire import Lot
from planning.carriers.models import Carrier, Inviting
from planning.carriers.scoping import current_carrier
from planning.tables.emissions import TRUCK_PER_KM
from planning.tables.times import on_day

RULES = [
    (SharingRule.PROPORTIONAL.value, "In proportion to the work offered and won"),
    (SharingRule.SHAPLEY.value, "By what each partner adds (Shapley value)"),
]
METHODS = [
    (Method.TRADING.value, "Prices, then trading"),
    (Method.PAPER.value, "Prices only (Wang and Kopfer)"),
]
# The agent does not know which vehicles' km were saved.
CO2_KG_PER_KM = TRUCK_PER_KM


class Shared(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True


class Coalition(Shared):
    name = models.CharField(max_length=100)
    currency = models.CharField(max_length=3)
    sharing_rule = models.CharField(
        "how the saving is shared", max_length=20, choices=RULES, default=RULES[0][0]
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dashboards:coalition", args=[self.pk])

    @classmethod
    def joined(cls) -> models.QuerySet["Coalition"]:
        return cls.objects.filter(partners__carrier=current_carrier())


class Partner(Shared):
    coalition = models.ForeignKey(Coalition, models.CASCADE, related_name="partners")
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+")
    autopilot = models.BooleanField(default=False)

    class Meta:
        ordering = ["carrier__name"]
        constraints = [models.UniqueConstraint("coalition", "carrier", name="one_partnership")]

    def __str__(self) -> str:
        return str(self.carrier)


class CoalitionInvitation(Shared, Inviting):
    coalition = models.ForeignKey(Coalition, models.CASCADE, related_name="+")

    carrier_path = "coalition__partners__carrier"

    def __str__(self) -> str:
        return f"Invitation to {self.coalition}"


class Phase(models.TextChoices):
    OFFERING = "offering"
    BIDDING = "bidding"
    AWARD = "award"
    CONFIRMATION = "confirmation"
    SETTLED = "settled"
    CLOSED = "closed"  # Ended with nothing moved. `outcome` says why.


ENDED = (Phase.SETTLED, Phase.CLOSED)
ASKS = {
    Phase.OFFERING: "make your offer",
    Phase.BIDDING: "place your bids",
    Phase.CONFIRMATION: "confirm or decline the award",
}


class Round(Shared):
    coalition = models.ForeignKey(Coalition, models.PROTECT, related_name="rounds")
    started_by = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    day = models.DateField()
    offering_ends = models.DateTimeField()
    bidding_ends = models.DateTimeField()
    confirmation_ends = models.DateTimeField()
    method = models.CharField(max_length=20, choices=METHODS)
    seconds = models.PositiveIntegerField()  # Of the award. Every other search takes a share.
    iterations = models.PositiveIntegerField(null=True)  # In place of seconds, to be repeatable.

    phase = models.CharField(max_length=20, choices=Phase, default=Phase.OFFERING, db_index=True)
    announced = models.CharField(max_length=20, choices=Phase, blank=True)  # By e-mail.
    outcome = models.TextField(blank=True)
    pool = models.JSONField(default=list)
    has_unpriced_bids = models.BooleanField(default=False)
    has_unanswered_bids = models.BooleanField(default=False)  # Not yet seen by automatic bidders.

    saving = models.DecimalField(max_digits=15, decimal_places=2, null=True)
    is_stable = models.BooleanField(default=True)  # No group would do better alone.
    km_saved = models.FloatField(null=True)
    vehicles_saved = models.IntegerField(null=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"Exchange for {self.day:%a} {self.day.day} {self.day:%b %Y}"

    def get_absolute_url(self) -> str:
        return reverse("dashboards:round", args=[self.pk])

    @classmethod
    def visible(cls) -> models.QuerySet["Round"]:
        """Those of the carrier's coalitions, and those that it took part in before it left."""
        seated = Seat.objects.filter(carrier=current_carrier()).values("round")
        ours = models.Q(coalition__in=Coalition.joined()) | models.Q(pk__in=seated)
        return cls.objects.filter(ours).select_related("coalition").defer("pool")

    @property
    def has_ended(self) -> bool:
        return self.phase in ENDED

    @property
    def deadline(self) -> datetime | None:
        deadline: datetime | None = getattr(self, f"{self.phase}_ends", None)
        return deadline

    @property
    def noon(self) -> datetime:
        """An instant of the planning day, beside which other times can drop their date."""
        return on_day(self.day, time(12), current_carrier().zone)

    @property
    def co2_kg_saved(self) -> float | None:
        return None if self.km_saved is None else self.km_saved * CO2_KG_PER_KM

    @cached_property
    def lots(self) -> tuple[Lot, ...]:
        return msgspec.convert(self.pool, tuple[Lot, ...])

    def participants(self) -> models.QuerySet["Seat"]:
        """In one order everywhere, so that rounds which lock the same carriers cannot deadlock."""
        return self.seats.filter(sits_out=False).select_related("carrier").order_by("carrier_id")

    def own_seat(self) -> "Seat | None":
        return self.seats.filter(carrier=current_carrier()).first()

    def awaits(self, seat: "Seat | None") -> bool:
        return not seat.is_ready(self.phase) if seat else self.phase == Phase.OFFERING

    def price_history(self) -> list[Prices]:
        return [step.prices for step in self.price_steps.all()]

    def latest_prices(self) -> Prices | None:
        step = self.price_steps.last()
        return step.prices if step else None


class Seat(Shared):
    """A carrier's place in a round. The others learn only whether it takes part and is ready."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="seats")
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    sits_out = models.BooleanField(default=False)
    on_autopilot = models.BooleanField(default=False)
    bids_automatically = models.BooleanField(default=False)
    has_price = models.BooleanField(default=False)
    ready_in = models.CharField(max_length=20, choices=Phase, blank=True)
    lots = models.JSONField(default=list)  # The pool's index of each request of its offer.

    class Meta:
        constraints = [models.UniqueConstraint("round", "carrier", name="one_seat")]

    def __str__(self) -> str:
        return str(self.carrier)

    @property
    def bidder(self) -> str:
        return str(self.carrier_id)

    def is_ready(self, phase: str) -> bool:
        if self.sits_out or self.ready_in == phase:
            return True
        if phase == Phase.OFFERING:
            return self.on_autopilot and self.has_price
        return self.on_autopilot or (phase == Phase.BIDDING and self.bids_automatically)


class PriceStep(Shared):
    round = models.ForeignKey(Round, models.CASCADE, related_name="price_steps")
    number = models.PositiveIntegerField()
    values = models.JSONField()
    lp_cost = models.FloatField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint("round", "number", name="one_price_step")]

    def __str__(self) -> str:
        return f"Step {self.number}"

    @property
    def prices(self) -> Prices:
        return Prices(tuple(self.values), self.lp_cost)


class Errand(Shared):
    """Work for a worker, for one seat or for the agent. The row is deleted when it is done."""

    class Kind(models.TextChoices):
        OFFER = "offer"
        BID = "bid"
        PRICES = "prices"
        AWARD = "award"

    round = models.ForeignKey(Round, models.CASCADE, related_name="errands")
    seat = models.ForeignKey(Seat, models.CASCADE, related_name="errands", null=True)
    kind = models.CharField(max_length=20, choices=Kind)
    attempt = models.PositiveSmallIntegerField(default=0)
    is_taken = models.BooleanField(default=False)
    deadline = models.DateTimeField()  # After this its message or its worker counts as lost.

    def __str__(self) -> str:
        return self.kind


class Handover(Shared):
    """Ties a winner's copy of a request to the owner's, so that the owner can follow it."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="handovers")
    lot = models.PositiveIntegerField()
    owner = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    winner = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    copy_id = models.UUIDField(unique=True)
    reference = models.CharField(max_length=100)  # The owner's.

    def __str__(self) -> str:
        return self.reference
