"""Putting changed routes on the tours, whether a search has made them or a dispatcher."""

from collections.abc import Collection, Iterable
from datetime import timedelta
from uuid import UUID, uuid4

from django.db.models import QuerySet

from planning.fleet import days
from planning.fleet.outlook import outlooks_of
from planning.fleet.results import RoutePlan
from planning.network import sql
from planning.network.models import EventKind, Location, Request, Status
from planning.orders import commitments, lifecycle
from planning.routes.acceptance import subcontract
from planning.routes.road_choice import size_of
from planning.runs.models import Run

from . import tours
from .day import Day
from .fleet import Unit
from .models import Call, Tour
from .signals import routes_changed


def put_on_tours(
    day: Day,
    plan: RoutePlan,
    by_hand: Collection[str] | None = None,
    commitment: UUID | None = None,
) -> None:
    """Each order that the plan names leaves its stops, as far as they are not begun.

    `by_hand` are those among them that no search is to move. With None, that stays as it is.
    """
    left_out = {entry.reference for entry in (*plan.unserved, *plan.subcontracted)}
    named = _requests([*plan.references, *left_out])
    steps = {(stop.reference, stop.action) for route in plan.routes for stop in route.stops}
    leaving = {
        stop.call: unit
        for unit in day.units
        for stop in unit.to_do
        if not stop.call.arrived_at and (stop.step in steps or stop.step[0] in left_out)
    }
    had = {call.request.reference: unit.name for call, unit in leaving.items()}
    if by_hand is None:
        by_hand = {call.request.reference for call in leaving if call.is_by_hand}
        by_hand &= {ref for r in plan.routes for ref in r.references if had.get(ref) == r.name}
    commitment, routes = commitment or _plan_of(day), {route.name: route for route in plan.routes}
    replaced = [call.pk for call, unit in leaving.items() if unit.name in routes]
    Call.objects.filter(pk__in=replaced).delete()
    tours.drop(Call.objects.filter(pk__in=[call.pk for call in leaving]), day.now, pause=False)

    outlooks = outlooks_of(plan)
    is_new = _requests(plan.references).filter(status=Status.OPEN)
    commitments.assign(is_new, Status.PLANNED, commitment, outlooks=outlooks)
    switched = [
        ref for ref, name in had.items() if ref in outlooks and outlooks[ref].vehicle != name
    ]
    lifecycle.record(_requests(switched), EventKind.REPLANNED, outlooks=outlooks)
    commitments.reopen(_requests(entry.reference for entry in plan.unserved))
    subcontract(plan.subcontracted, commitment)

    requests = {request.reference: request for request in named}
    touched = [unit for unit in day.units if unit.name in routes or unit.name in had.values()]
    changed: set[UUID | None] = set()
    for unit in touched:
        if route := routes.get(unit.name):
            tour = unit.tour
            if not tour.calls.filter(completed_at=None).exists():
                tour.place = Location.objects.get(code=route.start)
                tour.free_at = max(tour.free_at, day.now)  # Nobody set out before it was accepted.
            own_id = (unit.stops and unit.stops[-1].call.route_id) or uuid4()
            tours.append(tour, route, requests, own_id, by_hand)
            changed |= {own_id, *(stop.call.route_id for stop in unit.stops)}
        else:
            head_home(unit)
    routes_changed.send(Tour, ids=changed)
    these = Tour.objects.filter(pk__in=[unit.tour.pk for unit in touched])
    tours.book_vehicles(these, day.now)
    tours.remove_unused(these)


def head_home(unit: Unit) -> None:
    """From its last stop, for a vehicle that has lost those after it."""
    tour, last = unit.tour, unit.tour.calls.last()
    way, km = timedelta(0), 0.0
    if unit.has_night_ahead:  # Its cautious times hold the rests.
        return
    if last and (home := tour.vehicle.end):
        ends = [last.place.to_row(), home.to_row()]
        source, vehicle = days.travel_between([end.code for end in ends]), tour.vehicle.to_row()
        travel = source.between(ends, vehicle.profile, size_of(vehicle))
        if (km := float(travel.distance[0, 1])) == float("inf"):
            return
        way = timedelta(
            seconds=round(travel.duration[0, 1] / float(tour.vehicle.speed_factor or 1))
        )
    Tour.objects.filter(pk=tour.pk).update(
        way_home=way,
        driving_home=way,
        km_home=km,
        pauses_home=[],
        is_stale=False,
        breaks_rules=False,
    )
    if last:
        routes_changed.send(Tour, ids=[last.route_id])


def _requests(references: Iterable[str]) -> QuerySet[Request]:
    return Request.objects.filter(reference__in=sql.among(references))


def _plan_of(day: Day) -> UUID:
    """New work joins the day's accepted plan, and so is withdrawn with it. With none, the board."""
    own = {stop.call.commitment for unit in day.units for stop in unit.to_do}
    of_day = Call.objects.filter(tour__day=None if day.is_today else day.date, completed_at=None)
    plans = Run.objects.order_by("accepted_at").values_list("pk", flat=True)
    found = (
        plans.filter(pk__in=own).first() or plans.filter(pk__in=of_day.values("commitment")).first()
    )
    if found is None and day.board._state.adding:
        day.board.save()
    return found or day.board.pk
