"""The ledger, the routes behind it, and what was exported. None always stands for unknown."""

from decimal import Decimal
from typing import Any, Self

from django.db import models

from planning.carriers.models import Private
from planning.network.models import Fulfilment, Request, Vehicle
from planning.tables.cents import from_cents


class Kind(models.TextChoices):
    ROUTE = "route", "Own route"
    DEPARTURE = "departure", "Departure"
    SAILING = "sailing", "Sailing"
    TRUCK = "truck", "Truck in place of a sailing"
    SUBCONTRACT = "subcontract", "Subcontractor"
    PARTNER = "partner", "Partner"
    RESCUE = "rescue", "Rescue"
    EXPECTED = "expected", "The rest of the way, not yet booked"
    HANDED_OVER = "handed_over", "Given to a partner in the exchange"
    SETTLEMENT = "settlement", "Share of the exchange's settlement"
    INCOME = "income", "Paid by the exchange"  # The one kind that is no cost.


MEANS: dict[str, Fulfilment] = {
    Kind.ROUTE: Fulfilment.OWN_FLEET,
    **dict.fromkeys((Kind.DEPARTURE, Kind.SAILING, Kind.EXPECTED), Fulfilment.SCHEDULED),
    **dict.fromkeys((Kind.TRUCK, Kind.SUBCONTRACT, Kind.RESCUE), Fulfilment.SUBCONTRACTOR),
    **dict.fromkeys((Kind.PARTNER, Kind.HANDED_OVER, Kind.SETTLEMENT), Fulfilment.PARTNER),
}


def _outliving_a_request() -> "models.ForeignKey[Any, Any]":
    """What was spent on an order stays in its route's sum, though the order is deleted."""
    return models.ForeignKey(
        Request, models.DO_NOTHING, related_name="+", null=True, db_constraint=False
    )


class Charge(Private):
    """An order's part of one cost. Its figures never change: it is voided, and posted anew."""

    request = _outliving_a_request()
    order = _outliving_a_request()  # For a leg, the whole order.
    source = models.UUIDField(db_index=True)  # The route, movement, sailing, order or round.
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=120)  # Of the vehicle, service or firm.
    day = models.DateField()
    cents = models.BigIntegerField(null=True)
    grams = models.BigIntegerField(null=True)
    is_default = models.BooleanField(default=False)  # The factor behind the grams.
    km = models.FloatField(default=0)  # From its pickup straight to its delivery, on a route.
    is_spent = models.BooleanField(default=False)  # It stays, whatever becomes of the plan.
    earned_cents = models.BigIntegerField(null=True)  # Its part of the order's price.
    voided_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["carrier", "day"])]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.name}"

    @classmethod
    def standing(cls) -> models.QuerySet[Self]:
        return cls.objects.filter(voided_at=None)

    @property
    def amount(self) -> Decimal | None:
        return from_cents(self.cents)

    @property
    def co2e_kg(self) -> Decimal | None:
        return None if self.grams is None else Decimal(self.grams).scaleb(-3)


class Haul(Private):
    """An accepted route as it now stands, under its `route_id`. It outlasts its run and tour."""

    vehicle = models.ForeignKey(Vehicle, models.SET_NULL, related_name="+", null=True)
    name = models.CharField(max_length=120)
    day = models.DateField()
    km = models.FloatField()
    empty_km = models.FloatField()
    fill = models.FloatField(null=True)
    minutes = models.FloatField()  # On duty, as planned.
    cents = models.BigIntegerField(null=True)
    co2e_kg_per_km = models.FloatField(null=True)
    is_default = models.BooleanField()
    past = models.JSONField(null=True)  # The `Stretch` of earlier shifts, whose stops are cleared.
    # The reports are held against when it was to leave its first stop, and its last.
    first_request = models.UUIDField(null=True)
    first_at = models.DateTimeField()
    last_at = models.DateTimeField()
    actual_minutes = models.FloatField(null=True)

    class Meta:
        indexes = [models.Index(fields=["carrier", "day"])]

    def __str__(self) -> str:
        return f"{self.name} on {self.day}"


class Export(Private):
    """Invoice lines that went to the accounts package together."""

    number = models.PositiveIntegerField()
    by = models.CharField(max_length=150)
    line_count = models.PositiveIntegerField()
    cents = models.BigIntegerField()
    currency = models.CharField(max_length=3)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint("carrier", "number", name="one_export_number")]

    def __str__(self) -> str:
        return f"Export {self.number}"

    @property
    def amount(self) -> Decimal:
        return from_cents(self.cents)


class InvoiceLine(Private):
    """As it was exported. It never changes."""

    export = models.ForeignKey(Export, models.CASCADE, related_name="+")
    order = models.ForeignKey(Request, models.SET_NULL, related_name="+", null=True)
    customer = models.CharField(max_length=100, blank=True)
    account = models.CharField(max_length=60, blank=True)
    day = models.DateField()
    reference = models.CharField(max_length=100)
    customer_reference = models.CharField(max_length=100, blank=True)
    lane = models.CharField(max_length=210)
    cents = models.BigIntegerField()
    is_correction = models.BooleanField()
    working = models.JSONField(default=list)
    has_proof = models.BooleanField(default=False)
    signed_by = models.CharField(max_length=100, blank=True)

    class Meta:
        ordering = ["customer", "day", "reference", "created_at"]

    def __str__(self) -> str:
        return self.reference

    @property
    def amount(self) -> Decimal:
        return from_cents(self.cents)


class Unposted(Private):
    """Marks a carrier whose work from before the ledger has yet to be posted."""

    def __str__(self) -> str:
        return str(self.carrier)
