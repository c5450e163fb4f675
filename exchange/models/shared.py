"""What the members of a coalition share, and the agent's records."""

import uuid
from datetime import datetime, time
from decimal import Decimal
from functools import cached_property

import msgspec
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from exchange.mechanism.discretion import roughly
from exchange.mechanism.messages import Method, Prices, SharingRule
from exchange.wire import Lot
from planning.carriers.models import Carrier, Inviting
from planning.carriers.scoping import current_carrier
from planning.formats import short_date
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
    is_at_cost = models.BooleanField("everyone bids at cost", default=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dashboards:coalition", args=[self.pk])

    def kept_apart_from(self, carrier_id: uuid.UUID) -> set[uuid.UUID]:
        """Those that it will not work with, and those that will not work with it."""
        rules = self.partners.values_list("carrier", "refuses")
        refused = {pk: set(map(uuid.UUID, ids)) for pk, ids in rules}
        return refused.get(carrier_id, set()) | {
            pk for pk, ids in refused.items() if carrier_id in ids
        }

    @classmethod
    def joined(cls) -> models.QuerySet["Coalition"]:
        return cls.objects.filter(partners__carrier=current_carrier())

    @classmethod
    def ever_joined(cls) -> models.QuerySet["Coalition"]:
        """A carrier that has left may still owe, or be owed."""
        seated = Seat.objects.filter(carrier=current_carrier()).values("round__coalition")
        return cls.objects.filter(models.Q(pk__in=cls.joined()) | models.Q(pk__in=seated))


class Offering(models.TextChoices):
    SUGGESTED = "suggested", "All but the orders on your most efficient routes"
    ALL = "all", "All open orders"
    VEHICLES = "vehicles", "Vehicles only"


class Partner(Shared):
    coalition = models.ForeignKey(Coalition, models.CASCADE, related_name="partners")
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+")
    # Its rules. No other partner reads them.
    autopilot = models.BooleanField(default=False)
    offers = models.CharField(
        "what you offer", max_length=20, choices=Offering, default=Offering.SUGGESTED
    )
    keeps_customers = models.JSONField(default=list)
    refuses = models.JSONField(default=list)  # Carriers' ids.
    least_gain = models.DecimalField(
        "the least gain that you confirm",
        max_digits=15,
        decimal_places=2,
        default=Decimal(0),
        validators=[MinValueValidator(0)],
    )
    hides_totals = models.BooleanField("round off the totals of a round of two", default=False)
    allows_trials = models.BooleanField("take part in trials", default=False)

    class Meta:
        ordering = ["carrier__name"]
        constraints = [models.UniqueConstraint("coalition", "carrier", name="one_partnership")]

    def __str__(self) -> str:
        return str(self.carrier)


class StandingRound(Shared):
    """A round for the next working day, which starts by itself on each of them."""

    coalition = models.OneToOneField(Coalition, models.CASCADE, related_name="standing")
    # The times and the holidays are this carrier's.
    set_by = models.ForeignKey(Carrier, models.CASCADE, related_name="+")
    weekdays = models.CharField(max_length=7, default="12345")
    starts = models.TimeField("Starts at", default=time(14))
    offering_ends = models.TimeField("Offers until", default=time(15))
    bidding_ends = models.TimeField("Bids until", default=time(15, 30))
    confirmation_ends = models.TimeField("Confirm until", default=time(16, 30))
    last_started = models.DateField(null=True)

    def __str__(self) -> str:
        return f"Standing round of {self.coalition}"


class Trial(Shared):
    """Past days replayed as rounds in which nothing moves."""

    coalition = models.ForeignKey(Coalition, models.PROTECT, related_name="trials")
    since = models.DateField()
    until = models.DateField()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"Trial from {self.since} to {self.until}"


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
    # One day of a trial, and a single job, use a round's machinery. Neither shows as a round.
    trial = models.ForeignKey(Trial, models.PROTECT, related_name="rounds", null=True)
    is_job = models.BooleanField(default=False)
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
    hides_totals = models.BooleanField(default=False)
    km_saved = models.FloatField(null=True)
    vehicles_saved = models.IntegerField(null=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        what = "Job" if self.is_job else "Trial" if self.trial_id else "Exchange"
        return f"{what} for {short_date(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("exchange:job" if self.is_job else "dashboards:round", args=[self.pk])

    @classmethod
    def visible(cls, is_job: bool = False) -> models.QuerySet["Round"]:
        """Those of the carrier's coalitions, and those that it took part in before it left."""
        seated = Seat.objects.filter(carrier=current_carrier()).values("round")
        ours = models.Q(coalition__in=Coalition.joined()) | models.Q(pk__in=seated)
        found = cls.objects.filter(ours, is_job=is_job, trial=None).select_related("coalition")
        # A job has a seat for each partner that it is open to.
        return found.filter(pk__in=seated) if is_job else found.defer("pool")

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
        if self.is_job:
            return bool(seat and seat.sits_out and not seat.ready_in)
        return not seat.is_ready(self.phase) if seat else self.phase == Phase.OFFERING

    def price_history(self) -> list[Prices]:
        return [step.prices for step in self.price_steps.all()]

    def published_prices(self) -> list[Prices]:
        """As partners may see them. The others are for the agent and the automatic bidders."""
        return [step.published for step in self.price_steps.all()]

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
    lots = models.JSONField(default=list)  # The pool's index of each order of its offer.
    barred = models.JSONField(default=list)  # The lots of those with whom it does not work.
    needs_a_yes = models.BooleanField(default=False)  # Neither silence nor an autopilot confirms.
    net_payment = models.DecimalField(max_digits=15, decimal_places=2, null=True)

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
        if phase == Phase.CONFIRMATION:
            return self.on_autopilot and not self.needs_a_yes
        return self.on_autopilot or (phase == Phase.BIDDING and self.bids_automatically)


class PriceStep(Shared):
    round = models.ForeignKey(Round, models.CASCADE, related_name="price_steps")
    number = models.PositiveIntegerField()
    values = models.JSONField()
    shown = models.JSONField(null=True)  # Steps from before it was stored have none.
    lp_cost = models.FloatField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint("round", "number", name="one_price_step")]

    def __str__(self) -> str:
        return f"Step {self.number}"

    @property
    def prices(self) -> Prices:
        return Prices(tuple(self.values), self.lp_cost)

    @property
    def published(self) -> Prices:
        return Prices(tuple(self.shown or map(roughly, self.values)), 0)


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
    """Ties a winner's copy of an order to the owner's, so that the owner can follow it."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="handovers")
    lot = models.PositiveIntegerField()
    owner = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    winner = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    copy_id = models.UUIDField(unique=True)
    reference = models.CharField(max_length=100)  # The owner's.

    def __str__(self) -> str:
        return self.reference
