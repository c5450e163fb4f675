"""The board's stops follow the orders' events, wherever those were reported."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from planning.fleet.models import Booking
from planning.fleet.outlook import ENDS_A_STOP
from planning.network.models import EventKind as Kind
from planning.network.models import Fulfilment, Request, Status
from planning.orders import commitments, reports
from planning.orders.timeline import Timeline
from planning.scheduled.space import ENDS_THE_PLAN
from planning.solvers.routing.plan import Action

from . import tours
from .models import Call, Order, Tour


def follow_requests(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    calls, now = Call.objects.filter(request__in=requests, is_of_past_attempt=False), timezone.now()
    if kind in ENDS_THE_PLAN:
        Order.objects.filter(request__in=requests).update(is_cancelled=True)
    if kind == Kind.CORRECTED:
        _reopen_those_with_no_stops(requests)
    if kind not in (*ENDS_THE_PLAN, *ENDS_A_STOP, Kind.CORRECTED):
        return
    if not (found := list(calls.order_by().values_list("tour", "request"))):
        return
    concerned, on_tours = map(set, zip(*found, strict=True))
    if kind in ENDS_THE_PLAN:
        tours.drop(calls.filter(completed_at=None), now)
        calls.update(is_of_past_attempt=True)
    else:
        for request in Request.objects.filter(pk__in=on_tours):
            if kind == Kind.CORRECTED:
                _follow_correction(request, now)
            tours.follow_status(request)
    these = Tour.objects.filter(pk__in=concerned)
    tours.book_vehicles(these, now)
    if kind in ENDS_THE_PLAN:
        tours.remove_unused(these)


def _reopen_those_with_no_stops(requests: QuerySet[Request]) -> None:
    """A failed pickup takes the delivery off the tour, and a shift's end clears what was done."""
    for request in requests.filter(
        status=Status.PLANNED, fulfilment=Fulfilment.OWN_FLEET, failed=""
    ):
        bookings = Booking.objects.filter(commitment__in=[request.commitment])
        units = (f"{b.vehicle} #{b.number}" for b in bookings.select_related("vehicle"))
        is_on_a_route = request.vehicle in units
        calls = Call.objects.filter(request=request, is_of_past_attempt=False)
        if not is_on_a_route and calls.count() < len(Action):
            calls.delete()
            commitments.reopen(reports.only(request))


def _follow_correction(request: Request, now: datetime) -> None:
    timeline = Timeline.of(request)
    calls = list(Call.objects.filter(request=request, is_of_past_attempt=False))
    for call in calls:
        arrived, ended = tours.reports_of(call, timeline)
        if ended is None:
            call.completed_at, call.site, call.has_failed = None, None, False
        elif ended.corrections:
            call.completed_at = ended.at
        call.arrived_at = arrived.at if arrived else call.completed_at
        if call.arrived_at and call.completed_at:
            call.completed_at = max(call.arrived_at, call.completed_at)
        call.save()
    tours.retrace(calls[0].tour, now)
