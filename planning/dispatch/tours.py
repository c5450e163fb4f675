"""Keeping the tours in step with accepted plans, the requests' statuses and the vehicles' time."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from itertools import groupby
from uuid import UUID

from django.db.models import F, Max, Q
from django.utils import timezone

from planning.network import lifecycle
from planning.network.lifecycle import Outlook
from planning.network.models import FINISHED, IN_HAND, EventKind, Location, Request, Status
from planning.network.timeline import Entry, Timeline
from planning.routes.fleet import reserve
from planning.routes.models import Booking
from planning.routes.planner import PLANNER as ROUTES
from planning.routes.results import PlannedRoute
from planning.runs.models import Run
from planning.solvers.routing.plan import Action

from . import hours
from .fleet import Unit, today_bounds, units
from .models import Call, Tour

# A vehicle that loses its next stop waits so long for a new plan.
PAUSE = timedelta(minutes=5)


def bring_up_to_date(now: datetime) -> None:
    is_held = Q(request__status__in=IN_HAND, request__commitment=F("commitment"))
    drop(Call.objects.filter(completed_at=None).exclude(is_held), now)
    _clear_past_shifts(now)
    _adopt_accepted_routes(now)
    book_vehicles(now)


def drop(calls: Iterable[Call], now: datetime) -> None:
    for call in calls:
        tour = call.tour
        if call == tour.calls.filter(completed_at=None).first():
            tour.free_at = max(tour.free_at, now + PAUSE)
            tour.place = call.place if call.arrived_at else tour.place
            tour.save()
        call.delete()


def append(tour: Tour, route: PlannedRoute, requests: Mapping[str, Request]) -> None:
    """The route's stops, as far as they are of `requests`, after those that the tour has."""
    tour.way_home = route.arrival - route.stops[-1].departure
    tour.driving_home = route.driving and route.driving - route.stops[-1].driving
    tour.save()
    position = tour.calls.aggregate(last=Max("position", default=0))["last"]
    calls: list[Call] = []
    left, km, driving, last = route.departure, 0.0, timedelta(0), len(route.stops) - 1
    for at, stop in enumerate(route.stops):
        if (request := requests.get(stop.reference)) and request.commitment:
            opens = request.ready if stop.action == Action.PICKUP else request.deliver_from
            call = Call(
                carrier_id=tour.carrier_id,
                tour=tour,
                position=position + len(calls) + 1,
                request=request,
                commitment=request.commitment,
                action=stop.action,
                leaves_from=None if calls else left,
                drive=stop.arrival - left,
                opens_at=stop.start if stop.start > stop.arrival else opens,
                service=stop.departure - stop.start,
                km=stop.km - km,
                driving=stop.driving - driving,
                unrested=stop.unrested,
                has_break=any(not pause.is_rest for pause in route.pauses_before(at)),
                has_night=any(min(p.before, last) == at and p.off_duty for p in route.pauses),
            )
            calls.append(call)
        left, km, driving = stop.departure, stop.km, stop.driving
    Call.objects.bulk_create(calls)


def complete(call: Call, at: datetime) -> None:
    call.arrived_at = min(call.arrived_at or at, at)
    call.completed_at, call.site = at, call.place
    call.save()
    # Should a later stop have been reported first, that is where the vehicle is.
    if not call.tour.calls.filter(completed_at__gt=at).exists():
        Tour.objects.filter(pk=call.tour_id).update(place=call.place, free_at=at)
    put_in_order(call.tour)


def put_in_order(tour: Tour) -> None:
    """As driven, which may differ from the plan: what is done, what is begun, and the rest."""
    calls = tour.calls.order_by(
        F("completed_at").asc(nulls_last=True), F("arrived_at").asc(nulls_last=True), "position"
    )
    for position, call in enumerate(calls):
        call.position = position
    Call.objects.bulk_update(calls, ["position"])


def book_vehicles(now: datetime) -> None:
    """So that other planners leave busy vehicles alone, and requests show their expected times."""
    fleet = units(now)
    Booking.objects.filter(commitment__in=[unit.tour.pk for unit in fleet]).delete()
    reserve(
        (unit.tour.pk, unit.tour.vehicle_id, unit.tour.number, (_busy_from(unit, now), end))
        for unit in fleet
        if (end := _busy_until(unit, now))
    )
    hours.count_tours(fleet, now)
    lifecycle.expect(dict(_changed_outlooks(fleet)))


