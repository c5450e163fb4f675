from collections.abc import Mapping
from datetime import datetime, time
from typing import Any, ClassVar, Self
from zoneinfo import ZoneInfo

from django.db import models
from django.urls import reverse

from planning.carriers.models import Private
from planning.tables.columns import Place, Tags
from planning.tables.express_history import PAST_LEGS, PAST_LOADS
from planning.tables.history import HISTORY
from planning.tables.locations import LOCATIONS
from planning.tables.requests import REQUESTS
from planning.tables.table import Table
from planning.tables.timetable import TIMETABLE
from planning.tables.vehicles import VEHICLES


def amount(decimals: int) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=9 + decimals, decimal_places=decimals, null=True)


class Record(Private):
    """A stored row of `table`, with a field for each of its columns."""

    table: ClassVar[Table[Any]]

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(getattr(self, self.table.key))

    def get_absolute_url(self) -> str:
        return reverse(f"{self.table.name}:detail", args=[self.pk])

    @classmethod
    def identity_field(cls) -> str:
        return "identity" if cls.table.identity else cls.table.key

    @classmethod
    def data_fields(cls) -> list[str]:
        """What an upload overwrites."""
        return cls.table.header[1:]

    @classmethod
    def place_fields(cls) -> list[str]:
        return [column.name for column in cls.table.columns if isinstance(column, Place)]

    @classmethod
    def with_places(cls) -> models.QuerySet[Self]:
        fields = cls.place_fields()
        return cls.objects.select_related(*fields) if fields else cls.objects.all()

    @property
    def why_locked(self) -> str:
        """Why this cannot be changed or deleted now; empty if it can."""
        return ""

    def to_row(self) -> Any:
        values = {}
        for column in self.table.columns:
            value = getattr(self, column.name)
            if isinstance(column, Place):
                value = value and value.code
            values[column.name] = tuple(value) if isinstance(column, Tags) else value
        return self.table.row_type(**values)

    def fill(self, row: Any, locations: Mapping[str, "Location"]) -> Self:
        for column in self.table.columns:
            value = getattr(row, column.name)
            is_place = value and isinstance(column, Place)
            setattr(self, column.name, locations[value] if is_place else value)
        return self


class Location(Record):
    table = LOCATIONS

    code = models.CharField(max_length=40)
    name = models.CharField(max_length=100, blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    time_zone = models.CharField(max_length=64)
    handling_minutes = amount(2)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "code"], name="one_location_code")
        ]

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Vehicle(Record):
    table = VEHICLES

    name = models.CharField(max_length=100)
    count = models.PositiveIntegerField(default=1)
    start = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    end = models.ForeignKey(Location, models.RESTRICT, related_name="+", null=True)
    shift_start = models.TimeField(null=True)
    shift_end = models.TimeField(null=True)
    available_from = models.DateTimeField(null=True)
    available_until = models.DateTimeField(null=True)
    capacity_kg = amount(3)
    capacity_m3 = amount(3)
    capacity_pallets = amount(3)
    fixed_cost = amount(2)
    cost_per_km = amount(4)
    cost_per_hour = amount(4)
    skills = models.JSONField(default=list)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["carrier", "name"], name="one_vehicle_name")]


class Status(models.TextChoices):
    OPEN = "open", "Open"
    PLANNED = "planned", "Planned"
    UNDER_WAY = "under_way", "Under way"
    DELIVERED = "delivered", "Delivered"
    OFFERED = "offered", "Offered"
    HANDED_OVER = "handed_over", "Handed to a partner"
    SUBCONTRACTED = "subcontracted", "Subcontracted"
    CANCELLED = "cancelled", "Cancelled"


class Request(Record):
    table = REQUESTS

    reference = models.CharField(max_length=100)
    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    ready = models.DateTimeField(null=True)
    pickup_until = models.DateTimeField(null=True)
    deliver_from = models.DateTimeField(null=True)
    due = models.DateTimeField(null=True)
    weight_kg = amount(3)
    volume_m3 = amount(3)
    pallets = amount(3)
    pickup_minutes = amount(2)
    delivery_minutes = amount(2)
    skills = models.JSONField(default=list)
    subcontract_price = amount(2)
    revenue = amount(2)
    customer = models.CharField(max_length=100, blank=True)

    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    # The run, round or journey that holds this request. One column, so there can never be two.
    commitment = models.UUIDField(null=True, db_index=True)
    owner_name = models.CharField(max_length=100, blank=True)  # Set if it is a partner's request.
    partner_name = models.CharField(max_length=100, blank=True)  # Set if a partner carries it.
    picked_up_at = models.DateTimeField(null=True)
    delivered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = [models.F("due").desc(nulls_first=True), "reference"]
        indexes = [
            models.Index(fields=["carrier", "status", "due"]),
            models.Index(fields=["carrier", "-due"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "reference"], name="one_request_reference")
        ]

    @property
    def why_locked(self) -> str:
        if self.owner_name:
            return f"Request {self} belongs to {self.owner_name}, so it cannot be changed."
        if self.status in (Status.OPEN, Status.CANCELLED):
            return ""
        return f"Request {self} is {self.get_status_display().lower()}, so it cannot be changed."


class Scheduled(Record):
    """A row that only several columns together tell from the others."""

    identity = models.CharField(max_length=300)
    updated_at = models.DateTimeField(auto_now=True)
    service = models.CharField(max_length=40)
    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def data_fields(cls) -> list[str]:
        fixed = ("id", "carrier", "created_at", "identity")
        return [field.name for field in cls._meta.fields if field.name not in fixed]

    def fill(self, row: Any, locations: Mapping[str, Location]) -> Self:
        self.identity = self.table.identify(row)
        return super().fill(row, locations)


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


class Upload(Private):
    """A file between its preview and its import. It is in the database: there is no shared disk."""

    table_name = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()
    defaults = models.JSONField(default=dict)  # Cells for the rows that leave them blank.

    def __str__(self) -> str:
        return self.file_name
