"""Starting a run for options: for an open order, or for a booked one from where it is."""

from datetime import datetime, timedelta
from uuid import uuid4

import msgspec
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.network.models import Location, Request, Service, Status
from planning.orders.assignment import planner_of, waiting_for
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.globe import km_between

from . import agreements, inquiries
from .inputs import PLANNER_KEY, Asked, DepartureKey
from .models import Shipment, Side
from .queries import Query

MAX_SUGGESTIONS = 300
LONGEST_JOURNEY = timedelta(days=90)
# Freight that can no longer be on time is planned to arrive within this instead.
SECOND_DEADLINE = timedelta(days=3)


def likely_requests() -> list[Request]:
    """Open orders that start where a service or a partner does, the longest journeys first."""
    starts = Q(origin__in=Service.objects.values("origin")) | Q(
        origin__in=Side.own().values("location")
    )
    waiting = waiting_for(PLANNER_KEY).filter(starts, due__gt=timezone.now())
    found = list(
        waiting.select_related("origin", "destination").order_by("due", "reference")[
            :MAX_SUGGESTIONS
        ]
    )
    return sorted(found, key=lambda request: -km_between(request.origin, request.destination))


def options_for(request: Request, by: User, late_cost: float | None = None) -> Run:
    if request.status != Status.OPEN:
        raise Refused(f"Order {request} is {request.get_status_display().lower()}, not open.")
    if (other := planner_of(request)) not in ("", PLANNER_KEY):
        raise Refused(f"Order {request} is meant for {other}. Change its planner first.")
    if request.due is None:
        raise Refused(f"Order {request} has no due time, so there is nothing to be on time for.")
    now = timezone.now().replace(microsecond=0)
    # With its deadline past, what could have been done is shown as a what-if.
    ready = (request.ready or now) if request.due < now else max(request.ready or now, now)
    if request.due < ready:
        raise Refused(f"Order {request} has no ready time, and its deadline has passed.")
    if request.due - ready > LONGEST_JOURNEY:
        raise Refused(f"A journey may take {LONGEST_JOURNEY.days} days at most, from ready to due.")
    query = _query(request, request.origin, ready, request.due)
    asked = Asked(uuid4(), request.to_row(), query, current_carrier().currency, late_cost)
    return _start(asked, request.origin, by)


def replan(
    shipment: Shipment,
    place: Location,
    ready: datetime,
    by: User | None,
    is_past_hope: bool = False,
) -> None:
    """Makes earlier options out of date. The caller saves the order."""
    request, ready = shipment.request, max(ready, timezone.now().replace(microsecond=0))
    is_in_time = request.due and ready < request.due and not is_past_hope
    due = (
        request.due
        if request.due and is_in_time
        else max(ready, request.due or ready) + SECOND_DEADLINE
    )
    shipment.revision += 1
    asked = Asked(
        uuid4(),
        request.to_row(),
        _query(request, place, ready, due),
        current_carrier().currency,
        shipment.late_cost,
        msgspec.convert(shipment.cancelled_departures, tuple[DepartureKey, ...]),
        shipment.pk,
        shipment.revision,
        is_forecast=place != shipment.place,
    )
    try:
        shipment.run_id = _start(asked, place, by).pk
    except Refused:  # Too many runs are waiting, which must not hold up the report.
        shipment.run_id = None


def _query(request: Request, place: Location, ready: datetime, due: datetime) -> Query:
    return Query(place.code, request.destination.code, ready, due, float(request.weight_kg or 0))


@transaction.atomic
def _start(asked: Asked, place: Location, by: User | None) -> Run:
    title = f"Options for {asked.request.reference} from {place.label}"
    if not agreements.in_force():
        return runs.start(PLANNER_KEY, title, asked, 0, by)
    run = runs.prepare(PLANNER_KEY, title, asked, 0, by, phase="Asking your partners")
    inquiries.open_inquiry(asked.inquiry_id, run.pk)
    return run
