"""Keeping each order's `Account`: its price, and the sums of its charges."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property
from typing import Any
from uuid import UUID

import msgspec

from planning.dispatch.fleet import date_of
from planning.network import sql
from planning.network.models import (
    FINISHED,
    Account,
    EventKind,
    Location,
    Request,
    RequestEvent,
    Status,
)
from planning.orders.timeline import Timeline
from planning.tables.cents import shares
from planning.tables.emissions import DETOUR
from planning.tables.globe import km_between

from . import ledger, sales
from .models import Charge, Kind
from .pricing import INCIDENTS, Job, Line, Part, Priced, Why, total
from .sales import Booked, Stay, Tariff

UNPLANNED = (Status.OPEN, Status.OFFERED)
SECOND_TRIPS = (EventKind.RESCHEDULED, EventKind.RETURNING)
OF_A_REQUEST = (
    *("pk", "parent", "is_split", "status", "origin", "destination", "created_at", "owner_name"),
    *("ready", "pickup_until", "deliver_from", "due", "delivery_windows", "skills"),
    *("delivered_at", "expected_delivery", "revenue", "customer", *ledger.LOADS),
)
OF_A_PLACE = "pk", "code", "name", "town", "postcode", "country", "latitude", "longitude"
OF_A_CHARGE = (
    *("pk", "order", "request", "kind", "cents", "grams", "is_default", "day", "earned_cents"),
)
KEPT = [
    field.attname
    for field in Account._meta.concrete_fields
    if field.name not in ("carrier", "created_at", "billed_cents", "billed_to")
]


class Depth(IntEnum):
    """How much of an order's account is worked out anew. Each includes those before it."""

    COSTS = 0
    INCIDENTS = 1
    PRICE = 2


def update(orders: Mapping[UUID, Depth]) -> None:
    tariff = Tariff()
    for ids in ledger.batches(orders):
        _Batch({pk: orders[pk] for pk in ids}, tariff).store()


