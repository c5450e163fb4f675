"""What has happened to orders. Events hold codes and values, and are never changed."""

from datetime import datetime
from functools import cached_property

import msgspec
from django.db import models

from planning.carriers.actors import Source
from planning.carriers.models import Private

from .basics import Location, Request, Status


class EventKind(models.TextChoices):
    PLANNED = "planned"
    REPLANNED = "replanned"
    OFFERED = "offered"
    SUBCONTRACTED = "subcontracted"
    RELEASED = "released"
    HANDED_OVER = "handed_over"
    TAKEN_OVER = "taken_over"
    PICKED_UP = "picked_up"
    DEPARTED = "departed"
    ARRIVED = "arrived"
    STILL_THERE = "still_there"
    DELIVERED = "delivered"
    ATTEMPT_FAILED = "attempt_failed"
    RESCHEDULED = "rescheduled"
    RETURNING = "returning"
    RETURNED = "returned"
    DELAYED = "delayed"
    STRANDED = "stranded"
    AFFECTED = "affected"  # By a change to a vehicle, a location, the timetable or a corridor.
    CANCELLED = "cancelled"
    REOPENED = "reopened"
    CORRECTED = "corrected"
    NOTE = "note"
    SPLIT = "split"
    JOINED = "joined"


class Failure(models.TextChoices):
    """Why a pickup or a delivery failed."""

    NOBODY_THERE = "nobody_there", "Nobody was there"
    NOT_READY = "not_ready", "The goods were not ready"
    REFUSED = "refused", "The customer refused"
    WRONG_ADDRESS = "wrong_address", "The address was wrong"
    NO_ACCESS = "no_access", "There was no access"
    DAMAGED = "damaged", "The goods were damaged"
    OUT_OF_TIME = "out_of_time", "We ran out of time or room"
    OTHER = "other", "Another reason"


class Setback(models.TextChoices):
    """Why freight has lost its booking."""

    CANCELLED = "cancelled"
    NO_SPACE = "no_space"
    MISSED = "missed"
    LATE = "late"
    # For legs alone.
    NO_FEEDER = "no_feeder"  # Nobody knows when the leg before it arrives, or it cannot in time.
    WAITS = "waits"  # Its vehicle has to wait for it, and keeps its promises all the same.
    HOLDS_UP = "holds_up"  # Its vehicle has to wait for it, and is then late.


# A leg with one of these will not travel as planned.
CUT_OFF = (Setback.CANCELLED, Setback.NO_SPACE, Setback.MISSED, Setback.NO_FEEDER)


class Details(msgspec.Struct, frozen=True, omit_defaults=True):
    """An event's `data`. Each kind fills in what it knows."""

    vehicle: str = ""  # Or the service.
    partner: str = ""  # Or the subcontractor.
    expected_pickup: datetime | None = None
    expected_delivery: datetime | None = None
    action: str = ""  # "pickup" or "delivery".
    reason: str = ""  # A `Failure` or a `Setback`.
    note: str = ""  # In a user's own words.
    table: str = ""  # These three for a record that was changed.
    record: str = ""
    columns: tuple[str, ...] = ()
    before: dict[str, str] = {}  # The order's own cells that a second trip replaced.
    is_undone: bool = False  # Of a correction. Otherwise its `at` is the right time.
    is_undated: bool = False  # It is from before events were kept, and its `at` is a bound.
    is_summary: bool = False  # Of a split order: it follows from the events of its legs.


class RequestEvent(Private):
    number = models.BigIntegerField()  # Drawn under the carrier's lock, so in order of commit.
    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20, choices=EventKind)
    at = models.DateTimeField()  # When it happened. `created_at` is when we heard.
    place = models.ForeignKey(Location, models.SET_NULL, related_name="+", null=True)
    status = models.CharField(max_length=20, choices=Status)  # The order's, afterwards.
    commitment = models.UUIDField(null=True)
    voyage = models.UUIDField(null=True)  # The movement or sailing that it happened aboard.
    corrects = models.BigIntegerField(null=True)  # The number of an earlier event.
    source = models.CharField(max_length=20, choices=Source)
    actor = models.CharField(max_length=150, blank=True)
    data = models.JSONField(default=dict)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "number"], name="one_event_number")
        ]

    def __str__(self) -> str:
        return f"{self.number}: {self.kind}"

    @cached_property
    def details(self) -> Details:
        return msgspec.convert(self.data, Details)


class EventCounter(Private):
    """Events go with a deleted order, and their numbers must not come again."""

    last = models.BigIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["carrier"], name="one_event_counter")]

    def __str__(self) -> str:
        return str(self.last)
