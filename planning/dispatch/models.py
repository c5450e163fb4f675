from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from planning.carriers.models import Private
from planning.carriers.scoping import current_carrier
from planning.network.models import Location, Request, Subcontractor, Vehicle
from planning.runs.models import Run
from planning.solvers.dispatch.problem import Search, Strategy
from planning.solvers.routing.plan import Action

from .engine.terms import Terms

STRATEGIES = {
    Strategy.TARGET.value: "Hold the target",
    Strategy.NONE.value: "Lowest cost",
    Strategy.SDAD.value: "Favour subcontracting when late",
}
SEARCHES = {Search.LNS.value: "Ruin and recreate", Search.MEMETIC.value: "Memetic algorithm"}


def between(least: int, most: int) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


def desk_url(day: date | None = None) -> str:
    """Without a day, the desk goes on to the next one at midnight."""
    is_later = day and day > timezone.localdate(timezone=current_carrier().zone)
    return reverse("dashboards:board", query={"day": day} if is_later else None)


class Board(Private):
    """A carrier's settings for live dispatch, and how far its replanning has got."""

    is_live = models.BooleanField(default=False)
    accepts = models.BooleanField("accept each change by itself", default=False)
    target_percent = models.IntegerField(
        "punctuality target (%)", default=90, validators=between(0, 100)
    )
    late_cost = models.DecimalField(
        "what a late stop costs you",
        max_digits=11,
        decimal_places=2,
        default=Decimal(50),
        validators=[MinValueValidator(0)],
        help_text="At most. A shorter delay costs its share.",
    )
    late_minutes = models.IntegerField(
        "…when it is late by (minutes)", default=120, validators=between(1, 10_000)
    )
    strategy = models.CharField(max_length=20, choices=STRATEGIES, default=Strategy.TARGET.value)
    corridor_percent = models.IntegerField(
        "safety margin above the target (points)", default=5, validators=between(1, 50)
    )
    window_hours = models.IntegerField(
        "measure over (hours before and after now)", default=12, validators=between(1, 24 * 14)
    )
    search = models.CharField(max_length=20, choices=SEARCHES, default=Search.LNS.value)

    move_cost = models.DecimalField(
        "move a planned order only to save",
        max_digits=11,
        decimal_places=2,
        default=Decimal(10),
        validators=[MinValueValidator(0)],
        help_text="For each order that gets another vehicle, or another turn on its own.",
    )

    revision = models.BigIntegerField(default=0)  # Counts the changes that an open desk must show.
    look_at = models.DateTimeField(null=True, db_index=True)
    changed_since = models.DateTimeField(null=True)  # The first change that nobody has looked at.
    planned_for = models.CharField(max_length=64, blank=True)  # A fingerprint of the day.
    run = models.ForeignKey(Run, models.SET_NULL, related_name="+", null=True)  # The latest.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["carrier"], name="one_board")]

    def __str__(self) -> str:
        return "Live dispatch"

    def get_absolute_url(self) -> str:
        return desk_url()

    @classmethod
    def current(cls) -> Self:
        """Unsaved, with the defaults, for a carrier that has never used it."""
        return cls.objects.first() or cls()

    @classmethod
    def mark_changed(cls) -> None:
        cls.objects.update(revision=models.F("revision") + 1)

    @property
    def last_run(self) -> Run | None:
        """None too if it has been overtaken and deleted since the board was read."""
        try:
            return self.run
        except Run.DoesNotExist:
            return None

    def terms(self) -> Terms:
        return Terms(
            target=self.target_percent / 100,
            corridor=self.corridor_percent / 100,
            window_hours=self.window_hours,
            late_cost=Decimal(self.late_cost).quantize(Decimal("0.01")),
            late_minutes=self.late_minutes,
            strategy=Strategy(self.strategy),
            search=Search(self.search),
            subcontractors=tuple(firm.to_row() for firm in Subcontractor.objects.all()),
        )


class Tour(Private):
    """One vehicle, while it has work or trouble in its present shift, or in a later one."""

    vehicle = models.ForeignKey(Vehicle, models.RESTRICT, related_name="+")
    number = models.PositiveIntegerField()
    day = models.DateField(null=True)  # Of a later shift. None: it is running.
    # Where it last finished a stop, or starts from, and when it can go on from there.
    place = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    free_at = models.DateTimeField()
    way_home = models.DurationField(default=timedelta)  # From its last stop.
    driving_home = models.DurationField(null=True)  # Of that. Tours from before do not say.
    km_home = models.FloatField(null=True)  # Nor this.
    pauses_home = models.JSONField(default=list)  # As a call's, but from leaving the last stop.
    is_broken = models.BooleanField(default=False)
    out_until = models.DateTimeField(null=True)  # A dispatcher has taken it out of this shift.
    breaks_rules = models.BooleanField(default=False)  # And a dispatcher has accepted that.
    is_stale = models.BooleanField(default=False)  # It has lost stops, and is not yet timed anew.

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["vehicle", "number"], condition=models.Q(day=None), name="one_running_tour"
            ),
            models.UniqueConstraint(fields=["vehicle", "number", "day"], name="one_tour_a_day"),
        ]

    def __str__(self) -> str:
        return f"{self.vehicle} #{self.number}"

    @property
    def calls(self) -> "models.QuerySet[Call]":
        return Call.objects.filter(tour=self)


