import uuid
from typing import Any
from zoneinfo import ZoneInfo

import msgspec
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from planning.carriers.models import Carrier, Inviting, Private
from planning.carriers.scoping import current_carrier
from planning.network.models import Location, Request

from .advice import Move
from .queries import Policy

# An order needs attention once its chance is this far below the one at booking.
NOTABLE_DROP = 0.05


def money(label: str, default: int, help_text: str) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(
        label,
        max_digits=11,
        decimal_places=2,
        default=default,
        validators=[MinValueValidator(0)],
        help_text=help_text,
    )


class Preference(Private):
    """How the carrier chooses at one location, or with none, wherever it has said nothing else."""

    location = models.ForeignKey(Location, models.CASCADE, related_name="+", null=True)
    late_cost = money(
        "what does a late delivery cost you?", 500, "More buys safer, dearer choices."
    )
    cost_per_hour_late = money("and each hour late?", 0, "")
    recovery_cost = money(
        "price of a rescue", 3000, "To finish a journey when the timetable cannot."
    )
    alpha = models.FloatField(
        "policy weight α",
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text="Berger and Schröder's rule in place of those costs. 0: cheapest. 1: safest.",
    )

    class Meta:
        ordering = [models.F("location__code").asc(nulls_first=True)]

    def __str__(self) -> str:
        return self.location.label if self.location else "Everywhere else"

    @property
    def policy(self) -> Policy:
        return Policy(float(self.late_cost), float(self.cost_per_hour_late), self.alpha)


class Agreement(Inviting):
    """Two carriers hand freight to each other at one place, which each has among its locations."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    carrier_path = "sides__carrier"

    def __str__(self) -> str:
        return str(self.pk)


class Side(models.Model):
    """One carrier's end of an agreement. The partner reads its carrier, never its location."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    agreement = models.ForeignKey(Agreement, models.CASCADE, related_name="sides")
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+")
    location = models.ForeignKey(Location, models.RESTRICT, related_name="+")

    class Meta:
        verbose_name = "hand-over"
        constraints = [models.UniqueConstraint("agreement", "carrier", name="one_side")]

    def __str__(self) -> str:
        return "agreement"

    @classmethod
    def own(cls) -> models.QuerySet["Side"]:
        ours = cls.objects.filter(carrier=current_carrier()).order_by("location__code", "pk")
        return ours.select_related("location").prefetch_related("agreement__sides__carrier")

    @property
    def partner(self) -> Carrier | None:
        others = (side.carrier for side in self.agreement.sides.all() if side != self)
        return next(others, None)


class Inquiry(models.Model):
    """The partners' steps that a run waits for."""

    id = models.UUIDField(primary_key=True)
    asker = models.ForeignKey(Carrier, models.CASCADE, related_name="+")
    run_id = models.UUIDField()

    class Meta:
        verbose_name_plural = "inquiries"

    def __str__(self) -> str:
        return str(self.pk)


class Step(models.Model):
    """One carrier's part in an inquiry. It runs again whenever a profile that it uses changes."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        SILENT = "silent"

    inquiry = models.ForeignKey(Inquiry, models.CASCADE, related_name="steps")
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.DONE, db_index=True)
    is_outdated = models.BooleanField(default=False)
    times_run = models.PositiveSmallIntegerField(default=0)
    deadline = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint("inquiry", "carrier", name="one_step")]

    def __str__(self) -> str:
        return self.state


class Stage(models.TextChoices):
    WAITING = "waiting", "Needs a booking"
    BOOKED = "booked", "Booked"
    MOVING = "moving", "On its way"
    ARRIVED = "arrived", "At its destination"
    HANDED_OVER = "handed_over", "With a partner"
    DELIVERED = "delivered", "Delivered"
    CANCELLED = "cancelled", "Cancelled"
    RETURNED = "returned", "Returned"


ENDED = (Stage.DELIVERED, Stage.CANCELLED, Stage.RETURNED)


class Shipment(Private):
    """An order on its way, as one of the carriers that hold it in turn sees it."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    journey = models.UUIDField(db_index=True)  # The same for all of them.
    stage = models.CharField(max_length=20, choices=Stage, default=Stage.WAITING)
    place = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    ready = models.DateTimeField()  # To leave that place.
    move_data = models.JSONField(null=True)
    moves_data = models.JSONField(default=list)  # Those that it has begun, and the booked one.
    late_cost = models.FloatField(null=True)  # In place of the carrier's preferences.
    cancelled_departures = models.JSONField(default=list)  # From before movements were shared.
    first_run_id = models.UUIDField(null=True)  # The options that it was booked from.
    run_id = models.UUIDField(null=True)  # Its latest options.
    revision = models.PositiveIntegerField(default=0)
    promised = models.FloatField(null=True)
    chance = models.FloatField(null=True)
    told = models.JSONField(null=True)  # The last news that the other holders got.

    class Meta:
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint("journey", "carrier", name="one_shipment")]

    def __str__(self) -> str:
        return self.request.reference

    def get_absolute_url(self) -> str:
        return reverse("door_to_door:shipment", args=[self.pk])

    @classmethod
    def with_places(cls) -> models.QuerySet["Shipment"]:
        return cls.objects.select_related("place", "request__origin", "request__destination")

    @property
    def move(self) -> Move | None:
        return msgspec.convert(self.move_data, Move) if self.move_data else None

    @property
    def moves(self) -> list[Move]:
        return msgspec.convert(self.moves_data, list[Move])

    @property
    def milestones(self) -> models.QuerySet["Milestone"]:
        return Milestone.objects.filter(shipment=self)

    @property
    def has_dropped(self) -> bool:
        return self.chance is not None and self.chance < (self.promised or 0) - NOTABLE_DROP


class Milestone(Private):
    shipment = models.ForeignKey(Shipment, models.CASCADE, related_name="+")
    at = models.DateTimeField()
    time_zone = models.CharField(max_length=64)
    text = models.CharField(max_length=300)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.text

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Holder(models.Model):
    """A carrier that has held a journey's freight, and so gets news of it."""

    journey = models.UUIDField(db_index=True)
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.carrier)