class _Batch:
    def __init__(self, depths: dict[UUID, Depth], tariff: Tariff) -> None:
        self.tariff, self.depths = tariff, depths
        wholes = Request.objects.filter(pk__in=depths, parent=None).order_by()
        self.orders: list[Any] = list(wholes.values_list(*OF_A_REQUEST, named=True))
        self.legs: dict[UUID | None, list[Any]] = defaultdict(list)
        if split := [order.pk for order in self.orders if order.is_split]:
            legs = Request.objects.filter(parent__in=split).order_by()
            for leg in legs.values_list("pk", "parent", "status", named=True):
                self.legs[leg.parent].append(leg)
        self.ids = [*depths, *(leg.pk for legs in self.legs.values() for leg in legs)]
        stored = Account.objects.filter(request__in=self.ids).values(*KEPT)
        self.stored: dict[UUID, Any] = {row["request_id"]: row for row in stored}
        self.charges: dict[UUID, list[Any]] = defaultdict(list)
        charges = Charge.standing().filter(order__in=depths).order_by("pk")
        for charge in charges.values_list(*OF_A_CHARGE, named=True):
            self.charges[charge.order].append(charge)
        self.booked = self._as_booked()
        ends = {end for each in self.booked.values() for end in (each.origin, each.destination)}
        ends |= {end for order in self.orders for end in (order.origin, order.destination)}
        places = Location.objects.filter(pk__in=ends).order_by()
        self.places: dict[UUID, Any] = {
            p.pk: p for p in places.values_list(*OF_A_PLACE, named=True)
        }

    def _depth(self, order: Any) -> Depth:
        return self.depths[order.pk] if order.pk in self.stored else Depth.PRICE

    def _as_booked(self) -> dict[UUID, Booked]:
        """Once a second trip has rewritten an order, what was stored before that."""
        rewritten, found = set[UUID](), {}
        if any(self._depth(order) == Depth.PRICE for order in self.orders):
            events = RequestEvent.objects.filter(request__in=self.ids, kind__in=SECOND_TRIPS)
            rewritten = {
                parent or pk for pk, parent in events.values_list("request", "request__parent")
            }
        reported = [o for o in self.orders if self._depth(o) and o.status not in UNPLANNED]
        parts = [part.pk for order in reported for part in (order, *self.legs[order.pk])]
        on_desk = sales.stays_of(parts) if parts else {}
        for order in self.orders:
            facts = self.stored.get(order.pk, {}).get("facts")
            old = booked = msgspec.convert(facts, Booked) if facts else None
            if not booked or (self._depth(order) == Depth.PRICE and order.pk not in rewritten):
                origin = _first_origin(order) if order.pk in rewritten else order.origin
                day = sales.day_of(order, order.created_at)
                booked = Booked(day, origin, order.destination, sales.window_of(order))
            stays: dict[UUID, Stay | None] = dict(old.stays if old else {})
            for part in (order, *self.legs[order.pk]):
                stays |= on_desk.get(part.pk, {})
            known = {call: stay for call, stay in stays.items() if stay}
            found[order.pk] = msgspec.structs.replace(booked, stays=known)
        return found

    def _ends(self, order: Any) -> tuple[UUID, UUID]:
        """A location may have been deleted since a second trip left it unused."""
        booked = self.booked[order.pk]
        return (
            booked.origin if booked.origin in self.places else order.origin,
            booked.destination if booked.destination in self.places else order.destination,
        )

    @cached_property
    def road_km(self) -> Mapping[tuple[UUID, UUID], Any]:
        if not self.tariff.cards.uses_distance:
            return {}
        anew = (o for o in self.orders if self._depth(o) == Depth.PRICE and o.revenue is None)
        pairs = set(map(self._ends, anew))
        return sales.road_km(pairs, sales.rows_by_id({end for pair in pairs for end in pair}))

    @cached_property
    def timelines(self) -> Mapping[UUID, Timeline]:
        """Of those that have failed or come back."""
        kinds = EventKind.RETURNED, EventKind.ATTEMPT_FAILED
        events = RequestEvent.objects.filter(kind__in=kinds, request__in=self.ids)
        return Timeline.of_each(Request.objects.filter(pk__in=events.values("request")))

    def store(self) -> None:
        rows, earnings = [], list[dict[str, Any]]()
        for order in self.orders:
            charges, legs = self.charges[order.pk], self.legs[order.pk]
            costs = [charge for charge in charges if charge.kind != Kind.INCOME]
            row = self._account(order, charges, _sums(legs or [order], costs))
            rows.append(row)
            for leg in legs:
                own = [charge for charge in costs if charge.request == leg.pk]
                rows.append(_BLANK | {"request_id": leg.pk, **_sums([leg], own)})
            earnings += _earnings(costs, row)
        new, changed = [], []
        for row in rows:
            if old := self.stored.get(row["request_id"]):
                changed += [row | {"id": old["id"]}] * (row | {"id": old["id"]} != old)
            else:
                new.append(row)
        sql.insert(Account, new)
        sql.update(Account, changed)
        sql.update(Charge, earnings)

    def _account(self, order: Any, charges: Sequence[Any], sums: dict[str, Any]) -> dict[str, Any]:
        (lines, why_not), is_cancelled = (
            self._price(order, charges),
            order.status == Status.CANCELLED,
        )
        price = total(lines) if lines else None
        if is_cancelled:
            price, why_not = total(line for line in lines if line.part in INCIDENTS), ""
        counts = bool(charges or (is_cancelled and price)) or order.status not in (
            *UNPLANNED,
            Status.CANCELLED,
        )
        day = self._day(order, charges) if counts else None
        origin, destination = (self.places[end] for end in self._ends(order))
        km = km_between(origin, destination) * DETOUR
        return (
            _BLANK
            | sums
            | {
                "request_id": order.pk,
                "price_cents": price if counts or not is_cancelled else None,
                "working": msgspec.to_builtins(list(lines)),
                "why_unpriced": str(why_not),
                "facts": list(msgspec.to_builtins(self.booked[order.pk])),
                "day": day,
                "week": day and day - timedelta(days=day.weekday()),
                "ended_on": day if order.status in FINISHED else None,
                "customer": order.owner_name or self.tariff.customer(order.customer)[0],
                "lane": " → ".join(p.town or p.name or p.code for p in (origin, destination)),
                "tonne_km": round(float(order.weight_kg) * km / 1000, 3)
                if order.weight_kg
                else None,
            }
        )

    def _price(self, order: Any, charges: Sequence[Any]) -> Priced:
        if order.owner_name:
            paid = [Line(Part.SETTLED, c.cents) for c in charges if c.kind == Kind.INCOME]
            return Priced(paid, "" if paid else Why.PARTNERS)
        depth, booked, ends = self._depth(order), self.booked[order.pk], self._ends(order)

        def job() -> Job:
            places = map(self.places.__getitem__, ends)
            return self.tariff.job(order, booked.day, booked.window_minutes, *places)

        if depth == Depth.PRICE:
            km = self.road_km.get(ends) if order.revenue is None else None
            lines, why_not = self.tariff.price(order, replace(job(), km=km))
        else:
            stored = self.stored[order.pk]
            lines, why_not = msgspec.convert(stored["working"], list[Line]), stored["why_unpriced"]
        if depth >= Depth.INCIDENTS and any(line.part == Part.FREIGHT for line in lines):
            lines = [line for line in lines if line.part not in INCIDENTS]
            timelines, stays = self._timelines_of(order), booked.stays.values()
            if timelines or stays:
                lines += list(self.tariff.incidents(job(), lines, timelines, stays))
        return Priced(lines, why_not)

    def _timelines_of(self, order: Any) -> list[Timeline]:
        parts = order, *self.legs[order.pk]
        return [self.timelines[part.pk] for part in parts if part.pk in self.timelines]

    def _day(self, order: Any, charges: Sequence[Any]) -> date:
        """On which it ended, or is expected to."""
        if order.status == Status.DELIVERED and order.delivered_at:
            return date_of(order.delivered_at)
        if order.status in (Status.RETURNED, Status.CANCELLED):
            endings = EventKind.RETURNED, EventKind.ATTEMPT_FAILED
            if last := [e.at for own in self._timelines_of(order) if (e := own.last(*endings))]:
                return date_of(max(last))
        if at := order.expected_delivery or order.due:
            return date_of(at)
        return max((charge.day for charge in charges), default=self.booked[order.pk].day)


