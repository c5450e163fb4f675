"""The rules of a plan in plain Python: the search's specification, sharing no code with it."""

import math
from collections import Counter
from dataclasses import dataclass

from .plan import Action, Plan, Route, Visit
from .problem import TIME_TOLERANCE, Problem, Stop, VehicleType


class BrokenPlan(Exception):
    """A plan breaks a rule of its problem."""


class NoRoad(BrokenPlan):
    def __init__(self, origin: int, destination: int) -> None:
        super().__init__(f"there is no road from place {origin} to place {destination}")
        self.origin, self.destination = origin, destination


class TooLate(BrokenPlan):
    """`visit` is None where it is the end of the shift that is missed."""

    def __init__(self, visit: Visit | None, time: float, limit: float) -> None:
        what = f"the {visit.action} of request {visit.request}" if visit else "the route's end"
        super().__init__(f"{what} is at {time}, after {limit}")
        self.visit, self.time, self.limit = visit, time, limit


class Overloaded(BrokenPlan):
    def __init__(self, dimension: int, load: int, capacity: int) -> None:
        super().__init__(f"a load of {load} exceeds capacity {capacity} in dimension {dimension}")
        self.dimension, self.load, self.capacity = dimension, load, capacity


@dataclass(frozen=True, slots=True)
class TimedVisit:
    visit: Visit
    arrival: float
    start: float
    departure: float
    distance: float  # From the route's start.
    load: tuple[int, ...]  # On leaving.
    penalty: float = 0.0


@dataclass(frozen=True, slots=True)
class TimedRoute:
    route: Route
    visits: tuple[TimedVisit, ...]
    departure: float
    end: float
    distance: float
    start_load: tuple[int, ...]
    cost: float  # With the penalty. For a vehicle that is out, less its `homeward_cost`.
    penalty: float = 0.0


@dataclass(frozen=True, slots=True)
class CheckedPlan:
    routes: tuple[TimedRoute, ...]
    subcontracted: tuple[int, ...]
    unserved: tuple[int, ...]
    cost: float  # Of the routes and the subcontracted requests.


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
    """Work out one route's times, loads and cost, or raise BrokenPlan."""
    _check_visits(problem, route)
    vehicle = problem.vehicle_types[route.vehicle_type]
    loads = _loads(problem, route)
    earliest = _drive(problem, route, loads, vehicle.available_from)
    _check_times(problem, vehicle, earliest)
    delay = 0.0 if vehicle.is_out else _useful_delay(problem, earliest)
    return _drive(problem, route, loads, vehicle.available_from + delay) if delay else earliest


def homeward_cost(problem: Problem, vehicle: VehicleType) -> float:
    """What a vehicle that is out costs with no route. No plan's cost includes it."""
    if not vehicle.is_out or vehicle.end is None:
        return 0.0
    try:
        distance, duration = _leg(problem, vehicle.start, vehicle.end)
    except NoRoad:
        return 0.0
    return vehicle.cost_per_distance * distance + vehicle.cost_per_time * duration


def stop_of(problem: Problem, visit: Visit) -> Stop:
    request = problem.requests[visit.request]
    stop = request.pickup if visit.action == Action.PICKUP else request.delivery
    if stop is None:
        raise BrokenPlan(f"request {visit.request} has no {visit.action}")
    return stop


def visits_of(problem: Problem, index: int) -> tuple[Visit, ...]:
    """The visits that serving a request takes, in order."""
    request = problem.requests[index]
    stops = {Action.PICKUP: request.pickup, Action.DELIVERY: request.delivery}
    return tuple(Visit(index, action) for action, stop in stops.items() if stop)


