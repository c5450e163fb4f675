"""An order's price by the rate cards, line by line. No Django."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import NamedTuple

import msgspec

from planning.tables.cents import from_cents, to_cents
from planning.tables.folding import key
from planning.tables.postcodes import width_around
from planning.tables.rates import ENDLESS, Band, Occasion, RateRow, SurchargeRow, card_key
from planning.tables.skills import lacking


class Part(StrEnum):
    STATED = "stated"
    SETTLED = "settled"  # By the exchange, for a partner's order.
    CHARGEABLE = "chargeable"  # The weight, where size makes it more. It adds nothing itself.
    FREIGHT = "freight"
    MINIMUM = "minimum"
    SURCHARGE = "surcharge"
    WAITING = "waiting"
    FAILED_ATTEMPT = "failed_attempt"


INCIDENTS = (Part.WAITING, Part.FAILED_ATTEMPT)


class Line(msgspec.Struct, frozen=True, omit_defaults=True):
    part: Part
    cents: int
    name: str = ""  # Of the rate or the surcharge.
    quantity: Decimal | None = None
    unit: str = ""  # Of the quantity: km, kg, m3, pallets, ldm, minutes, attempts or percent.
    rate: Decimal | None = None  # For a unit, or an hour. With a percentage or minimum: of what.


class Why(StrEnum):
    """An order has no price."""

    NO_RATES = "no_rates"
    NO_CARD = "no_card"
    NO_POSTCODE = "no_postcode"
    NO_ZONE = "no_zone"
    NOT_VALID = "not_valid"
    NO_DISTANCE = "no_distance"
    NO_MEASURE = "no_measure"
    NO_BAND = "no_band"
    PARTNERS = "partners"


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    day: date
    card: str = ""
    origin_postcode: str = ""
    postcode: str = ""
    country: str = ""
    km: Decimal | None = None
    kg: Decimal | None = None
    m3: Decimal | None = None
    pallets: Decimal | None = None
    ldm: Decimal | None = None
    needs: Sequence[str] = ()
    window_minutes: int | None = None  # For the delivery.


class Priced(NamedTuple):
    lines: Sequence[Line] = ()
    why_not: str = ""


class _Rate(NamedTuple):
    row: RateRow
    bands: dict[str, Band]
    unit_prices: dict[str, Decimal]
    kg_per: dict[str, Decimal]
    name: str


def total(lines: Iterable[Line]) -> int:
    return sum(line.cents for line in lines)


def _is_valid(row: RateRow | SurchargeRow, day: date) -> bool:
    return (row.valid_from or day) <= day <= (row.valid_until or day)


class Cards:
    def __init__(self, rows: Iterable[RateRow]) -> None:
        self._cards: dict[str, dict[tuple[str, str, str], list[_Rate]]] = {}
        self.uses_distance = False
        for row in rows:
            rate = _Rate(row, row.bands, row.unit_prices, row.kg_per, str(row))
            self._cards.setdefault(card_key(row.card), defaultdict(list))[row.area].append(rate)
            self.uses_distance |= "km" in (*rate.bands, *rate.unit_prices)
        self._zones = cache(self._zones_around)

    def __contains__(self, card: str) -> bool:
        return card_key(card) in self._cards

    def freight(self, job: Job) -> Priced:
        """By the job's card, and where that has none or no rate for it, by the standard one."""
        cards = [card for card in dict.fromkeys((card_key(job.card), "")) if card in self._cards]
        tried = []
        for card in cards:
            tried.append(self._by_card(card, job))
            if tried[-1].why_not not in (Why.NO_ZONE, Why.NO_BAND, Why.NOT_VALID):
                return tried[-1]
        return tried[0] if tried else Priced((), Why.NO_CARD if self._cards else Why.NO_RATES)

    def _by_card(self, card: str, job: Job) -> Priced:
        zones = self._zones(card, job.origin_postcode, job.postcode, key(job.country))
        if zones is None:
            return Priced((), Why.NO_POSTCODE)
        for rates in zones:
            if valid := [rate for rate in rates if _is_valid(rate.row, job.day)]:
                return _in_zone(valid, job)
        return Priced((), Why.NOT_VALID if zones else Why.NO_ZONE)

    def _zones_around(
        self, card: str, origin: str, destination: str, country: str
    ) -> list[list[_Rate]] | None:
        """Their rates, the narrowest zone's first. None if a missing postcode leaves it open."""
        found: dict[object, list[_Rate]] = defaultdict(list)
        for (starts, ends, own_country), rates in self._cards[card].items():
            if own_country in ("", country):
                if (starts and not origin) or (ends and not destination):
                    return None
                widths = width_around(destination, ends), width_around(origin, starts)
                if None not in widths:
                    found[*widths, not own_country] += rates
        return [found[width] for width in sorted(found)]  # type: ignore[type-var]