def _changed_outlooks(fleet: list[Unit]) -> Iterator[tuple[UUID, Outlook]]:
    """Nobody knows when a vehicle that has broken down goes on."""
    for unit in fleet:
        pickups = {}
        for stop in (stop for stop in unit.stops if not stop.call.is_of_past_attempt):
            request, start = stop.call.request, stop.start.replace(microsecond=0)
            expected = None if unit.tour.is_broken or request.failed else start
            if stop.call.is_pickup and not stop.call.completed_at:
                pickups[request.pk] = expected
            elif request.status in IN_HAND and (request.failed or not stop.call.completed_at):
                pickup = pickups.get(request.pk, request.expected_pickup)
                outlook = Outlook(unit.name, pickup, expected)
                if outlook != lifecycle.outlook_of(request):
                    yield request.pk, outlook


def _busy_from(unit: Unit, now: datetime) -> datetime:
    return min(unit.stops[0].leaves, now) if unit.stops else now


def _busy_until(unit: Unit, now: datetime) -> datetime | None:
    return max(today_bounds(now)[1], unit.back_at or now) if unit.tour.is_broken else unit.back_at


def _clear_past_shifts(now: datetime) -> None:
    midnight = today_bounds(now)[0]
    for unit in (unit for unit in units(now) if not unit.tour._state.adding):
        shift = unit.shift
        is_overnight = shift and shift.vehicle.shift_end and shift.start < midnight
        began = shift.start if shift and is_overnight else midnight
        if unit.to_do or unit.tour.is_broken or unit.tour.free_at >= began:
            unit.tour.calls.filter(completed_at__lt=began).delete()
        else:
            unit.tour.delete()


def _adopt_accepted_routes(now: datetime) -> None:
    midnight, next_midnight = today_bounds(now)
    plans = Run.objects.filter(planner_key=ROUTES.key).exclude(accepted_at=None)
    bookings = Booking.objects.filter(
        commitment__in=plans.values("pk"), start__lt=next_midnight, end__gt=midnight
    )
    in_order = bookings.select_related("vehicle").order_by("start")
    for run_id, group in groupby(in_order, key=lambda booking: booking.commitment):
        plan = Run.objects.get(pk=run_id).typed_result
        held = Request.objects.filter(commitment=run_id).exclude(status=Status.SUBCONTRACTED)
        requests = {request.reference: request for request in held}
        for booking in group:
            # By its times, since the vehicle may have been renamed.
            routes = [
                route
                for route in plan.routes
                if (route.number, route.departure, route.arrival)
                == (booking.number, booking.start, booking.end)
            ]
            named = [route for route in routes if route.vehicle == booking.vehicle.name]
            _adopt(booking, (named or routes)[0], requests)


def _adopt(booking: Booking, route: PlannedRoute, requests: Mapping[str, Request]) -> None:
    start = Location.objects.filter(code=route.start).first() or booking.vehicle.start
    tour, _ = Tour.objects.get_or_create(
        vehicle=booking.vehicle,
        number=booking.number,
        # Until it has to leave, it is free for other work.
        defaults={"place": start, "free_at": min(route.departure, timezone.now())},
    )
    append(tour, route, requests)
    booking.delete()
    for reference in route.references:
        if reference in requests:
            follow_status(requests[reference])


def follow_status(request: Request) -> None:
    """Tick off the stops that have been reported anywhere."""
    timeline = Timeline.of(request)
    for call in Call.objects.filter(request=request, is_of_past_attempt=False):
        _, ended = reports_of(call, timeline)
        has_failed = bool(ended and ended.kind == EventKind.ATTEMPT_FAILED)
        if has_failed != call.has_failed or request.status in FINISHED:
            call.has_failed = has_failed and request.status not in FINISHED
            call.save()
        if ended and not call.completed_at:
            complete(call, max(ended.at, call.arrived_at or ended.at))
    if request.failed == Action.PICKUP:
        drop(Call.objects.filter(request=request, completed_at=None), timezone.now())


def reports_of(call: Call, timeline: Timeline) -> tuple[Entry | None, Entry | None]:
    """Of the vehicle's arrival, and of the stop's end. A delivery ends an unreported pickup too."""
    seen = timeline.present_attempt
    arrived = (e for e in seen if e.kind == EventKind.ARRIVED and e.details.action == call.action)
    ended = (
        entry
        for entry in seen
        if entry.kind != EventKind.ARRIVED
        and (call.is_pickup or entry.kind != EventKind.PICKED_UP)
        and (call.is_pickup or entry.details.action != Action.PICKUP)
    )
    return next(arrived, None), next(ended, None)


def retrace(tour: Tour, now: datetime) -> None:
    """Where the vehicle is, after a report of it was corrected or undone."""
    if last := tour.calls.exclude(completed_at=None).order_by("-completed_at").first():
        tour.place, tour.free_at = last.place, last.completed_at or now
    else:
        first = tour.calls.first()
        tour.place = tour.vehicle.start
        tour.free_at = min(tour.free_at, (first and first.leaves_from) or now)
    tour.save()
    put_in_order(tour)