_BLANK = {name: getattr(Account(), name) for name in KEPT if name != "id"}


def _first_origin(order: Any) -> UUID:
    """For an order that had its second trip before it had an account."""
    events = RequestEvent.objects.filter(request=order.pk, kind__in=SECOND_TRIPS)
    code = next(filter(None, (event.details.before.get("origin") for event in events)), None)
    found: UUID | None = Location.objects.filter(code=code).values_list("pk", flat=True).first()
    return found or order.origin


def _sums(parts: Collection[Any], costs: Sequence[Any]) -> dict[str, Any]:
    """Unknown until each part is on a plan that has posted, and so long as any charge is."""
    posted = {charge.request for charge in costs if charge.kind != Kind.SETTLEMENT}
    is_whole = bool(costs) and all(
        part.status == Status.CANCELLED or (part.status not in UNPLANNED and part.pk in posted)
        for part in parts
    )
    cents, grams = [charge.cents for charge in costs], [charge.grams for charge in costs]
    return {
        "cost_cents": sum(cents) if is_whole and None not in cents else None,
        "co2e_grams": sum(grams) if is_whole and None not in grams else None,
        "is_expected": any(charge.kind == Kind.EXPECTED for charge in costs),
        "has_default": any(charge.is_default and charge.grams for charge in costs),
    }


def _earnings(costs: Sequence[Any], account: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """A vehicle earns the part of an order's price that it has of the order's cost."""
    parts: Mapping[UUID, int] = {}
    if account["price_cents"] is not None and account["cost_cents"] is not None:
        parts = shares(account["price_cents"], {charge.pk: charge.cents for charge in costs})
    for charge in costs:
        if parts.get(charge.pk) != charge.earned_cents:
            yield {"id": charge.pk, "earned_cents": parts.get(charge.pk)}
