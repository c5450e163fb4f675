"""The rules of a plan in plain Python: the search's specification, sharing no code with it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .course import Course, leg_between, stop_of, visits_of
from .faults import BreakMissed, BrokenPlan, LacksSkills, NoRoad, OverLimit, Overloaded, TooLate
from .plan import Plan, Route
from .problem import TIME_TOLERANCE, Problem, VehicleType
from .timed import CheckedPlan, Pause, TimedRoute, TimedVisit
from .timetable import least_late, on_time, straight_through
from .ways import Way

__all__ = [
    "BreakMissed", "BrokenPlan", "CheckedPlan", "LacksSkills", "NoRoad", "OverLimit", "Overloaded",
    "Pause", "TimedRoute", "TimedVisit", "TooLate",
    "check_plan", "check_route", "homeward_cost", "review_route", "stop_of", "visits_of",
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
    way, faults = _timed(course)
    if faults:
        raise faults[0]
    return _priced(course, way)


def review_route(problem: Problem, route: Route) -> tuple[TimedRoute, tuple[BrokenPlan, ...]]:
    """Time and price a route whatever rules it breaks, and list those.

    Raises only for a malformed route or a missing road.
    """
    course = Course(problem, route)
    way, faults = _timed(course)
    return _priced(course, way), (*faults, *course.faults())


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


def _timed(course: Course) -> tuple[Way, list[BrokenPlan]]:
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


def _priced(course: Course, way: Way) -> TimedRoute:
    vehicle, distance, driving = course.vehicle, course.distances[-1], course.driving[-1]
    visits = tuple(
        TimedVisit(
            course.route.visits[at],
            served.arrival,
            served.start,
            departure=served.start + course.services[at],
            distance=course.distances[at],
            load=course.loads[at + 1],
            penalty=course.stops[at].penalty_at(served.start),
            driving=course.driving[at],
            unrested=served.unrested,
        )
        for at, served in enumerate(way.served[:-1])
    )
    penalty = sum(timed.penalty for timed in visits)
    cost = (
        (-homeward_cost(course.problem, vehicle) if vehicle.is_out else vehicle.fixed_cost)
        + vehicle.cost_per_distance * distance
        + vehicle.cost_per_time * (way.time - way.departure)
        + vehicle.cost_per_driving * driving
        + vehicle.cost_per_service * sum(course.services)
        + penalty
    )
    span = way.departure, way.time
    return TimedRoute(
        course.route, visits, *span, distance, course.loads[0], cost, penalty, driving, way.pauses
    )
