"""Keeping the tours in step with the clock and with the plans that have been accepted."""

from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import TypeVar
from uuid import UUID

import msgspec
from django.db.models import F, Q
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.fleet.availability import route_id
from planning.fleet.models import Booking
from planning.fleet.results import PlannedRoute
from planning.formats import long_date
from planning.network.models import IN_HAND, Location, Request, RequestEvent, Status
from planning.orders.timeline import REPORTS
from planning.routes.planner import PLANNER as ROUTES
from planning.routes.services import LAST_DAY
from planning.runs.models import Run
from planning.tables.times import day_bounds

from . import placing, tours
from .day import Day
from .engine.draft import DayDraft
from .fleet import Unit, date_of, day_of, new_tour, today_bounds, units_of
from .freezing import Freezing
from .models import Board, Call, PastRoute, Tour
from .signals import shift_ending
from .timings import timings_of
from .tour_routes import route_of

T = TypeVar("T")


def bring_up_to_date(now: datetime) -> None:
    """All that is running, with its bookings and expected times."""
    is_held = Q(request__status__in=IN_HAND, request__commitment=F("commitment"))
    tours.drop(Call.objects.filter(completed_at=None).exclude(is_held), now)
    catch_up(now)
    tours.book_vehicles(Tour.objects.filter(day=None), now)


def catch_up(now: datetime, day: date | None = None) -> None:
    """What today and that day need before they are read. It takes the lock only for a change."""
    if day and day < date_of(now):
        raise Refused(f"{long_date(day)} has passed, and its routes can no longer change.")
    if day and day > LAST_DAY:
        raise Refused(f"Choose a day up to the year {LAST_DAY.year}.")

    def if_any(find: Callable[[], list[T]], step: Callable[[list[T], datetime], None]) -> None:
        if find():
            with exclusive():
                step(find(), now)

    if_any(lambda: _of_past_shifts(now), _clear)
    if_any(lambda: list(Tour.objects.filter(day__lte=date_of(now)).order_by("day")), _start)
    if_any(lambda: _to_adopt(now, day), _adopt)
    if_any(lambda: list(Tour.objects.filter(is_stale=True).select_related("vehicle")), _time_anew)


def day_as_it_stands(day: date | None, only: Collection[str] | None = None) -> Day:
    now = timezone.now()
    catch_up(now, day)
    return Day(Board.current(), now, day, only)


def _shift_began(unit: Unit, midnight: datetime) -> datetime:
    shift = unit.shift
    return min(shift.start, midnight) if shift and shift.vehicle.shift_end else midnight


def _of_past_shifts(now: datetime) -> list[Unit]:
    """Those that have done stops before their present shift, or are over."""
    midnight = today_bounds(now)[0]
    has_past = Q(pk__in=Call.objects.filter(completed_at__lt=midnight).values("tour"))
    is_idle = ~Q(pk__in=Call.objects.filter(completed_at=None).values("tour"))
    old = Tour.objects.filter(has_past | Q(is_idle, free_at__lt=midnight), day=None)
    return [
        unit
        for unit in units_of(old, now)
        if _is_over(unit, now) or _done_before(unit, _shift_began(unit, midnight)).stops
    ]


def _is_over(unit: Unit, now: datetime) -> bool:
    is_needed = unit.to_do or unit.tour.is_broken or unit.is_taken_out(now)
    return not is_needed and unit.tour.free_at < _shift_began(unit, today_bounds(now)[0])


def _done_before(unit: Unit, instant: datetime) -> Unit:
    stops = [s for s in unit.stops if s.call.completed_at and s.call.completed_at < instant]
    return Unit(unit.tour, unit.shift, stops)


def _clear(fleet: list[Unit], now: datetime) -> None:
    for unit in fleet:
        past = _done_before(unit, _shift_began(unit, today_bounds(now)[0]))
        if past.stops:
            for timing in timings_of(past):
                timing.save()
            shift_ending.send(Tour, unit=past)
            route = route_of(past, goes_home=len(past.stops) == len(unit.stops))
            PastRoute.objects.create(
                day=day_of(unit.tour.vehicle, route.departure),
                commitments=sorted({str(stop.call.commitment) for stop in past.stops}),
                route=msgspec.to_builtins(route),
            )
        if _is_over(unit, now):
            unit.tour.delete()
        else:
            Call.objects.filter(pk__in=[stop.call.pk for stop in past.stops]).delete()


