"""The legs that ride on a departure: booking them, and following what happens to it."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from planning.carriers.errors import Refused, listed
from planning.formats import moment
from planning.network import sql
from planning.network.editing import places_of
from planning.network.models import IN_HAND, Fulfilment, Leg, Request, Setback, Status
from planning.network.models import EventKind as Kind
from planning.orders import consignments, lifecycle
from planning.orders.lifecycle import Hold, Outlook
from planning.orders.timeline import Timeline
from planning.runs.models import Run
from planning.scheduled import space
from planning.scheduled.movements import Change, booked_on
from planning.tables.departures import DepartureState

from . import connections, repairs
from .engine.task import HubPlan, Loaded, Trunk
from .inputs import PLANNER_KEY


def book(plan: HubPlan, commitment: UUID) -> None:
    """For a caller that holds the lock, and has stored the legs."""
    states, rows, loads, outlooks = _with_room(plan.departures), plan.legs, [], {}
    references = [reference for load in plan.departures for reference in load.legs]
    legs = Request.objects.filter(reference__in=sql.among(references))
    ids = dict(legs.values_list("reference", "pk"))
    for load, state in zip(plan.departures, states, strict=True):
        for row in map(rows.__getitem__, load.legs):
            size = row.weight_kg or Decimal(0), row.volume_m3 or Decimal(0)
            loads.append(space.Load(ids[row.reference], *size, [state]))
            trunk = load.trunk
            outlooks[row.reference] = Outlook(trunk.service, trunk.departs, trunk.arrives)
    space.book(loads, legs, PLANNER_KEY)
    hold = Hold(commitment, Fulfilment.SCHEDULED)
    lifecycle.record(legs, Kind.PLANNED, hold=hold, outlooks=outlooks)


def _with_room(loads: Sequence[Loaded]) -> list[DepartureState]:
    if not loads:
        return []
    times = [time for load in loads for time in (load.trunk.scheduled, load.trunk.departs)]
    present = {m.key: m for m in space.movements_between(min(times), max(times), places_of())}
    if failing := [each.trunk for each in loads if not _takes(present.get(each.trunk.key), each)]:
        names = listed((f"{t.service} on {moment(t.scheduled)}" for t in failing), most=5)
        raise Refused(f"These departures have changed or filled up since: {names}. Plan again.")
    return [present[load.trunk.key] for load in loads]


def _takes(state: DepartureState | None, load: Loaded) -> bool:
    if state is None or not state.has_room_for(load.weight_kg, load.volume_m3):
        return False
    room = {name: getattr(load.trunk, name) for name in ("free_kg", "free_m3", "booked_kg")}
    return replace(Trunk.of(state), **room) == load.trunk


def follow_requests(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    space.follow(kind, requests, PLANNER_KEY)


def follow_movements(changes: Sequence[Change], **_: Any) -> Run | None:
    """Answers with the repair, if an order on those departures needs one."""
    booked = booked_on(change.movement for change in changes).exclude(parent=None)
    wholes = set(booked.values_list("parent", flat=True))
    bookings = space.legs_of(booked.filter(status__in=IN_HAND), PLANNER_KEY)
    barred = {pk: why for change in changes for pk, why in change.left_behind.items()}
    lost = list(bookings.filter(request__in=barred).select_related("request__origin"))
    with consignments.as_one():
        _leave_behind(lost, barred)
        found = ((each.request_id, each.movement) for each in bookings.select_related("movement"))
        lifecycle.expect({pk: Outlook(m.service, m.departs, m.arrives) for pk, m in found})
    is_cut = Request.objects.filter(parent__in=wholes, setback__in=repairs.NEEDS_REPAIR).exists()
    return repairs.pending() if is_cut else None


def _leave_behind(bookings: list[Leg], why: dict[UUID, Setback]) -> None:
    """What was scanned onto the departure comes off it again."""
    legs = [booking.request for booking in bookings]
    loaded = Request.objects.filter(pk__in=[leg.pk for leg in legs], status=Status.UNDER_WAY)
    if scans := [e for own in Timeline.of_each(loaded).values() for e in own.present_attempt]:
        lifecycle.correct(scans, None)
    space.free(bookings)
    connections.flag({leg: why[leg.pk] for leg in legs})
    lifecycle.expect({leg.pk: Outlook(leg.vehicle) for leg in legs})
