"""Locations, vehicles, subcontractors and orders."""

from typing import Any, Self
from zoneinfo import ZoneInfo

from django.db import models

from planning.carriers.models import Carrier
from planning.tables.addresses import Address
from planning.tables.locations import LOCATIONS
from planning.tables.requests import REQUESTS
from planning.tables.subcontractors import SUBCONTRACTORS
from planning.tables.vehicles import VEHICLES

from .record import Record, amount, text


class Location(Record):
    table = LOCATIONS

    code = models.CharField(max_length=40)
    name = models.CharField(max_length=100, blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    time_zone = models.CharField(max_length=64)
    handling_minutes = amount(2)
    opening_hours = models.CharField(max_length=400, blank=True)
    street = text(200)
    postcode = text(20)
    town = text(100)
    state = text(60)
    country = text(60)
    contact = text(100)
    phone = text(60)
    notes = text(1000)
    approximate = models.BooleanField(default=False)
    extras = models.JSONField(default=dict)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "code"], name="one_location_code")
        ]

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def address(self) -> Address:
        return Address(self.street, self.postcode, self.town, self.state, self.country)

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
    break_from = models.TimeField(null=True)
    break_until = models.TimeField(null=True)
    break_minutes = models.PositiveIntegerField(null=True)
    rests = models.BooleanField(default=False)
    rest_after_minutes = models.PositiveIntegerField(null=True)
    rest_minutes = models.PositiveIntegerField(null=True)
    max_driving_minutes = models.PositiveIntegerField(null=True)
    max_km = amount(2)
    max_stops = models.PositiveIntegerField(null=True)
    speed_factor = amount(2)
    capacity_ldm = amount(3)
    vehicle_type = text(40)
    driver = text(100)
    driver_phone = text(60)
    driving_rules = text(10)
    home_at_night = models.BooleanField(default=False)
    hourly_speeds = text(400)
    profile = text(40)
    gross_kg = amount(2)
    height_m = amount(2)
    driver_needs = models.JSONField(default=list)
    fuel = text(100)
    fuel_per_100km = amount(2)
    co2e_per_fuel_unit = amount(4)
    extras = models.JSONField(default=dict)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["carrier", "name"], name="one_vehicle_name")]


class Subcontractor(Record):
    table = SUBCONTRACTORS

    name = models.CharField(max_length=100)
    base_price = amount(2)
    price_per_km = amount(4)
    price_per_kg = amount(4)
    max_km = amount(2)
    capacity_kg = amount(3)
    skills = models.JSONField(default=list)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "name"], name="one_subcontractor_name")
        ]


class Fulfilment(models.TextChoices):
    OWN_FLEET = "own_fleet", "Own vehicles"
    SCHEDULED = "scheduled", "Scheduled services"
    SUBCONTRACTOR = "subcontractor", "Subcontractors"
    PARTNER = "partner", "Partners"


class Status(models.TextChoices):
    OPEN = "open", "Open"
    PLANNED = "planned", "Planned"
    UNDER_WAY = "under_way", "Under way"
    DELIVERED = "delivered", "Delivered"
    OFFERED = "offered", "Offered"
    HANDED_OVER = "handed_over", "Handed to a partner"
    SUBCONTRACTED = "subcontracted", "Subcontracted"
    CANCELLED = "cancelled", "Cancelled"
    RETURNED = "returned", "Returned"


HELD = (Status.PLANNED, Status.UNDER_WAY, Status.OFFERED, Status.HANDED_OVER, Status.SUBCONTRACTED)
IN_HAND = (Status.PLANNED, Status.UNDER_WAY)  # Ours to carry, and not yet finished.
FINISHED = (Status.DELIVERED, Status.RETURNED, Status.CANCELLED)


class FollowUp(models.TextChoices):
    """The second trip of goods that could not be delivered."""

    REDELIVERY = "redelivery", "Second attempt"
    RETURN = "return", "Return"


class Goods(Record):
    """What an order and a standing order both say of a load, besides its times."""

    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    weight_kg = amount(3)
    volume_m3 = amount(3)
    pallets = amount(3)
    loading_metres = amount(3)
    pickup_minutes = amount(2)
    delivery_minutes = amount(2)
    skills = models.JSONField(default=list)
    subcontract_price = amount(2)
    revenue = amount(2)
    customer = text(100)
    priority = models.PositiveSmallIntegerField(null=True)
    pinned_to = text(110)
    planner = text(20)
    customer_reference = text(100)
    service_level = text(60)
    un_number = text(60)
    contact = text(100)
    phone = text(60)
    pickup_contact = text(100)
    pickup_phone = text(60)
    instructions = text(1000)
    notify_email = text(254)
    max_minutes_aboard = models.PositiveIntegerField(null=True)
    goods_class = models.JSONField(default=list)
    not_with = models.JSONField(default=list)
    extras = models.JSONField(default=dict)

    class Meta:
        abstract = True