def _in_zone(rates: list[_Rate], job: Job) -> Priced:
    """Of the newest that cover it, the smallest band of each sort, and of those the dearest."""
    fitting, missing = [], set()
    of_zone = {unit: each for rate in rates for unit, each in rate.kg_per.items()}
    for rate in rates:
        amounts = {"km": job.km, "pallets": job.pallets, "ldm": job.ldm}
        amounts["kg"], reason = _chargeable(of_zone | rate.kg_per, job)
        known = {measure: amount for measure, amount in amounts.items() if amount is not None}
        if unknown := {*rate.bands, *rate.unit_prices} - known.keys():
            missing |= unknown
        elif all(band.holds(known[measure]) for measure, band in rate.bands.items()):
            fitting.append((rate, known, reason))
    if "km" in missing:
        return Priced((), Why.NO_DISTANCE)
    if not fitting:
        return Priced((), Why.NO_MEASURE if missing else Why.NO_BAND)
    newest = max(rate.row.valid_from or date.min for rate, *_ in fitting)
    fitting = [each for each in fitting if (each[0].row.valid_from or date.min) == newest]
    fitting.sort(key=lambda each: [_top(band) for band in each[0].bands.values()], reverse=True)
    smallest = {tuple(each[0].bands): each for each in fitting}
    banded = [each for measures, each in smallest.items() if measures]
    return Priced(max((_lines(*each) for each in banded or smallest.values()), key=total))


def _top(band: Band) -> Decimal:
    return ENDLESS if band.most is None else band.most


def _chargeable(kg_per: Mapping[str, Decimal], job: Job) -> tuple[Decimal | None, Line | None]:
    kg, reason = job.kg, None
    for unit, each in kg_per.items():
        if (size := getattr(job, unit)) and size * each > (kg or 0):
            kg, reason = size * each, Line(Part.CHARGEABLE, 0, "", size, unit, each)
    return kg, reason


def _lines(rate: _Rate, amounts: Mapping[str, Decimal], chargeable: Line | None) -> list[Line]:
    lines = [chargeable] if chargeable and "kg" in (*rate.bands, *rate.unit_prices) else []
    if rate.row.price is not None:
        lines.append(Line(Part.FREIGHT, to_cents(rate.row.price), rate.name))
    for unit, price in rate.unit_prices.items():
        cents = to_cents(amounts[unit] * price)
        lines.append(Line(Part.FREIGHT, cents, rate.name, amounts[unit], unit, price))
    if (short := to_cents(rate.row.minimum_price or 0) - total(lines)) > 0:
        lines.append(Line(Part.MINIMUM, short, rate=rate.row.minimum_price))
    return lines


class Surcharges:
    def __init__(self, rows: Iterable[SurchargeRow]) -> None:
        self._rows = sorted(rows, key=lambda r: (bool(card_key(r.card)), r.valid_from or date.min))
        self._in_force = cache(self._of)

    def _of(self, card: str, day: date) -> list[SurchargeRow]:
        """Of each name, the card's own goes before the standard one, and the newer first."""
        own = (row for row in self._rows if card_key(row.card) in ("", card_key(card)))
        found = {row.name.casefold(): row for row in own if _is_valid(row, day)}
        return [found[name] for name in sorted(found)]

    def on_booking(self, job: Job, lines: Sequence[Line]) -> Iterator[Line]:
        freight = _freight_in(lines)
        for row in self._in_force(job.card, job.day):
            if _applies(row, job):
                if row.price:
                    yield Line(Part.SURCHARGE, to_cents(row.price), row.name)
                if row.percent:
                    cents = to_cents(freight * row.percent / 100)
                    yield Line(Part.SURCHARGE, cents, row.name, row.percent, "percent", freight)

    def for_incidents(
        self, job: Job, lines: Sequence[Line], waits: Sequence[tuple[int, int]], failures: int
    ) -> Iterator[Line]:
        """Each wait has the minutes of its visit at which it began and ended."""
        for row in self._in_force(job.card, job.day):
            each = (row.price or 0) + _freight_in(lines) * (row.percent or 0) / 100
            rate = from_cents(to_cents(each))
            if row.applies == Occasion.FAILED_ATTEMPT and failures and rate:
                cents = failures * to_cents(rate)
                yield Line(
                    Part.FAILED_ATTEMPT, cents, row.name, Decimal(failures), "attempts", rate
                )
            minutes = sum(max(0, until - max(since, row.minutes or 0)) for since, until in waits)
            if row.applies == Occasion.WAITING and minutes and rate:
                cents = to_cents(minutes * rate / 60)
                yield Line(Part.WAITING, cents, row.name, Decimal(minutes), "minutes", rate)


def _freight_in(lines: Iterable[Line]) -> Decimal:
    return from_cents(total(line for line in lines if line.part in (Part.FREIGHT, Part.MINIMUM)))


def _applies(row: SurchargeRow, job: Job) -> bool:
    if row.applies == Occasion.NEED:
        return len(lacking(row.skills, job.needs)) < len(lacking(row.skills, ()))
    if row.applies == Occasion.TIMED_DELIVERY:
        return job.window_minutes is not None and job.window_minutes <= (row.minutes or 0)
    return row.applies == Occasion.ALWAYS
