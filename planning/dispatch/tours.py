"""Changing a tour's calls, and keeping the orders and the vehicle's time in step with them."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import F, QuerySet
from django.utils import timezone

from planning.fleet.availability import release, reserve
from planning.fleet.models import Booking
from planning.fleet.results import PlannedRoute
from planning.network import sql
from planning.network.models import FINISHED, IN_HAND, EventKind, Request
from planning.orders import lifecycle
from planning.orders.lifecycle import Outlook
from planning.orders.timeline import Entry, Timeline
from planning.solvers.routing.plan import Action

from . import halts, hours
from .fleet import Unit, today_bounds, units_of
from .models import Call, Event, Tour
from .signals import routes_changed

# A vehicle that loses its next stop waits so long for a new plan.
PAUSE = timedelta(minutes=5)


def drop(calls: QuerySet[Call], now: datetime, pause: bool = True) -> None:
    """The way to each goes to the stop after it, so that no time is too early meanwhile."""
    gone, routes = defaultdict[UUID, set[UUID]](set), set()
    for tour_id, pk, route_id in calls.values_list("tour", "pk", "route_id"):
        gone[tour_id].add(pk)
        routes.add(route_id)
    for tour in Tour.objects.filter(pk__in=gone):
        to_do, leaving = list(tour.calls.filter(completed_at=None)), gone[tour.pk]
        if to_do[0].pk in leaving:
            tour.free_at = max(tour.free_at, now + PAUSE * pause)
            tour.place = to_do[0].place if to_do[0].arrived_at else tour.place
        for call, following in zip(to_do, [*to_do[1:], None], strict=True):
            if call.pk in leaving:
                _pass_on(call, following, tour)
                if following and following.pk not in leaving:
                    following.save()
        Call.objects.filter(pk__in=leaving).delete()
        tour.is_stale = True
        tour.save()
    if routes:
        routes_changed.send(Tour, ids=routes)


def _pass_on(call: Call, following: Call | None, tour: Tour) -> None:
    if call.arrived_at:
        return
    if following is None:
        tour.way_home += call.drive
        tour.driving_home = tour.driving_home and tour.driving_home + call.driving
        tour.km_home = tour.km_home and tour.km_home + call.km
    elif not following.arrived_at:
        following.leaves_from = following.leaves_from or call.leaves_from
        following.pauses = [*halts.shifted(call.pauses, -following.drive), *following.pauses]
        following.drive += call.drive
        following.driving += call.driving
        following.km += call.km
        following.has_break |= call.has_break
        following.has_night |= call.has_night


def append(
    tour: Tour,
    route: PlannedRoute,
    requests: Mapping[str, Request],
    route_id: UUID,
    by_hand: Container[str] = (),
) -> None:
    """The route's stops, as far as they are of `requests`, after those that the tour has."""
    last = tour.calls.last()
    tour.way_home, tour.driving_home, tour.km_home = _way_home_of(route)
    tour.pauses_home = halts.stored(
        route.pauses_before(len(route.stops)), route.stops[-1].departure
    )
    tour.breaks_rules = bool(route.faults)
    _add_calls(tour, route, requests, route_id, last.position + 1 if last else 1, by_hand)


def _add_calls(
    tour: Tour,
    route: PlannedRoute,
    requests: Mapping[str, Request],
    route_id: UUID,
    position: int,
    by_hand: Container[str] = (),
) -> None:
    tour.is_stale = any(stop.reference not in requests for stop in route.stops)
    tour.save()
    calls: list[dict[str, object]] = []
    left, km, driving, last = route.departure, 0.0, timedelta(0), len(route.stops) - 1
    since = 0  # The first stop after the last call.
    for at, stop in enumerate(route.stops):
        if not ((request := requests.get(stop.reference)) and request.commitment):
            continue
        opens = request.ready if stop.action == Action.PICKUP else request.deliver_from
        pauses = [pause for pause in route.pauses if since <= pause.before <= at]
        call = {
            "position": position + len(calls),
            "request_id": request.pk,
            "commitment": request.commitment,
            "action": stop.action.value,
            "leaves_from": None if calls else left,
            "drive": stop.arrival - left,
            "opens_at": stop.start if stop.start > stop.arrival else opens,
            "service": stop.departure - stop.start,
            "km": stop.km - km,
            "driving": stop.driving - driving,
            "unrested": stop.unrested,
            "has_break": any(not pause.is_rest for pause in pauses),
            "has_night": any(
                since <= min(p.before, last) <= at and p.off_duty for p in route.pauses
            ),
            "pauses": halts.stored(pauses, stop.start),
            "is_by_hand": stop.reference in by_hand,
        }
        calls.append(call)
        left, km, driving, since = stop.departure, stop.km, stop.driving, at + 1
    sql.insert(Call, calls, tour_id=tour.pk, route_id=route_id)


class WayHome(NamedTuple):
    time: timedelta
    driving: timedelta
    km: float

    @classmethod
    def of(cls, tour: Tour) -> "WayHome":
        return cls(tour.way_home, tour.driving_home or tour.way_home, tour.km_home or 0.0)


def _way_home_of(route: PlannedRoute) -> WayHome:
    last = route.stops[-1]
    time = route.arrival - last.departure
    return WayHome(
        time, route.driving - last.driving if route.driving else time, route.km - last.km
    )


def by_way_of_home(call: Call, way: WayHome) -> None:
    """For the first call of a vehicle's second route, which comes home from its first."""
    call.leaves_from = call.leaves_from and call.leaves_from - way.time
    call.drive, call.driving = call.drive + way.time, call.driving + way.driving
    call.km += way.km
    call.save()


def add_route(
    tour: Tour, route: PlannedRoute, requests: Mapping[str, Request], route_id: UUID
) -> None:
    """An accepted one. On a later day, it may also come before those that the tour has."""
    first, last, way = tour.calls.first(), tour.calls.last(), WayHome.of(tour)
    if tour.day and first and route.arrival <= (first.leaves_from or route.departure):
        by_way_of_home(first, _way_home_of(route))
        _add_calls(tour, route, requests, route_id, first.position - len(route.stops))
        return
    append(tour, route, requests, route_id)
    following = last and tour.calls.filter(position__gt=last.position).first()
    if following:
        by_way_of_home(following, way)


def remove(tour: Tour) -> None:
    release(tour.pk)
    tour.delete()


def remove_unused(tours: QuerySet[Tour]) -> None:
    """They would keep their vehicles from being deleted."""
    unused = tours.filter(is_broken=False, out_until=None, place=F("vehicle__start"))
    troubled = Event.objects.exclude(tour=None).filter(before__isnull=False).values("tour")
    for tour in unused.exclude(pk__in=Call.objects.values("tour")).exclude(pk__in=troubled):
        remove(tour)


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
    found = enumerate(calls.values_list("pk", "position"), 1)
    sql.update(Call, [{"id": pk, "position": new} for new, (pk, old) in found if new != old])


def book_vehicles(tours: QuerySet[Tour], now: datetime) -> None:
    """So that other planners leave busy vehicles alone, and orders show their expected times."""
    fleet = units_of(tours, now)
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
    if unit.tour.day is None:
        return min(unit.stops[0].leaves, now) if unit.stops else now
    if unit.tour.out_until and unit.shift:
        return unit.shift.start
    return unit.stops[0].leaves if unit.stops else unit.tour.free_at


def _busy_until(unit: Unit, now: datetime) -> datetime | None:
    repaired = today_bounds(now)[1] if unit.tour.is_broken else None
    return max(filter(None, (unit.back_at, unit.tour.out_until, repaired)), default=None)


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
