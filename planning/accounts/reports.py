"""Sums over a period. What is unknown is counted beside each sum, and never in it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Avg, Count, F, Q, QuerySet, Sum
from django.http import HttpResponse
from django.utils.text import slugify

from planning.carriers.downloads import download
from planning.fleet import days
from planning.network.models import Account, Fulfilment
from planning.tables.cents import from_cents
from planning.tables.export import Grid

from .models import MEANS, Charge, Haul, Kind
from .wording import EMISSIONS_METHOD

WEEK = timedelta(days=7)


class By(models.TextChoices):
    CUSTOMER = "customer"
    LANE = "lane"
    VEHICLE = "vehicle"
    WEEK = "week"


class Period(NamedTuple):
    since: date
    until: date

    @classmethod
    def of(cls, since: date | None = None, until: date | None = None, **_: Any) -> "Period":
        """By default from 13 weeks back to the week ahead, which is planned already."""
        until = until or max(days.today() + WEEK, since or date.min)
        start = min(days.today(), until)
        return cls(since or start - min(13 * WEEK, start - date.min), until)


def _share(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def _kg(grams: int | None) -> Decimal | None:
    return None if grams is None else Decimal(grams).scaleb(-3)


@dataclass(frozen=True, slots=True)
class Margin:
    name: Any
    orders: int
    known: int  # The sums are of these: the orders that have both a price and a cost.
    price_cents: int | None
    cost_cents: int | None

    @property
    def unknown(self) -> int:
        return self.orders - self.known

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
    def share(self) -> float | None:
        return _share((self.price_cents or 0) - (self.cost_cents or 0), self.price_cents)


def _accounts(period: Period) -> QuerySet[Account]:
    return Account.objects.filter(day__range=period)


def _costs(period: Period) -> QuerySet[Charge]:
    return Charge.standing().filter(day__range=period).exclude(kind=Kind.INCOME)


def margins(by: str, period: Period) -> list[Margin]:
    """The greatest loss first. By vehicle, an order in legs counts once for each leg."""
    found: QuerySet[Any, Any] = _accounts(period).values_list(by if by != By.VEHICLE else "pk")
    price, is_known = "price_cents", Q(price_cents__isnull=False, cost_cents__isnull=False)
    cost = "cost_cents"
    if by == By.VEHICLE:
        found, price, cost = _costs(period).values_list("name"), "earned_cents", "cents"
        is_known = Q(earned_cents__isnull=False)
    sums = (
        Count("*"),
        Count(price, filter=is_known),
        Sum(price, filter=is_known),
        Sum(cost, filter=is_known),
    )
    rows = found.annotate(**{f"sum_{at}": each for at, each in enumerate(sums)})
    ranked = sorted(rows, key=lambda row: (not row[2], (row[3] or 0) - (row[4] or 0), row[0]))
    return [Margin(*row) for row in ranked]


def total(rows: Iterable[Margin]) -> Margin:
    rows = list(rows)
    orders, known = sum(row.orders for row in rows), sum(row.known for row in rows)
    price, cost = (
        sum(row.price_cents or 0 for row in rows),
        sum(row.cost_cents or 0 for row in rows),
    )
    return Margin("", orders, known, *((price, cost) if known else (None, None)))


def orders(by: str, name: Any, period: Period) -> QuerySet[Account]:
    """Those behind one row of `margins`, in its order."""
    if by == By.VEHICLE:
        found = Account.objects.filter(request__in=_costs(period).filter(name=name).values("order"))
    else:
        found = _accounts(period).filter(**{by: name})
    margin = F("price_cents") - F("cost_cents")
    return found.select_related("request").order_by(margin.asc(nulls_last=True), "pk")


@dataclass(frozen=True, slots=True)
class Use:
    """Of one own vehicle, or of all."""

    name: str
    routes: int
    km: float
    empty_km: float
    fill: float | None  # The mean of its routes' fullest moments.
    reported: int  # The two below are of these routes, whose stops have been reported.
    planned_minutes: float | None
    actual_minutes: float | None

    @property
    def empty_share(self) -> float | None:
        return _share(self.empty_km, self.km)

    @property
    def planned_hours(self) -> float | None:
        return _share(self.planned_minutes, 60)

    @property
    def actual_hours(self) -> float | None:
        return _share(self.actual_minutes, 60)


class Spending(NamedTuple):
    means: Fulfilment
    jobs: int
    unknown: int  # Of those, with no cost.
    cost: Decimal | None
    share: float | None


class Fleet(NamedTuple):
    total: Use
    vehicles: list[Use]
    by_means: list[Spending]


def fleet(period: Period) -> Fleet:
    sums = {
        "routes": Count("*"),
        "all_km": Sum("km", default=0),
        "all_empty_km": Sum("empty_km", default=0),
        "mean_fill": Avg("fill"),
        "reported": Count("actual_minutes"),
        "planned": Sum("minutes", filter=Q(actual_minutes__isnull=False)),
        "actual": Sum("actual_minutes"),
    }
    hauls = Haul.objects.filter(day__range=period)
    vehicles = [Use(*row) for row in hauls.values_list("name").annotate(**sums).order_by("name")]
    return Fleet(Use("", *hauls.aggregate(**sums).values()), vehicles, _by_means(period))


def _by_means(period: Period) -> list[Spending]:
    jobs, known, cents = Counter[Fulfilment](), Counter[Fulfilment](), Counter[Fulfilment]()
    found = _costs(period).values_list("kind")
    for kind, count, priced, cost in found.annotate(
        all=Count("*"), some=Count("cents"), cost=Sum("cents", default=0)
    ):
        is_a_job = kind not in (Kind.SETTLEMENT, Kind.EXPECTED)
        jobs[MEANS[kind]] += count * is_a_job
        known[MEANS[kind]] += priced * is_a_job
        cents[MEANS[kind]] += cost
    costs = {means: cents[means] if known[means] or cents[means] else None for means in jobs}
    return [
        Spending(
            means,
            jobs[means],
            jobs[means] - known[means],
            from_cents(costs[means]),
            _share(costs[means], cents.total()),
        )
        for means in Fulfilment
        if means in jobs
    ]


@dataclass(frozen=True, slots=True)
class Emitted:
    customer: str
    orders: int
    known: int  # The sums are of these.
    grams: int | None
    default_grams: int | None  # Of orders whose figure rests on a default factor, if only in part.
    tonne_km: float | None
    weighed_grams: int | None  # Of the orders that state a weight, and so have tonne-km.

    @property
    def unknown(self) -> int:
        return self.orders - self.known

    @property
    def co2e_kg(self) -> Decimal | None:
        return _kg(self.grams)

    @property
    def default_share(self) -> float | None:
        return _share(self.default_grams or 0, self.grams)

    @property
    def grams_per_tonne_km(self) -> float | None:
        return _share(self.weighed_grams, self.tonne_km)


def ended(period: Period, customer: str | None = None) -> QuerySet[Account]:
    found = _accounts(period).exclude(ended_on=None)
    return found if customer is None else found.filter(customer=customer)


def emissions(period: Period, customer: str | None = None) -> list[Emitted]:
    """By customer, of the orders that have ended. The most first."""
    rows = (
        ended(period, customer)
        .values_list("customer")
        .annotate(
            orders=Count("*"),
            known=Count("co2e_grams"),
            grams=Sum("co2e_grams"),
            default_grams=Sum("co2e_grams", filter=Q(has_default=True)),
            all_tonne_km=Sum("tonne_km", filter=Q(co2e_grams__isnull=False)),
            weighed=Sum("co2e_grams", filter=Q(tonne_km__isnull=False)),
        )
    )
    return [Emitted(*row) for row in sorted(rows, key=lambda row: (-(row[3] or 0), row[0]))]


def emissions_file(period: Period, customer: str | None, extension: str) -> HttpResponse:
    """Fit to be sent to the customer: it has no cost, vehicle or partner."""
    names = "customer", "day", "request__reference", "request__customer_reference", "lane"
    found = ended(period, customer).order_by("customer", "day", "request__reference")
    rows = found.values_list(*names, "request__weight_kg", "tonne_km", "co2e_grams", "has_default")
    header = "customer", "day", "reference", "customer_reference", "lane", "weight_kg", "tonne_km"
    lines = (
        (*row, _kg(grams), "unknown" if grams is None else "default" if is_default else "stated")
        for *row, grams, is_default in rows
    )
    sums = "customer", "orders", "unknown", "tonne_km", "co2e_kg"
    totals = (
        [*(getattr(row, name) for name in sums), *period] for row in emissions(period, customer)
    )
    sheets: dict[str, Grid] = {
        "orders": [(*header, "co2e_kg", "factor"), *lines],
        "totals": [(*sums, "since", "until"), *totals],
        "method": [("method",), *((sentence,) for sentence in EMISSIONS_METHOD)],
    }
    return download(
        slugify(f"emissions {customer or ''} {period.since} {period.until}"), extension, sheets
    )
