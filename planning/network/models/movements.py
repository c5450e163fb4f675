"""The ledger of space on scheduled services."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse

from planning.carriers.models import Private

from .basics import Location, Request
from .record import amount

MovementKey = tuple[str, str, datetime]  # Service, origin, scheduled departure.


def load() -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=12, decimal_places=3, default=0)


class Voyage(Private):
    """A movement or a sailing: it leaves and arrives with all that is aboard."""

    departed_at = models.DateTimeField(null=True)  # Both as reported.
    arrived_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def is_reported(self) -> bool:
        return bool(self.departed_at or self.arrived_at)


class Movement(Voyage):
    """One dated departure that has bookings, or that will not run as the timetable says."""

    service = models.CharField(max_length=40)
    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    scheduled = models.DateTimeField()
    scheduled_arrival = models.DateTimeField()
    capacity_kg = amount(3)  # The timetable's.
    capacity_m3 = amount(3)
    stated_kg = amount(3)  # Known for this day, in place of the timetable's.
    delay = models.DurationField(default=timedelta)
    # Set once `delay` is that of the arrival alone, as when it was delayed on the way.
    departure_delay = models.DurationField(null=True)
    is_cancelled = models.BooleanField(default=False)

    class Meta:
        db_table = "express_movement"
        ordering = ["scheduled", "service"]
        constraints = [
            models.UniqueConstraint(
                fields=["carrier", "scheduled", "service", "origin"], name="one_movement"
            )
        ]

    def __str__(self) -> str:
        return self.service

    def get_absolute_url(self) -> str:
        return reverse("express:movement", args=[self.pk])

    @classmethod
    def with_loads(cls) -> models.QuerySet[Self]:
        totals = {
            name: Coalesce(models.Sum(f"leg__{field}"), Decimal(0))
            for name, field in (("booked_kg", "weight_kg"), ("booked_m3", "volume_m3"))
        }
        found = cls.objects.select_related("origin", "destination").order_by("scheduled", "service")
        return found.annotate(shipment_count=models.Count("leg"), **totals)

    @property
    def key(self) -> MovementKey:
        return self.service, self.origin.code, self.scheduled

    @property
    def departs(self) -> datetime:
        delay = self.delay if self.departure_delay is None else self.departure_delay
        return self.departed_at or self.scheduled + delay

    @property
    def arrives(self) -> datetime:
        expected = self.scheduled_arrival + self.delay
        if self.departure_delay is None or expected <= self.departs:
            expected = max(expected, self.departs + (self.scheduled_arrival - self.scheduled))
        return self.arrived_at or expected

    @property
    def lateness(self) -> timedelta:
        return max(timedelta(0), self.arrives - self.scheduled_arrival)

    @property
    def limit_kg(self) -> Decimal | None:
        limit: Decimal | None = self.capacity_kg if self.stated_kg is None else self.stated_kg
        return limit

    @property
    def is_overbooked(self) -> bool:
        """For a row of `with_loads`. Only bookings from before there was one ledger can do this."""
        loads: Any = self
        pairs = (loads.booked_kg, self.limit_kg), (loads.booked_m3, self.capacity_m3)
        return any(limit is not None and booked > limit for booked, limit in pairs)


class Leg(Private):
    """An order's booking on a movement."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    movement = models.ForeignKey(
        Movement, models.CASCADE, related_name="+", related_query_name="leg"
    )
    position = models.PositiveSmallIntegerField()
    weight_kg = load()
    volume_m3 = load()
    # These three as they were when it was booked. None: the timetable stated none.
    fare = models.DecimalField(max_digits=20, decimal_places=2, null=True)
    co2e_kg_per_tonne = models.FloatField(null=True)
    is_default_factor = models.BooleanField(default=False)
    # The one that looks after it. Blank: it was travelled on an earlier attempt.
    planner = models.CharField(max_length=20, blank=True, default="express")

    class Meta:
        db_table = "express_leg"
        constraints = [models.UniqueConstraint("request", "position", name="one_leg")]

    def __str__(self) -> str:
        return f"{self.request} on {self.movement}"