class Call(Private):
    """A stop of a tour. It holds durations, so that its times follow from the events before it."""

    tour = models.ForeignKey(Tour, models.CASCADE, related_name="+")
    position = models.IntegerField()
    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    commitment = models.UUIDField()  # The order's, when it was placed here.
    route_id = models.UUIDField(null=True, db_index=True)  # A tour may hold several routes.
    action = models.CharField(max_length=10, choices={a.value: a.title() for a in Action})
    leaves_from = models.DateTimeField(null=True)  # The vehicle does not set out before.
    drive = models.DurationField()
    opens_at = models.DateTimeField(null=True)
    service = models.DurationField()
    # What the way here uses of the driver's limits.
    km = models.FloatField(default=0)
    driving = models.DurationField(default=timedelta)
    unrested = models.DurationField(default=timedelta)  # On arriving.
    has_break = models.BooleanField(default=False)
    # The driver sleeps on the way here or, for a last stop, on the way home.
    has_night = models.BooleanField(default=False)
    pauses = models.JSONField(default=list)  # `Halt`s on the way here, from the start of the work.
    is_by_hand = models.BooleanField(default=False)  # No search moves it.
    arrived_at = models.DateTimeField(null=True)
    completed_at = models.DateTimeField(null=True)
    # Where it was completed: a second attempt may give the order other places.
    site = models.ForeignKey(Location, models.SET_NULL, related_name="+", null=True)
    has_failed = models.BooleanField(default=False)
    is_of_past_attempt = models.BooleanField(default=False)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"the {self.action} of {self.request}"

    @property
    def is_pickup(self) -> bool:
        return self.action == Action.PICKUP

    @property
    def place(self) -> Location:
        return self.site or (self.request.origin if self.is_pickup else self.request.destination)

    @property
    def closes_at(self) -> datetime | None:
        return self.request.pickup_until if self.is_pickup else self.request.due


class Event(Private):
    at = models.DateTimeField()
    key = models.CharField(max_length=200)  # Tells a repeated report from a new one.
    text = models.CharField(max_length=400)
    tour = models.ForeignKey(Tour, models.SET_NULL, related_name="+", null=True)
    before = models.JSONField(null=True)  # For trouble: what it changed, so that it can be undone.
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-at", "-created_at"]
        constraints = [models.UniqueConstraint(fields=["carrier", "key"], name="one_event_key")]
        indexes = [models.Index(fields=["carrier", "-at"])]

    def __str__(self) -> str:
        return self.text

    @property
    def undo_url(self) -> str:
        """A stop's report is undone on its order's page."""
        return reverse("dispatch:undo_trouble", args=[self.pk]) if self.before else ""


class Amendment(Private):
    """A change to the accepted routes of a day, with all that it takes to undo it."""

    class Kind(models.TextChoices):
        PLACE = "place"
        MOVE = "move"
        UNPLAN = "unplan"
        CANCEL = "cancel"
        SWAP = "swap"
        TAKE_OUT = "take_out"
        PUT_BACK = "put_back"
        PROPOSED = "proposed"

    day = models.DateField()
    kind = models.CharField(max_length=20, choices=Kind)
    by = models.CharField(max_length=150)
    references = models.JSONField(default=list)
    vehicles = models.JSONField(default=list)  # Those that it is about, such as “Van #2”.
    added_cost = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    change = models.JSONField()  # An `amendments.Difference`.
    run = models.ForeignKey(Run, models.SET_NULL, related_name="+", null=True)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["carrier", "day"])]

    def __str__(self) -> str:
        return f"Amendment of {self.day}"

    @property
    def undo_url(self) -> str:
        return reverse("dispatch:undo", args=[self.pk])


class PastRoute(Private):
    """What a tour drove in a shift that is over, for the sheets and exports of its plans."""

    day = models.DateField()
    commitments = models.JSONField()
    route = models.JSONField()  # A `PlannedRoute`.

    class Meta:
        indexes = [models.Index(fields=["carrier", "day"])]

    def __str__(self) -> str:
        return f"of {self.day}"


class Timing(Private):
    """A drive or a stay of a shift that is over, as it was planned and as it was reported."""

    at = models.DateTimeField()  # When it began.
    place = models.ForeignKey(Location, models.CASCADE, related_name="+", null=True)  # Of a stay.
    planned = models.DurationField()
    actual = models.DurationField()
    # What the plan assumed: the share of the usual speed, or the place's handling minutes.
    # None for a stay whose orders stated their own times.
    assumed = models.FloatField(null=True)

    class Meta:
        indexes = [models.Index(fields=["carrier", "at"])]

    def __str__(self) -> str:
        return f"of {self.at}"


class Order(Private):
    """An order given away. With no subcontractor, at the price that the order states."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    subcontractor = models.ForeignKey(Subcontractor, models.RESTRICT, related_name="+", null=True)
    price = models.DecimalField(max_digits=20, decimal_places=2)
    is_cancelled = models.BooleanField(default=False)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["carrier", "-created_at"])]

    def __str__(self) -> str:
        return str(self.request)

    @property
    def state(self) -> str:
        return "cancelled" if self.is_cancelled else self.request.status


class Comparison(Private):
    """Replays of one day, with a run for each strategy and tariff level."""

    title = models.CharField(max_length=200)
    runs = models.ManyToManyField(Run, related_name="+")

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title
