"""From stored orders and rates to what `pricing` needs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any
from uuid import UUID

import msgspec

from planning.carriers.actors import current_actor
from planning.carriers.errors import Refused
from planning.dispatch.fleet import date_of
from planning.dispatch.models import Call
from planning.fleet import days
from planning.network.bulk import rows_of
from planning.network.models import (
    Customer,
    EventKind,
    Failure,
    Hub,
    Location,
    Rate,
    Surcharge,
    Vehicle,
)
from planning.network.stored_rows import places_named
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.tables import hours
from planning.tables.cents import from_cents, to_cents
from planning.tables.places import LocationRow
from planning.tables.rates import card_key
from planning.tables.requests import RequestRow

from . import wording
from .pricing import Cards, Job, Line, Part, Priced, Surcharges, Why, total

MINUTE = timedelta(minutes=1)
PLACES_AT_ONCE = 100
OUR_FAULT = (Failure.OUT_OF_TIME, Failure.DAMAGED)


class Stay(msgspec.Struct, frozen=True, array_like=True):
    place: UUID | None
    since: int  # In minutes from the start of the visit.
    until: int


class Booked(msgspec.Struct, frozen=True, array_like=True):
    """What a price goes by, and would be lost: to a second attempt, or with the shift's stops."""

    day: date
    origin: UUID
    destination: UUID
    window_minutes: int | None
    stays: dict[UUID, Stay] = {}  # By call.


def day_of(order: Any, otherwise: datetime) -> date:
    return date_of(
        order.ready or order.pickup_until or order.deliver_from or order.due or otherwise
    )


def window_of(order: Any) -> int | None:
    """The minutes in which it may be delivered: at a stretch, where it has several windows."""
    spans = [order.due - order.deliver_from] if order.due and order.deliver_from else []
    daily = [
        (datetime.combine(date.min, closes) - datetime.combine(date.min, opens)) % timedelta(1)
        or timedelta(1)
        for _, opens, closes in (
            hours.parse(order.delivery_windows) if order.delivery_windows else ()
        )
    ]
    spans += [max(daily)] if daily else []
    return round(min(spans) / MINUTE) if spans else None


class Tariff:
    """The carrier's prices. Each table is read when it is first needed."""

    @cached_property
    def cards(self) -> Cards:
        return Cards(rows_of(Rate.objects.all()))

    @cached_property
    def surcharges(self) -> Surcharges:
        return Surcharges(rows_of(Surcharge.objects.all()))

    @cached_property
    def _customers(self) -> dict[str, tuple[str, str]]:
        found = Customer.objects.values_list("name", "card")
        return {name.casefold(): (name, card) for name, card in found}

    @cached_property
    def _own_places(self) -> set[UUID]:
        return {*Vehicle.objects.values_list("start", flat=True), *Hub.transfers()}

    def customer(self, name: str) -> tuple[str, str]:
        """As the list of customers spells it, and the card that the list gives it."""
        return self._customers.get(name.casefold(), (name, "")) if name else ("", "")

    def job(self, order: Any, day: date, window: int | None, origin: Any, destination: Any) -> Job:
        return Job(
            day=day,
            card=self.customer(order.customer)[1] or order.customer,
            origin_postcode=origin.postcode,
            postcode=destination.postcode,
            country=destination.country,
            kg=order.weight_kg,
            m3=order.volume_m3,
            pallets=order.pallets,
            ldm=order.loading_metres,
            needs=order.skills,
            window_minutes=window,
        )

    def price(self, order: Any, job: Job) -> Priced:
        """As it is booked. A stated revenue is the whole price."""
        if order.revenue is not None:
            return Priced([Line(Part.STATED, to_cents(order.revenue))])
        if card_key(named := self.customer(order.customer)[1]) and named not in self.cards:
            return Priced((), Why.NO_CARD)
        lines, why_not = self.cards.freight(job)
        return Priced(lines and [*lines, *self.surcharges.on_booking(job, lines)], why_not)

    def incidents(
        self, job: Job, lines: Sequence[Line], timelines: Iterable[Timeline], stays: Iterable[Stay]
    ) -> Iterator[Line]:
        """At the customer's doors, and not by our own fault."""
        failures = sum(
            entry.kind == EventKind.ATTEMPT_FAILED
            and entry.details.reason not in OUR_FAULT
            and entry.event.place_id not in self._own_places
            for timeline in timelines
            for entry in timeline.standing
        )
        waits = [(s.since, s.until) for s in stays if s.place not in self._own_places]
        return self.surcharges.for_incidents(job, lines, waits, failures)


