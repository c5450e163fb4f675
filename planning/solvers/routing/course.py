"""A route before it is timed: its legs, its loads, and the rules that those alone can break."""

import math
from collections.abc import Iterator
from itertools import accumulate, groupby
from operator import add

from .faults import BrokenPlan, Clash, LacksSkills, NoRoad, OverLimit, Overloaded
from .plan import Action, Route, Visit
from .problem import TIME_TOLERANCE, Problem, Stop, VehicleType

Leg = tuple[float, float]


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


def leg_between(problem: Problem, vehicle: VehicleType, origin: int, to: int | None) -> Leg:
    """Its distance, and how long this vehicle takes."""
    if to is None:
        return 0.0, 0.0
    travel = problem.travels[vehicle.profile]
    distance, duration = float(travel.distance[origin, to]), float(travel.duration[origin, to])
    if math.isinf(distance) or math.isinf(duration):
        raise NoRoad(origin, to)
    return distance, duration * vehicle.pace


class Course:
    """Raises for a malformed route or a missing road. The last leg is the way home, if any."""

    def __init__(self, problem: Problem, route: Route) -> None:
        self._requests = _requests_on(problem, route)
        self.problem, self.route = problem, route
        self.vehicle = vehicle = problem.vehicle_types[route.vehicle_type]
        self.stops = [stop_of(problem, visit) for visit in route.visits]
        self.loads = self._loads()  # At the start and after each visit.

        origins = [vehicle.start, *(stop.place for stop in self.stops)]
        legs = [
            leg_between(problem, vehicle, *ends)
            for ends in zip(origins, [*origins[1:], vehicle.end], strict=True)
        ]
        self.drives = [duration for _, duration in legs]
        handling = (stop.handling(vehicle.kind) for stop in self.stops)
        self.services = [
            duration if stop.place == origin else duration + setup
            for origin, stop, (duration, setup) in zip(origins, self.stops, handling, strict=False)
        ]
        # From the route's start to the end of each leg.
        self.distances = list(accumulate(distance for distance, _ in legs))
        self.driving = list(accumulate(self.drives))

    @property
    def keeps_log(self) -> bool:
        requests = self.problem.requests
        return self.vehicle.keeps_log or any(requests[i].has_ride_limit for i in self._requests)

    def breaks_barred(self, leg: int) -> frozenset[int]:
        """Those for which too much is aboard."""
        return frozenset(
            index
            for index, pause in enumerate(self.vehicle.breaks)
            if any(load > most for load, most in zip(self.loads[leg], pause.max_load, strict=False))
        )

    def faults(self, driving: float | None = None) -> Iterator[BrokenPlan]:
        """`driving` is for a timetable in which the legs take longer."""
        problem, vehicle = self.problem, self.vehicle
        for index in self._requests:
            if lacking := problem.requests[index].skills - vehicle.skills:
                yield LacksSkills(index, lacking)
            if problem.requests[index].vehicle_type not in (None, self.route.vehicle_type):
                yield BrokenPlan(f"request {index} is pinned to another vehicle type")
        for dimension, limit in enumerate(vehicle.capacity):
            if limit is not None and (peak := max(load[dimension] for load in self.loads)) > limit:
                yield Overloaded(dimension, peak, limit)
        yield from self._clashes()
        visits = vehicle.max_visits is not None and len([*groupby(s.visited for s in self.stops)])
        for rule, used, most in (
            ("driving", driving or self.driving[-1], vehicle.max_driving),
            ("distance", self.distances[-1], vehicle.max_distance),
            ("stops", len(self.stops), vehicle.max_stops),
            ("visits", visits, vehicle.max_visits),
        ):
            if most is not None and used > most + TIME_TOLERANCE:
                yield OverLimit(rule, used, most)

    def _clashes(self) -> Iterator[Clash]:
        requests = self.problem.requests
        if not any(requests[index].avoids for index in self._requests):
            return
        preloaded = [Visit(i, Action.PICKUP) for i in self._requests if requests[i].pickup is None]
        aboard: list[int] = []
        for index, action in (*preloaded, *self.route.visits):
            if action == Action.DELIVERY:
                aboard.remove(index)
                continue
            yield from (
                Clash(index, i) for i in aboard if requests[index].clashes_with(requests[i])
            )
            aboard.append(index)

    def _loads(self) -> list[tuple[int, ...]]:
        requests = self.problem.requests
        preloaded = [requests[i].load for i in self._requests if requests[i].pickup is None]
        loads = [
            tuple(sum(load[i] for load in preloaded) for i in range(len(self.vehicle.capacity)))
        ]
        for index, action in self.route.visits:
            request = requests[index]
            change = request.load if action == Action.PICKUP else request.change_at_delivery
            loads.append(tuple(map(add, loads[-1], change)))
        return loads


def _requests_on(problem: Problem, route: Route) -> list[int]:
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
    return list(by_request)
