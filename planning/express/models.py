from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse

from planning.carriers.models import Private
from planning.network.models import Location, Request, amount

MovementKey = tuple[str, str, datetime]  # Service, origin, scheduled departure.


def load() -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=12, decimal_places=3, default=0)


class Movement(Private):
    """One dated departure that has bookings, or that will not run as the timetable says."""

    service = models.CharField(max_length=40)
    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    scheduled = models.DateTimeField()
    scheduled_arrival = models.DateTimeField()
    capacity_kg = amount(3)  # As the last plan reckoned it.
    stated_kg = amount(3)
    delay = models.DurationField(default=timedelta)
    is_cancelled = models.BooleanField(default=False)

    class Meta:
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
        return self.scheduled + self.delay

    @property
    def arrives(self) -> datetime:
        return self.scheduled_arrival + self.delay

    @property
    def limit_kg(self) -> Decimal | None:
        limit: Decimal | None = self.capacity_kg if self.stated_kg is None else self.stated_kg
        return limit


class Leg(Private):
    """A request's booking on a movement."""

    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    movement = models.ForeignKey(
        Movement, models.CASCADE, related_name="+", related_query_name="leg"
    )
    position = models.PositiveSmallIntegerField()
    weight_kg = load()
    volume_m3 = load()

    class Meta:
        constraints = [models.UniqueConstraint("request", "position", name="one_leg")]

    def __str__(self) -> str:
        return f"{self.request} on {self.movement}"


class Stranded(Private):
    """A request that has lost the rest of its route. Every batch tries to find it a new one."""

    request = models.OneToOneField(Request, models.CASCADE, related_name="+")
    place = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    ready = models.DateTimeField()
    passed = models.JSONField(default=list)

    class Meta:
        verbose_name = "stranded request"

    def __str__(self) -> str:
        return str(self.request)


class Rolling(Private):
    """Batches that start by themselves."""

    every_minutes = models.PositiveIntegerField(default=60)
    hours_ahead = models.PositiveIntegerField(default=12)
    accepts = models.BooleanField(default=False)
    options = models.JSONField(default=dict)
    next_at = models.DateTimeField(db_index=True)
    run_id = models.UUIDField(null=True)  # The batch that is being planned.

    class Meta:
        constraints = [models.UniqueConstraint("carrier", name="one_rolling_plan")]

    def __str__(self) -> str:
        return f"Every {self.every_minutes} minutes"
