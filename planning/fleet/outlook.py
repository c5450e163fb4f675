"""When a plan expects each order to be picked up and delivered."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from planning.network.models import IN_HAND, EventKind, Request
from planning.orders import lifecycle
from planning.orders.lifecycle import Outlook
from planning.orders.timeline import Timeline
from planning.runs.models import Run
from planning.solvers.routing.plan import Action
from planning.tables.requests import Planning

from .models import Booking
from .results import PlannedRoute, RoutePlan

ENDS_A_STOP = (
    EventKind.PICKED_UP,
    EventKind.DELIVERED,
    EventKind.RETURNED,
    EventKind.ATTEMPT_FAILED,
)


def outlooks_of(plan: RoutePlan) -> dict[str, Outlook]:
    return {ref: outlook for route in plan.routes for ref, outlook in _along(route, {})}


def follow_requests(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    """A late report moves the later stops of its route, until the board takes that route over."""
    if kind not in (*ENDS_A_STOP, EventKind.CORRECTED):
        return
    references = set(requests.values_list("reference", flat=True))
    bookings = Booking.objects.filter(commitment__in=requests.values("commitment"))
    for run in Run.objects.filter(
        planner_key=Planning.ROUTES, pk__in=bookings.values("commitment")
    ):
        booked = set(bookings.filter(commitment=run.pk).values_list("number", "start"))
        for route in run.typed_result.routes:
            if (route.number, route.departure) in booked and references & set(route.references):
                _update(
                    route, Request.objects.filter(commitment=run.pk, reference__in=route.references)
                )


def _update(route: PlannedRoute, held: QuerySet[Request]) -> None:
    timelines, reported = Timeline.of_each(held), {}
    for request in held:
        for entry in timelines[request.pk].present_attempt:
            if entry.kind in ENDS_A_STOP:
                is_pickup = (
                    entry.kind == EventKind.PICKED_UP or entry.details.action == Action.PICKUP
                )
                reported[request.reference, Action.PICKUP if is_pickup else Action.DELIVERY] = (
                    entry.at
                )
    times, outlooks = dict(_along(route, reported)), {}
    for request in held.filter(status__in=IN_HAND):
        has_no_stop = request.failed or (request.reference, Action.DELIVERY) in reported
        outlook = times[request.reference]._replace(vehicle=request.vehicle)
        outlooks[request.pk] = outlook._replace(expected_delivery=None) if has_no_stop else outlook
    lifecycle.expect(outlooks)


def _along(route: PlannedRoute, reported: Mapping[Any, datetime]) -> Iterator[tuple[str, Outlook]]:
    """A delay goes on to the next stop, less the time that the vehicle would have waited there."""
    delay, pickups = timedelta(0), {}
    for stop in route.stops:
        delay = max(timedelta(0), delay - (stop.start - stop.arrival))
        if stop.action == Action.PICKUP:
            pickups[stop.reference] = stop.start + delay
        else:
            yield (
                stop.reference,
                Outlook(route.name, pickups.get(stop.reference), stop.start + delay),
            )
        if at := reported.get((stop.reference, stop.action)):
            delay = max(timedelta(0), at - stop.start)