def _start(due: list[Tour], now: datetime) -> None:
    """Their day has come. One whose vehicle is still at work follows on its running tour."""
    started = []
    for tour in due:
        running = Tour.objects.filter(vehicle=tour.vehicle_id, number=tour.number, day=None).first()
        if running is None:
            running, tour.day = tour, None
        else:
            own, last = tour.calls.first(), running.calls.last()
            if own:
                if last:
                    tours.by_way_of_home(own, tours.WayHome.of(running))
                behind = last.position + 1 - own.position if last else 0
                tour.calls.update(tour=running, position=F("position") + behind)
                for name in ("way_home", "driving_home", "km_home", "pauses_home", "breaks_rules"):
                    setattr(running, name, getattr(tour, name))
            running.out_until = tour.out_until or running.out_until
            running.is_stale |= tour.is_stale
            tours.remove(tour)
        running.save()
        started.append(running.pk)
    tours.book_vehicles(Tour.objects.filter(pk__in=started), now)


def _to_adopt(now: datetime, day: date | None) -> list[Booking]:
    """The accepted routes of today and of that day, as far as they are no tours yet."""
    today, is_due = date_of(now), Q()
    for each in {today, max(today, day or today)}:
        begins, ends = day_bounds(each, current_carrier().zone)
        by_night = Q(vehicle__shift_end__lte=F("vehicle__shift_start"))
        leaves = Q(start__lt=ends) | Q(by_night, start__lt=ends + timedelta(days=1))
        is_due |= Q(leaves, end__gt=begins)
    plans = Run.objects.filter(planner_key=ROUTES.key).exclude(accepted_at=None)
    bookings = Booking.objects.filter(is_due, commitment__in=plans.values("pk"))
    last = max(today, day or today)
    found = bookings.select_related("vehicle__start").order_by("start")
    return [booking for booking in found if day_of(booking.vehicle, booking.start) <= last]


def _adopt(bookings: list[Booking], now: datetime) -> None:
    plans = {pk: _Accepted(pk) for pk in {booking.commitment for booking in bookings}}
    adopted = []
    for booking in bookings:
        plan, day = plans[booking.commitment], day_of(booking.vehicle, booking.start)
        route, later = plan.route_of(booking), day if day > date_of(now) else None
        unit = {"vehicle": booking.vehicle, "number": booking.number, "day": later}
        if (tour := Tour.objects.filter(**unit).first()) is None:
            # Until it has to leave, it is free for other work.
            tour = new_tour(booking.vehicle, booking.number, later, min(route.departure, now))
            if route.start != tour.place.code:
                tour.place = Location.objects.filter(code=route.start).first() or tour.place
        own_id = route_id(booking.commitment, booking.vehicle_id, route)
        tours.add_route(tour, route, plan.requests, own_id)
        for reference in plan.reported.intersection(route.references):
            tours.follow_status(plan.requests[reference])
        adopted.append(tour.pk)
    Booking.objects.filter(pk__in=[booking.pk for booking in bookings]).delete()
    tours.book_vehicles(Tour.objects.filter(pk__in=adopted), now)


class _Accepted:
    def __init__(self, run_id: UUID) -> None:
        self._routes: list[PlannedRoute] = Run.headers().get(pk=run_id).typed_result.routes
        held = Request.objects.filter(commitment=run_id).exclude(status=Status.SUBCONTRACTED)
        self.requests = {request.reference: request for request in held}
        reports = RequestEvent.objects.filter(request__in=held, kind__in=REPORTS)
        self.reported = set(reports.values_list("request__reference", flat=True))

    def route_of(self, booking: Booking) -> PlannedRoute:
        """By its times, since the vehicle may have been renamed."""
        booked = booking.number, booking.start, booking.end
        routes = [r for r in self._routes if (r.number, r.departure, r.arrival) == booked]
        return next((r for r in routes if r.vehicle == booking.vehicle.name), routes[0])


def _time_anew(stale: list[Tour], now: datetime) -> None:
    for later in {tour.day for tour in stale}:
        day = Day(Board.current(), now, later, [str(tour) for tour in stale if tour.day == later])
        with suppress(Refused):  # With no road service, they keep their cautious times.
            draft = DayDraft(Freezing(day, by_hand=True).snapshot())
            placing.put_on_tours(day, draft.rearranged(draft.routes))
            for unit in day.units:
                if not draft.standing.get(unit.name) and not unit.tour.is_broken:
                    placing.head_home(unit)
            tours.book_vehicles(Tour.objects.filter(pk__in=[u.tour.pk for u in day.units]), now)
    these = Tour.objects.filter(pk__in=[tour.pk for tour in stale])
    these.update(is_stale=False)
    tours.remove_unused(these)