class Request(Goods):
    table = REQUESTS

    # The indexes below begin with it.
    carrier = models.ForeignKey(
        Carrier, models.CASCADE, related_name="+", editable=False, db_index=False
    )
    reference = models.CharField(max_length=100)
    ready = models.DateTimeField(null=True)
    pickup_until = models.DateTimeField(null=True)
    deliver_from = models.DateTimeField(null=True)
    due = models.DateTimeField(null=True)
    pickup_windows = text(400)
    delivery_windows = text(400)
    same_vehicle = text(60)

    # Only `lifecycle` writes the status, the commitment and what follows from them.
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    # The run, round or journey that holds this order. One column, so there can never be two.
    commitment = models.UUIDField(null=True)
    owner_name = models.CharField(max_length=100, blank=True)  # Set if it is a partner's order.
    partner_name = models.CharField(max_length=100, blank=True)  # Set if a partner carries it.
    fulfilment = models.CharField(max_length=20, choices=Fulfilment, blank=True)
    picked_up_at = models.DateTimeField(null=True)
    delivered_at = models.DateTimeField(null=True)
    failed = models.CharField(max_length=10, blank=True)  # The action, until someone decides.
    follow_up = models.CharField(max_length=20, choices=FollowUp, blank=True)
    # What its planner expects. They are no columns of the table, so they outdate no proposal.
    vehicle = models.CharField(max_length=120, blank=True)  # Or the service.
    expected_pickup = models.DateTimeField(null=True)
    expected_delivery = models.DateTimeField(null=True)

    # A split order travels as legs, which are orders too. No planner takes the whole.
    is_split = models.BooleanField(default=False)
    parent = models.ForeignKey("self", models.CASCADE, related_name="+", null=True, db_index=False)
    position = models.PositiveSmallIntegerField(null=True)  # From 1.
    is_held_back = models.BooleanField(default=False)  # Another leg has to be planned first.
    setback = models.CharField(max_length=20, blank=True)  # A `Setback`, while it lasts.

    class Meta:
        verbose_name = "order"
        ordering = [models.F("due").desc(nulls_first=True), "reference"]
        indexes = [
            models.Index(fields=["carrier", "status", "due"]),
            models.Index(fields=["carrier", "-due"]),
            # A new order has neither, so an import need not write to these two.
            models.Index(
                fields=["carrier", "delivered_at"],
                condition=models.Q(delivered_at__isnull=False),
                name="delivered_requests",
            ),
            models.Index(
                fields=["commitment"],
                condition=models.Q(commitment__isnull=False),
                name="held_requests",
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "reference"], name="one_request_reference"),
            models.UniqueConstraint(
                fields=["parent", "position"],
                condition=models.Q(parent__isnull=False),
                name="one_leg_a_position",
            ),
        ]

    @classmethod
    def orders(cls) -> models.QuerySet[Self]:
        """What customers have asked for: all but the legs."""
        return cls.objects.filter(parent=None)

    @property
    def whole(self) -> "Request":
        """What the customer knows it as."""
        return self.parent or self

    @property
    def legs(self) -> list["Request"]:
        found = Request.with_places().filter(parent=self).order_by("position")
        return list(found) if self.is_split else []

    @classmethod
    def locked(cls) -> models.QuerySet[Self]:
        free = (Status.OPEN, Status.CANCELLED)
        whole = {"is_split": False, "parent": None}
        return cls.objects.exclude(status__in=free, owner_name="", follow_up="", **whole)

    def why_not(self, row: Any) -> str:
        return self.why_locked if self.owner_name else super().why_not(row)

    @property
    def why_locked(self) -> str:
        if self.owner_name:
            return f"Order {self} belongs to {self.owner_name}, so it cannot be changed."
        if self.is_split or self.parent_id:
            what = "travels in legs" if self.is_split else "is a leg of an order"
            return f"Order {self} {what}, so it cannot be changed until they are joined."
        if self.follow_up and self.status == Status.OPEN:
            return f"Order {self} is back from a failed delivery, so it cannot be changed."
        if self.status in (Status.OPEN, Status.CANCELLED):
            return ""
        return f"Order {self} is {self.get_status_display().lower()}, so it cannot be changed."
