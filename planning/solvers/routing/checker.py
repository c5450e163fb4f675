"""The rules of a plan in plain Python: the search's specification, sharing no code with it."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from .course import Course, leg_between, stop_of, visits_of
from .faults import (
    BreakMissed,
    BrokenPlan,
    Clash,
    LacksSkills,
    NoRoad,
    OverLimit,
    Overloaded,
    Parted,
    TooLate,
    TooLongAboard,
)
from .logbook import Journey, logged
from .plan import Plan, Route
from .problem import TIME_TOLERANCE, Problem, VehicleType
from .timed import CheckedPlan, Pause, TimedRoute, TimedVisit
from .timetable import least_late, on_time, straight_through
from .ways import Way

__all__ = [
    "BreakMissed", "BrokenPlan", "CheckedPlan", "Clash", "LacksSkills", "NoRoad", "OverLimit",
    "Overloaded", "Parted", "Pause", "TimedRoute", "TimedVisit", "TooLate", "TooLongAboard",
    "check_plan", "check_route", "homeward_cost", "parted", "review_route", "stop_of", "visits_of",
]  # fmt: skip


def check_plan(problem: Problem, plan: Plan) -> CheckedPlan:
    """Work out the plan's times, loads and cost, or raise BrokenPlan."""
    routes = tuple(check_route(problem, route) for route in plan.routes)
    for index, used in Counter(route.vehicle_type for route in plan.routes).items():
        if used > problem.vehicle_types[index].count:
            raise BrokenPlan(f"{used} routes need vehicle type {index}, which has fewer")
    served = Counter(request for route in plan.routes for request in route.requests)
    if repeated := [request for request, times in served.items() if times > 1]:
        raise BrokenPlan(f"request {repeated[0]} is on more than one route")
    for fault in parted(problem, plan.routes):
        raise fault

    left_out = {i: r.subcontract_price for i, r in enumerate(problem.requests) if i not in served}
    prices = {index: price for index, price in left_out.items() if price is not None}
    return CheckedPlan(
        routes=routes,
        subcontracted=tuple(prices),
        unserved=tuple(index for index in left_out if index not in prices),
        cost=math.fsum([*(route.cost for route in routes), *prices.values()]),
    )


def check_route(problem: Problem, route: Route) -> TimedRoute:
    """Work out one route's times, loads and cost, or raise the first fault that shows."""
    course = Course(problem, route)
    for fault in course.faults():
        raise fault
    for fault in _delays(course, straight_through(course, course.vehicle.available_from)):
        raise fault
    journey, faults = _timed(course)
    if course.vehicle.slowdowns:
        faults += course.faults(journey.driving[-1])
    if faults:
        raise faults[0]
    return _priced(course, journey)


def review_route(problem: Problem, route: Route) -> tuple[TimedRoute, tuple[BrokenPlan, ...]]:
    """Time and price a route whatever rules it breaks, and list those.

    Raises only for a malformed route or a missing road.
    """
    course = Course(problem, route)
    journey, faults = _timed(course)
    return _priced(course, journey), (*faults, *course.faults(journey.driving[-1]))


def parted(problem: Problem, routes: Iterable[Route]) -> Iterator[Parted]:
    """Each request that is on another route than the first of its party."""
    first: dict[str, tuple[Route, int]] = {}
    for route in routes:
        for index in sorted(route.requests):
            if party := problem.requests[index].party:
                holder, other = first.setdefault(party, (route, index))
                if holder is not route:
                    yield Parted(index, other)


def homeward_cost(problem: Problem, vehicle: VehicleType) -> float:
    """What a vehicle that is out costs with no route, pauses aside. No plan's cost includes it."""
    if not vehicle.is_out:
        return 0.0
    try:
        distance, duration = leg_between(problem, vehicle, vehicle.start, vehicle.end)
    except NoRoad:
        return 0.0
    per_time = vehicle.cost_per_time + vehicle.cost_per_driving
    return vehicle.cost_per_distance * distance + per_time * duration


def _timed(course: Course) -> tuple[Journey, list[BrokenPlan]]:
    if not course.keeps_log:
        way, faults = _by_timetable(course)
        return Journey(way, course.driving), faults
    journey = logged(course)
    faults = list(_delays(course, journey.way))
    faults += [TooLongAboard(ride.request, time, ride.limit) for ride, time in journey.long_rides]
    return journey, faults if journey.is_lawful else [*faults, BreakMissed()]


def _by_timetable(course: Course) -> tuple[Way, list[BrokenPlan]]:
    """The breaks are to blame where the route is on time without them, or they never fit."""
    vehicle = course.vehicle
    for attempt in (on_time, least_late):
        if way := attempt(course, vehicle):
            return way, list(_delays(course, way))
        if vehicle.breaks and (way := attempt(course, replace(vehicle, breaks=()))):
            return way, [*_delays(course, way), BreakMissed()]
    raise AssertionError("with no deadlines and no breaks, there is always a way")


def _delays(course: Course, way: Way) -> Iterator[BrokenPlan]:
    for visit, stop, served in zip(course.route.visits, course.stops, way.served, strict=False):
        if served.start > stop.deadline + TIME_TOLERANCE:
            yield TooLate(visit, served.start, stop.latest)
    if way.time > course.vehicle.available_until + TIME_TOLERANCE:
        yield TooLate(None, way.time, course.vehicle.available_until)


def _priced(course: Course, journey: Journey) -> TimedRoute:
    vehicle, way = course.vehicle, journey.way
    distance, driving, service = course.distances[-1], journey.driving[-1], sum(course.services)
    visits = tuple(
        TimedVisit(
            course.route.visits[at],
            served.arrival,
            served.start,
            departure=served.start + course.services[at],
            distance=course.distances[at],
            load=course.loads[at + 1],
            penalty=course.stops[at].penalty_at(served.start),
            driving=journey.driving[at],
            unrested=served.unrested,
        )
        for at, served in enumerate(way.served[:-1])
    )
    penalty = sum(timed.penalty for timed in visits)
    cost = (
        (-homeward_cost(course.problem, vehicle) if vehicle.is_out else vehicle.fixed_cost)
        + vehicle.cost_per_distance * distance
        + vehicle.cost_per_time * (way.time - way.departure - journey.unpaid)
        + vehicle.cost_per_driving * driving
        + vehicle.cost_per_service * service
        + vehicle.fixed_cost * journey.further_days
        + vehicle.cost_per_excess * max(0.0, course.driving[-1] + service - vehicle.fair_work) ** 2
        + penalty
    )
    span = way.departure, way.time
    return TimedRoute(
        course.route, visits, *span, distance, course.loads[0], cost, penalty, driving, way.pauses
    )
