"""Whether each leg will be at its hub in time, and what follows if it is not.

A departure does not wait. A vehicle does, for a while, and its later stops move with that.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from planning.dispatch import tours
from planning.dispatch.fleet import Unit, units_of
from planning.dispatch.forecast import latest
from planning.dispatch.models import Board, Call, Event, Tour
from planning.express import disruptions
from planning.network import sql
from planning.network.models import Details, Fulfilment, Hub, Leg, Request, Setback, Status
from planning.network.models import EventKind as Kind
from planning.orders import lifecycle
from planning.orders.leg_windows import Chain, free_after, to_the_minute
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.solvers.routing.plan import Action
from planning.tables.requests import Planning

from . import repairs
from .inputs import PLANNER_KEY

LONGEST_WAIT = timedelta(hours=6)
WAITING = (Setback.WAITS, Setback.HOLDS_UP)
AHEAD = (Status.PLANNED, Status.SUBCONTRACTED)
ROUNDING = timedelta(seconds=1)


def follow_legs(chains: Sequence[Chain], **_: Any) -> None:
    review = _Review(chains)
    before = {leg: leg.setback for legs in chains for leg in legs}
    for legs in chains:
        for feeder, leg in zip([None, *legs], legs, strict=False):
            leg.setback = review.setback_of(leg, feeder)
    _make_wait(review.ready)
    _find_held_up([leg for leg in before if leg.setback == Setback.WAITS])
    flag({leg: leg.setback for leg, old in before.items() if leg.setback != old})
    if any(map(repairs.is_cut, chains)) or set(before.values()) & set(repairs.NEEDS_REPAIR):
        repairs.keep_proposing()


def flag(setbacks: Mapping[Request, str]) -> None:
    """The timeline tells of an order's first broken connection, and not of each after it."""
    sql.update(Request, [{"id": leg.pk, "setback": why} for leg, why in setbacks.items()])
    alike = defaultdict(list)
    for leg, why in setbacks.items():
        if why not in ("", Setback.NO_FEEDER):
            alike[why, leg.vehicle, leg.origin].append(leg.pk)
    for (why, vehicle, place), ids in alike.items():
        kind = Kind.DELAYED if why == Setback.WAITS else Kind.STRANDED
        details = Details(vehicle=vehicle, reason=why)
        lifecycle.record(Request.objects.filter(pk__in=ids), kind, place=place, details=details)


