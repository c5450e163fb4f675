"""From the search's plan to the one that is stored and shown."""

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import groupby

from planning.fleet.results import LeftOut, PlannedPause, PlannedRoute, PlannedStop, RoutePlan
from planning.fleet.workload import Workload, codes_used
from planning.formats import first_few
from planning.solvers.routing.checker import (
    BrokenPlan,
    Pause,
    TimedRoute,
    TimedVisit,
    check_plan,
    check_route,
    stop_of,
)
from planning.solvers.routing.plan import Action, Plan, Route, Visit
from planning.solvers.routing.problem import Problem
from planning.tables.dimensions import DIMENSIONS
from planning.tables.outliers import swapped

from . import road_choice
from .encoding import LOAD_SCALE, Model
from .wording import explain

_ROUNDING = 1e-9


def with_whole_visits(problem: Problem, plan: Plan, leaving: Container[Route] = ()) -> Plan:
    """Unloading comes before loading, wherever that keeps the rules and costs no more."""
    return Plan(tuple(r if r in leaving else _tidied(problem, r) for r in plan.routes))


def _tidied(problem: Problem, route: Route) -> Route:
    def rank(visit: Visit) -> tuple[bool, bool]:
        # A stop with a time of its own, between two that share a handling time, would double that.
        is_pickup = visit.action == Action.PICKUP
        return is_pickup, bool(stop_of(problem, visit).setup) != is_pickup

    first = 0
    for _, group in groupby(route.visits, lambda visit: stop_of(problem, visit).visited):
        own, visits = tuple(group), route.visits
        if (ordered := tuple(sorted(own, key=rank))) != own:
            tidy = replace(route, visits=visits[:first] + ordered + visits[first + len(own) :])
            with suppress(BrokenPlan):
                cost = check_route(problem, route).cost
                if check_route(problem, tidy).cost <= cost + _ROUNDING * abs(cost):
                    route = tidy
        first += len(own)
    return route


def describe(model: Model, plan: Plan, standing: Container[Route] = ()) -> RoutePlan:
    """The only way from a search to a RoutePlan leads through the checker, which may raise.

    The `standing` routes are with their drivers already, and keep their order to the letter.
    """
    checked = check_plan(model.problem, with_whole_visits(model.problem, plan, standing))
    rows = model.workload.requests
    return assemble(
        model.workload,
        _routes(model, checked.routes),
        [
            LeftOut(rows[i].reference, explain(model, i), *model.quotes[rows[i].reference])
            for i in checked.subcontracted
        ],
        [LeftOut(rows[i].reference, explain(model, i)) for i in checked.unserved],
    )


def assemble(
    workload: Workload,
    routes: Iterable[PlannedRoute],
    subcontracted: Sequence[LeftOut],
    unserved: Sequence[LeftOut],
) -> RoutePlan:
    routes = sorted(routes, key=lambda route: (route.vehicle, route.number, route.departure))
    prices = [entry.price or Decimal(0) for entry in subcontracted]
    return RoutePlan(
        cost=sum([route.cost for route in routes] + prices, Decimal("0.00")),
        km=round(sum(route.km for route in routes), 3),
        routes=tuple(routes),
        subcontracted=tuple(subcontracted),
        unserved=tuple(unserved),
        warnings=(*_warnings(workload), *road_choice.warnings(workload, routes)),
    )


def _warnings(workload: Workload) -> Iterator[str]:
    for place in swapped(workload.locations):
        question = "Are its latitude and longitude swapped?"
        yield f"{place.label} lies far from the other places. {question}"
    used = set(codes_used(workload.shifts, workload.requests))
    if names := [p.label for p in workload.locations if p.approximate and p.code in used]:
        which = first_few(names, 5)
        yield f"Only the town or the street is known of {which}, so times there are rough."
    profiles = {shift.vehicle.profile for shift in workload.shifts} - {""}
    for profile in sorted(p for p in profiles if p.casefold() not in workload.travel.profile_legs):
        yield f"None of your distances here is for the profile {profile}, so the usual ones count."


def _routes(model: Model, routes: tuple[TimedRoute, ...]) -> Iterator[PlannedRoute]:
    numbers = [iter(shift.numbers) for shift in model.workload.shifts]
    for timed in sorted(routes, key=lambda timed: (timed.departure, timed.route.visits)):
        yield describe_route(model, timed, next(numbers[timed.route.vehicle_type]))


def describe_route(model: Model, timed: TimedRoute, number: int) -> PlannedRoute:
    timed, kind = model.as_driven(timed), timed.route.vehicle_type
    vehicle = model.workload.shifts[kind].vehicle
    capacity = model.problem.vehicle_types[kind].capacity
    fills = [
        load / limit
        for visit in timed.visits
        for load, limit in zip(visit.load, capacity, strict=True)
        if limit
    ]
    return PlannedRoute(
        vehicle=vehicle.name,
        number=number,
        start=vehicle.start,
        end=vehicle.end,
        departure=model.instant(timed.departure),
        arrival=model.instant(timed.end),
        km=round(timed.distance, 3),
        cost=Decimal(f"{timed.cost:.2f}"),
        fill=max(fills, default=None),
        stops=tuple(_stop(model, visit) for visit in timed.visits),
        pauses=tuple(
            PlannedPause(
                *(pause.before, model.instant(pause.start), model.instant(pause.end)),
                is_rest=pause.index is None,
                off_duty=pause.off_duty,
                driving=timedelta(seconds=round(pause.driving)),
            )
            for pause in sorted(
                [*timed.pauses, *_rested_waits(model, timed)], key=lambda p: p.start
            )
            if timed.departure <= pause.start < timed.end
        ),
        dates=model.workload.shifts[kind].dates,
        driving=timedelta(seconds=round(timed.driving)),
    )


def _rested_waits(model: Model, timed: TimedRoute) -> Iterator[Pause]:
    """The waits that serve as a rest, which a timetable does not list."""
    rest, driven = model.problem.vehicle_types[timed.route.vehicle_type].rest, 0.0
    for at, visit in enumerate(timed.visits):
        is_listed = any(
            p.before == at and p.index is None and p.end >= visit.arrival for p in timed.pauses
        )
        is_long = rest and visit.start >= visit.arrival + rest.duration
        if rest and is_long and visit.driving > driven and not is_listed:
            yield Pause(at, visit.arrival, visit.arrival + rest.duration, None)
        driven = visit.driving


def _stop(model: Model, timed: TimedVisit) -> PlannedStop:
    aboard = {d.load: Decimal(n) / LOAD_SCALE for d, n in zip(DIMENSIONS, timed.load, strict=False)}
    return PlannedStop(
        reference=model.workload.requests[timed.visit.request].reference,
        action=timed.visit.action,
        location=model.codes[stop_of(model.problem, timed.visit).place],
        arrival=model.instant(timed.arrival),
        start=model.instant(timed.start),
        departure=model.instant(timed.departure),
        km=round(timed.distance, 3),
        driving=timedelta(seconds=round(timed.driving)),
        unrested=timedelta(seconds=round(timed.unrested)),
        **aboard,
    )
