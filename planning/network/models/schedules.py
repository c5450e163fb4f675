"""Timetables, and the past trips, legs and loads that planners learn from."""

from datetime import datetime, time
from typing import Any

from django.db import models

from planning.tables.express_history import PAST_LEGS, PAST_LOADS
from planning.tables.history import HISTORY
from planning.tables.timetable import TIMETABLE

from .legs import Lane
from .record import amount


class Scheduled(Lane):
    updated_at = models.DateTimeField(auto_now=True)
    service = models.CharField(max_length=40)

    class Meta:
        abstract = True


class InstantOrClock:
    """A column that holds either, stored in the fields NAME_at and NAME_daily."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.instant, self.clock = f"{name}_at", f"{name}_daily"

    def __get__(self, record: object, owner: type) -> Any:
        return record and (getattr(record, self.instant) or getattr(record, self.clock))

    def __set__(self, record: object, value: datetime | time | None) -> None:
        setattr(record, self.instant, value if isinstance(value, datetime) else None)
        setattr(record, self.clock, value if isinstance(value, time) else None)


class Service(Scheduled):
    table = TIMETABLE

    departure, arrival, late_arrival = InstantOrClock(), InstantOrClock(), InstantOrClock()
    departure_at = models.DateTimeField(null=True)
    departure_daily = models.TimeField(null=True)
    arrival_at = models.DateTimeField(null=True)
    arrival_daily = models.TimeField(null=True)
    late_arrival_at = models.DateTimeField(null=True)
    late_arrival_daily = models.TimeField(null=True)
    mode = models.CharField(max_length=10, blank=True)
    network = models.CharField(max_length=60, blank=True)
    vehicle_type = models.CharField(max_length=40, blank=True)
    cost = amount(2)
    cost_per_kg = amount(4)
    capacity_kg = amount(3)
    capacity_m3 = amount(3)
    co2_kg_per_tonne = amount(3)
    on_time_probability = amount(6)
    weekdays = models.CharField(max_length=7, blank=True)
    departure_day_offset = models.SmallIntegerField(null=True)
    arrival_day_offset = models.SmallIntegerField(null=True)
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)

    class Meta:
        ordering = ["identity"]
        indexes = [models.Index(fields=["carrier", "departure_at"])]
        constraints = [models.UniqueConstraint(fields=["carrier", "identity"], name="one_service")]


class Trip(Scheduled):
    table = HISTORY

    departure = models.DateTimeField()
    arrival = models.DateTimeField()
    actual_departure = models.DateTimeField(null=True)
    actual_arrival = models.DateTimeField(null=True)
    cancelled = models.BooleanField(default=False)
    mode = models.CharField(max_length=10, blank=True)

    class Meta:
        ordering = ["identity"]
        constraints = [models.UniqueConstraint(fields=["carrier", "identity"], name="one_trip")]


class PastLeg(Scheduled):
    table = PAST_LEGS

    reference = models.CharField(max_length=100)
    departure = models.DateTimeField()
    arrival = models.DateTimeField()
    ready = models.DateTimeField(null=True)

    class Meta:
        ordering = ["reference", "departure"]
        constraints = [models.UniqueConstraint(fields=["carrier", "identity"], name="one_past_leg")]


class PastLoad(Scheduled):
    table = PAST_LOADS

    departure = models.DateTimeField()
    local_kg = amount(3)
    total_kg = amount(3)
    vehicle_type = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["identity"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "identity"], name="one_past_load")
        ]