def stays_of(requests: Collection[UUID]) -> dict[UUID, dict[UUID, Stay | None]]:
    """By order and call, as far as the desk still has them. None: no stay is reported.

    A customer's stops in a row at one door are one visit, whose free minutes count once.
    """
    tours = Call.objects.filter(request__in=requests).values("tour")
    calls = Call.objects.filter(tour__in=tours).order_by("tour", "position")
    names = "tour", "site", "request__customer", "pk", "request", "opens_at"
    found: dict[UUID, dict[UUID, Stay | None]] = defaultdict(dict)
    rows = calls.values_list(*names, "arrived_at", "completed_at")
    for (_, site, _), visit in groupby(rows, lambda row: (*row[:2], row[2].casefold())):
        minutes, left = 0, None
        for *_, pk, request, opens, arrived, completed in visit:
            found[request][pk] = None
            if arrived and completed and (arrived < completed or minutes):
                began = max(filter(None, (left if minutes else arrived, opens)))
                since, minutes = minutes, minutes + max(0, (completed - began) // MINUTE)
                found[request][pk], left = Stay(site, since, minutes), completed
    return found


def road_km(
    pairs: Collection[tuple[Any, Any]], places: Mapping[Any, LocationRow]
) -> dict[tuple[Any, Any], Decimal]:
    """As routes are planned. With no road service, or no way, a pair is left out."""
    found: dict[tuple[Any, Any], Decimal] = {}
    with suppress(Refused):
        for batch in _with_few_places(sorted(pairs)):
            index = {key: at for at, key in enumerate({key for pair in batch for key in pair})}
            ends = [places[key] for key in index]
            table = days.travel_between([end.code for end in ends]).between(ends).distance
            km = {pair: float(table[index[pair[0]], index[pair[1]]]) for pair in batch}
            found |= {pair: Decimal(f"{own:.1f}") for pair, own in km.items() if own < float("inf")}
    return found


def _with_few_places(pairs: Iterable[tuple[Any, Any]]) -> Iterator[list[tuple[Any, Any]]]:
    batch, seen = [], set[Any]()
    for pair in pairs:
        batch.append(pair)
        seen.update(pair)
        if len(seen) >= PLACES_AT_ONCE:
            yield batch
            batch, seen = [], set()
    if batch:
        yield batch


def rows_by_id(ids: Collection[UUID]) -> dict[UUID, LocationRow]:
    return {place.pk: place.to_row() for place in Location.objects.filter(pk__in=ids)}


def quote(row: RequestRow) -> dict[str, Any] | None:
    """For an order that is not stored. None for those who may see no prices."""
    if not current_actor().sees_prices:
        return None
    tariff, pair = Tariff(), (row.origin, row.destination)
    places = places_named(pair)
    ends = {code: places[code] for code in pair}
    job = tariff.job(row, day_of(row, clock.now()), window_of(row), *map(places.__getitem__, pair))
    if tariff.cards.uses_distance:
        job = replace(job, km=road_km([pair], ends).get(pair))
    lines, why_not = tariff.price(row, job)
    return {
        "amount": from_cents(total(lines)) if lines else None,
        "working": wording.working(lines),
        "why_unpriced": wording.UNPRICED.get(why_not, ""),
    }