class _Review:
    def __init__(self, chains: Sequence[Chain]) -> None:
        self.ready: dict[Request, datetime] = {}  # Of the legs whose carrier has to know.
        self._transfers = Hub.transfers()
        ahead = [leg for legs in chains for leg in legs if leg.status in AHEAD]
        riding = [leg.pk for leg in ahead if leg.planner == Planning.HUBS]
        bookings = Leg.objects.filter(request__in=riding, planner=PLANNER_KEY)
        self._movements = {b.request_id: b.movement for b in bookings.select_related("movement")}

    def setback_of(self, leg: Request, feeder: Request | None) -> str:
        if leg.status not in AHEAD or leg.failed:
            return ""
        if leg.planner == Planning.HUBS:
            if not (movement := self._movements.get(leg.pk)):
                return leg.setback or Setback.NO_SPACE
            if movement.is_reported:
                return Setback.MISSED
        if feeder is None:
            return ""
        if (free := free_after(feeder, self._transfers)) is None:
            return Setback.NO_FEEDER
        leaves = leg.ready if leg.planner == Planning.ROUTES else leg.expected_pickup
        if (
            not leg.setback
            and leaves
            and (free <= leaves + ROUNDING or self._is_unheard_of(feeder))
        ):
            return ""
        if leg.planner == Planning.ROUTES:
            return self._by_road(leg, free)
        if not leg.expected_pickup or free <= leg.expected_pickup + ROUNDING:
            return ""
        if leg.planner == Planning.EXPRESS:  # It looks for another route itself.
            self._set_ready(leg, free)
            return ""
        return Setback.MISSED

    def _by_road(self, leg: Request, free: datetime) -> str:
        if leg.status == Status.SUBCONTRACTED:  # All that we know of its times is its window.
            self._set_ready(leg, latest(free, leg.ready))
            return Setback.WAITS if leg.setback in WAITING or leg in self.ready else ""
        planned = _planned_pickup(leg) or free
        if free - planned > LONGEST_WAIT:
            self._set_ready(leg, planned)
            return Setback.MISSED
        self._set_ready(leg, free)
        return Setback.WAITS if free > planned + ROUNDING else ""

    def _is_unheard_of(self, feeder: Request) -> bool:
        """Not every driver reports, so an overdue pickup of such a one may well have been made."""
        return feeder.pk in self._on_silent_tours and clock.has_left(_planned_pickup(feeder))

    @cached_property
    def _on_silent_tours(self) -> set[UUID]:
        """A scan at a hub is no word from the driver."""
        collected = Call.objects.exclude(request__picked_up_at=None)
        collected = collected.exclude(request__origin__in=list(self._transfers))
        troubled = Event.objects.filter(before__isnull=False, undone_at=None).exclude(tour=None)
        silent = Call.objects.filter(completed_at=None, request__status=Status.PLANNED)
        silent = silent.exclude(tour__in=collected.values("tour"))
        return set(
            silent.exclude(tour__in=troubled.values("tour")).values_list("request", flat=True)
        )

    def _set_ready(self, leg: Request, time: datetime) -> None:
        if (ready := to_the_minute(time - ROUNDING, 1)) and ready != leg.ready:
            self.ready[leg] = ready


def _planned_pickup(leg: Request) -> datetime | None:
    entry = Timeline.of(leg).last(Kind.PLANNED, Kind.REPLANNED)
    return entry.details.expected_pickup if entry else None


def _make_wait(ready: Mapping[Request, datetime]) -> None:
    if not ready:
        return
    now, driven = clock.now(), [leg for leg in ready if leg.fulfilment == Fulfilment.OWN_FLEET]
    repairs.put_on_desk(driven)
    sql.update(Request, [{"id": leg.pk, "ready": time} for leg, time in ready.items()])
    legs, calls, opening = {leg.pk: leg for leg in driven}, _pickups(driven), []
    for pk, request, opens in calls.values_list("pk", "request", "opens_at"):
        leg = legs[request]
        # It may wait for something else as well, such as the hub's opening hours.
        other = opens if opens and leg.ready and opens > leg.ready else None
        opening.append({"id": pk, "opens_at": latest(ready[leg], other)})
    sql.update(Call, opening)
    for leg, time in ready.items():
        leg.ready = time
    tours.book_vehicles(Tour.objects.filter(pk__in=calls.values("tour")), now)
    Board.mark_changed()
    if by_express := [leg.pk for leg in ready if leg.planner == Planning.EXPRESS]:
        disruptions.review(Request.objects.filter(pk__in=by_express), now)


def _find_held_up(waiting: Collection[Request]) -> None:
    """Of the legs for which a carrier waits: those for which it then breaks a promise."""
    if not waiting:
        return
    calls = _pickups(waiting)
    units = units_of(Tour.objects.filter(pk__in=calls.values("tour")), clock.now())
    late = set(
        calls.filter(tour__in=[u.tour for u in units if _is_late(u)]).values_list(
            "request", flat=True
        )
    )
    for leg in waiting:
        if leg.pk in late or (leg.ready and leg.due and leg.due <= leg.ready):
            leg.setback = Setback.HOLDS_UP


def _pickups(legs: Collection[Request]) -> QuerySet[Call]:
    return Call.objects.filter(request__in=legs, action=Action.PICKUP, completed_at=None)


def _is_late(unit: Unit) -> bool:
    end, back = unit.shift and unit.shift.end, unit.back_at
    return any(stop.lateness > ROUNDING for stop in unit.to_do) or bool(
        end and back and back > end + ROUNDING
    )
