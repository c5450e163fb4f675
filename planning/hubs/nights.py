"""A night at a hub, from noon to noon: what comes in, what goes out, and what is missing."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Min, Q

from planning.network.models import CUT_OFF, Hub, Leg, Movement, Request, Status
from planning.orders import wording
from planning.orders.consignments import BEGUN, chains_of
from planning.orders.leg_windows import arrival
from planning.runs import clock
from planning.tables.times import on_day

NOON, DAY = time(12), timedelta(days=1)
DAWN = timedelta(hours=18)  # After noon. What comes later and stays on belongs to the next night.
LONGEST_STAY = timedelta(days=14)


@dataclass(frozen=True, slots=True)
class Stay:
    """An order at the hub. One that starts or ends there has only one of the two legs."""

    whole: Request
    inbound: Request | None
    outbound: Request | None

    @property
    def arrives(self) -> datetime | None:
        return arrival(self.inbound) if self.inbound else None

    @property
    def leaves(self) -> datetime | None:
        leg = self.outbound
        if leg is None or leg.setback in CUT_OFF:
            return None
        return (
            leg.picked_up_at or leg.expected_pickup or (leg.delivered_at if self.has_left else None)
        )

    @property
    def has_come(self) -> bool:
        return self.inbound is None or self.inbound.status == Status.DELIVERED

    @property
    def has_left(self) -> bool:
        return bool(self.outbound and self.outbound.status in BEGUN)

    @property
    def is_missing(self) -> bool:
        """It should be here by now, or nobody knows when it will be."""
        is_planned = self.inbound and self.inbound.status != Status.OPEN
        return (
            bool(is_planned)
            and not self.has_come
            and (not self.arrives or clock.has_left(self.arrives))
        )

    @property
    def trouble(self) -> str:
        if self.inbound and self.inbound.failed:
            return f"Its {self.inbound.failed} has failed"
        legs = filter(None, (self.inbound, self.outbound))
        return next(filter(None, map(wording.of_setback, legs)), "")

    def overlaps(self, begins: datetime) -> bool:
        leaves, now = self.leaves, clock.now()
        arrives = self.arrives or (self.inbound and self.inbound.due) or leaves or now
        ends = leaves or arrives
        if not (self.has_left if self.outbound else self.has_come):
            ends = max(ends, now)
        return ends >= begins and (arrives < begins + DAWN or (leaves or arrives) < begins + DAY)


class Load(NamedTuple):
    """What one vehicle or departure brings or takes."""

    carrier: str  # Empty for what is on no plan.
    movement: Movement | None
    at: datetime | None
    stays: list[Stay]
    done: int

    @property
    def key(self) -> str:
        """By which a scan names it."""
        return str(self.movement.pk) if self.movement else self.carrier


class Night:
    def __init__(self, hub: Hub, day: date | None = None) -> None:
        self.hub, self.day = hub, day or _next_with_work(hub)
        self.begins = on_day(self.day, NOON, hub.location.zone)

    @cached_property
    def stays(self) -> list[Stay]:
        here = self.hub.location_id
        legs = Request.objects.filter(Q(origin=here) | Q(destination=here), parent__isnull=False)
        is_near = Q(delivered_at__range=(self.begins, self.begins + LONGEST_STAY))
        is_ahead = Q(
            status__in=(Status.OPEN, Status.PLANNED, Status.SUBCONTRACTED, Status.UNDER_WAY)
        )
        parents = legs.filter(is_near | is_ahead).values("parent")
        chains, stays = chains_of(parents), []
        for whole in Request.with_places().filter(pk__in=parents).order_by("reference"):
            own = chains.get(whole.pk, [])
            inbound = next((leg for leg in own if leg.destination_id == here), None)
            outbound = next((leg for leg in own if leg.origin_id == here), None)
            stays.append(Stay(whole, inbound, outbound))
        return [stay for stay in stays if stay.overlaps(self.begins)]

    @property
    def expected(self) -> list[Stay]:
        return [stay for stay in self.stays if stay.inbound]

    @property
    def come(self) -> list[Stay]:
        return [stay for stay in self.expected if stay.has_come]

    @property
    def missing(self) -> list[Stay]:
        return [stay for stay in self.stays if stay.is_missing]

    @property
    def on_the_dock(self) -> list[Stay]:
        return [stay for stay in self.come if stay.outbound and not stay.has_left]

    @cached_property
    def incoming(self) -> list[Load]:
        return self._loads((s, s.inbound, s.arrives, s.has_come) for s in self.stays)

    @cached_property
    def outgoing(self) -> list[Load]:
        return self._loads((s, s.outbound, s.leaves, s.has_left) for s in self.stays)

    def _loads(
        self, parts: Iterable[tuple[Stay, Request | None, datetime | None, bool]]
    ) -> list[Load]:
        groups: dict[tuple[str, Movement | None], list[Any]] = defaultdict(list)
        for stay, leg, at, is_done in parts:
            if leg and leg.setback in CUT_OFF:
                groups["", None].append((stay, None, is_done))
            elif leg:
                groups[carrier_of(leg), self._movements.get(leg.pk)].append((stay, at, is_done))
        loads = []
        for (carrier, movement), own in groups.items():
            stays, times, done = zip(*own, strict=True)
            at = min(filter(None, times), default=None)
            if movement:
                at = movement.departs if movement.origin == self.hub.location else movement.arrives
            loads.append(Load(carrier, movement, at, list(stays), sum(done)))
        return sorted(loads, key=lambda load: (load.at or self.begins - LONGEST_STAY, load.carrier))

    @cached_property
    def _movements(self) -> dict[Any, Movement]:
        legs = (leg for stay in self.stays for leg in (stay.inbound, stay.outbound) if leg)
        return movements_at(self.hub, legs)


def carrier_of(leg: Request) -> str:
    return leg.vehicle or leg.get_fulfilment_display()


def movements_at(hub: Hub, legs: Iterable[Request]) -> dict[Any, Movement]:
    """By the leg's id: the departure on which it leaves or reaches the hub."""
    is_here = Q(movement__origin=hub.location_id) | Q(movement__destination=hub.location_id)
    bookings = Leg.objects.filter(is_here, request__in=[leg.pk for leg in legs]).exclude(planner="")
    pairs = list(bookings.values_list("request", "movement"))
    movements = Movement.objects.select_related("origin", "destination").in_bulk(
        {m for _, m in pairs}
    )
    return {request: movements[movement] for request, movement in pairs}


def _next_with_work(hub: Hub) -> date:
    """The present night, or else the first for which anything is still to leave."""
    now, zone = clock.now(), hub.location.zone
    waiting = Request.objects.filter(origin=hub.location_id, status=Status.PLANNED).exclude(
        parent=None
    )
    first = waiting.aggregate(first=Min("expected_pickup"))["first"] or now
    local: datetime = max(now, first).astimezone(zone)
    return local.date() - DAY * (local.time() < NOON)