def _check_visits(problem: Problem, route: Route) -> None:
    if not route.visits:
        raise BrokenPlan("a route is empty")
    if not 0 <= route.vehicle_type < len(problem.vehicle_types):
        raise BrokenPlan(f"there is no vehicle type {route.vehicle_type}")
    by_request: dict[int, list[Visit]] = {}
    for visit in route.visits:
        by_request.setdefault(visit.request, []).append(visit)
    for index, visits in by_request.items():
        if not 0 <= index < len(problem.requests):
            raise BrokenPlan(f"there is no request {index}")
        if tuple(visits) != visits_of(problem, index):
            raise BrokenPlan(f"the stops of request {index} are not visited once each, in order")
        if problem.requests[index].vehicle_type not in (None, route.vehicle_type):
            raise BrokenPlan(f"request {index} is pinned to another vehicle type")
        lacking = problem.requests[index].skills - problem.vehicle_types[route.vehicle_type].skills
        if lacking:
            raise BrokenPlan(f"request {index} needs {', '.join(sorted(lacking))}")


def _loads(problem: Problem, route: Route) -> list[tuple[int, ...]]:
    """The load at the start and after each visit."""
    capacity = problem.vehicle_types[route.vehicle_type].capacity
    requests = [problem.requests[index] for index in route.requests]
    preloaded = [request.load for request in requests if request.pickup is None]
    loads = [tuple(sum(load[i] for load in preloaded) for i in range(len(capacity)))]
    for visit in route.visits:
        sign = 1 if visit.action == Action.PICKUP else -1
        change = problem.requests[visit.request].load
        loads.append(tuple(a + sign * b for a, b in zip(loads[-1], change, strict=True)))
    for load in loads:
        for dimension, (amount, limit) in enumerate(zip(load, capacity, strict=True)):
            if limit is not None and amount > limit:
                raise Overloaded(dimension, amount, limit)
    return loads


def _leg(problem: Problem, origin: int, destination: int) -> tuple[float, float]:
    distance = float(problem.travel.distance[origin, destination])
    duration = float(problem.travel.duration[origin, destination])
    if math.isinf(distance) or math.isinf(duration):
        raise NoRoad(origin, destination)
    return distance, duration


def _drive(
    problem: Problem, route: Route, loads: list[tuple[int, ...]], departure: float
) -> TimedRoute:
    vehicle = problem.vehicle_types[route.vehicle_type]
    place, clock, driven, visits = vehicle.start, departure, 0.0, []
    for visit, load in zip(route.visits, loads[1:], strict=True):
        stop = stop_of(problem, visit)
        distance, duration = _leg(problem, place, stop.place)
        arrival = clock + duration
        start = max(arrival, stop.earliest)
        place, clock, driven = stop.place, start + stop.duration, driven + distance
        penalty = stop.penalty.of(start - stop.latest) if stop.penalty else 0.0
        visits.append(TimedVisit(visit, arrival, start, clock, driven, load, penalty))
    if vehicle.end is not None:
        distance, duration = _leg(problem, place, vehicle.end)
        clock, driven = clock + duration, driven + distance
    penalty = sum(timed.penalty for timed in visits)
    cost = (
        (-homeward_cost(problem, vehicle) if vehicle.is_out else vehicle.fixed_cost)
        + vehicle.cost_per_distance * driven
        + vehicle.cost_per_time * (clock - departure)
        + penalty
    )
    return TimedRoute(route, tuple(visits), departure, clock, driven, loads[0], cost, penalty)


def _check_times(problem: Problem, vehicle: VehicleType, route: TimedRoute) -> None:
    for timed in route.visits:
        stop = stop_of(problem, timed.visit)
        if stop.penalty is None and timed.start > stop.latest + TIME_TOLERANCE:
            raise TooLate(timed.visit, timed.start, stop.latest)
    if route.end > vehicle.available_until + TIME_TOLERANCE:
        raise TooLate(None, route.end, vehicle.available_until)


def _useful_delay(problem: Problem, route: TimedRoute) -> float:
    """How much later the vehicle can leave with no stop made late, or later, and no later end."""
    waited, allowed = 0.0, math.inf
    for timed in route.visits:
        waited += timed.start - timed.arrival
        latest = max(stop_of(problem, timed.visit).latest, timed.start)
        allowed = min(allowed, waited + latest - timed.start)
    return max(0.0, min(waited, allowed))
