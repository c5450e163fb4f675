"""Customers, rates and surcharges, and what each order comes to."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db import models

from planning.carriers.models import Private
from planning.tables.cents import from_cents
from planning.tables.errors import Fault
from planning.tables.rates import CUSTOMERS, RATES, SURCHARGES, overlapping

from .basics import Request
from .record import Compound, Record, amount, text


class Customer(Record):
    table = CUSTOMERS

    name = models.CharField(max_length=100)
    account = text(60)
    card = text(100)
    extras = models.JSONField(default=dict)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint("carrier", "name", name="one_customer_name")]


class Rate(Compound):
    table = RATES

    identity = models.CharField(max_length=1600)
    card = text(100)
    zone = text(100)
    origin_postcodes = text(600)
    postcodes = text(600)
    country = text(60)
    from_km, to_km = amount(3), amount(3)
    from_kg, to_kg = amount(3), amount(3)
    from_pallets, to_pallets = amount(3), amount(3)
    from_ldm, to_ldm = amount(3), amount(3)
    price, minimum_price = amount(2), amount(2)
    price_per_km, price_per_kg = amount(4), amount(4)
    price_per_pallet, price_per_ldm = amount(4), amount(4)
    kg_per_m3, kg_per_pallet, kg_per_ldm = amount(2), amount(2), amount(2)
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)

    class Meta:
        ordering = ["card", "valid_from", "postcodes", "to_km", "to_pallets", "to_ldm", "to_kg"]
        constraints = [models.UniqueConstraint("carrier", "identity", name="one_rate")]

    def __str__(self) -> str:
        return str(self.to_row())

    @classmethod
    def clashes(cls, rows: Mapping[Any, Any], replaced: Iterable[Any] = ()) -> Iterator[Fault]:
        gone = set(map(RATES.identify, [*rows.values(), *replaced]))
        stored = [rate.to_row() for rate in cls.objects.all() if rate.identity not in gone]
        rates, numbers = [*stored, *rows.values()], [*[None] * len(stored), *rows]
        for later, earlier in sorted({b: a for a, b in overlapping(rates)}.items()):
            if later >= len(stored):
                where = "you have already" if earlier < len(stored) else "comes before it"
                message = f"“{rates[later]}” overlaps “{rates[earlier]}”, which {where}."
                yield Fault(message, row=numbers[later])


class Surcharge(Compound):
    table = SURCHARGES

    name = models.CharField(max_length=100)
    card = text(100)
    applies = models.CharField(max_length=20)
    skills = models.JSONField(default=list)
    price, percent = amount(2), amount(2)
    minutes = models.PositiveIntegerField(null=True)
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)

    class Meta:
        ordering = ["card", "name", "valid_from"]
        constraints = [models.UniqueConstraint("carrier", "identity", name="one_surcharge")]


class Account(Private):
    """An order's sums. `planning.accounts` keeps them, and None always stands for unknown."""

    request = models.OneToOneField(Request, models.CASCADE, related_name="account")
    price_cents = models.BigIntegerField(null=True)
    cost_cents = models.BigIntegerField(null=True)
    co2e_grams = models.BigIntegerField(null=True)
    is_expected = models.BooleanField(default=False)  # Some of the cost is not booked yet.
    has_default = models.BooleanField(default=False)  # In its CO₂e.
    # What reports go by. A leg has no day, and neither has what was cancelled at no cost.
    day = models.DateField(null=True)
    week = models.DateField(null=True)
    customer = text(100)
    lane = text(210)
    tonne_km = models.FloatField(null=True)
    # How it was priced, and from what.
    working = models.JSONField(default=list)
    why_unpriced = text(20)
    facts = models.JSONField(default=dict)
    # Once it is over. What was exported may differ from the price, which calls for a correction.
    ended_on = models.DateField(null=True)
    billed_cents = models.BigIntegerField(null=True)
    billed_to = text(100)

    class Meta:
        constraints = [models.UniqueConstraint("carrier", "request", name="one_account")]
        indexes = [models.Index(fields=["carrier", "day"])]

    def __str__(self) -> str:
        return f"Account of {self.request}"

    @property
    def charged(self) -> Decimal | None:
        return from_cents(self.price_cents)

    @property
    def cost(self) -> Decimal | None:
        return from_cents(self.cost_cents)

    @property
    def margin(self) -> Decimal | None:
        return None if self.charged is None or self.cost is None else self.charged - self.cost

    @property
    def co2e_kg(self) -> Decimal | None:
        return None if self.co2e_grams is None else Decimal(self.co2e_grams).scaleb(-3)
