"""Where a request fits into a route, by the plain checker, so that it needs no compiler."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from .checker import BrokenPlan, TimedRoute, check_route, stop_of, visits_of
from .plan import Route, Visit
from .problem import Problem


def inserted(route: Route, new: tuple[Visit, ...], first: int, second: int) -> Route:
    """With the pickup before the route's visit `first`, and the delivery before `second`."""
    old, (pickup, delivery) = route.visits, new
    return Route(
        route.vehicle_type, (*old[:first], pickup, *old[first:second], delivery, *old[second:])
    )


def positions(problem: Problem, route: Route, request: int) -> list[tuple[float, int, int]]:
    """Every pair of positions with the distance that it adds, the shortest first."""
    vehicle = problem.vehicle_types[route.vehicle_type]
    distance = problem.travels[vehicle.profile].distance
    pickup, delivery = (stop.place for stop in problem.requests[request].stops)
    places = [stop_of(problem, visit).place for visit in route.visits]
    gaps = list(zip([vehicle.start, *places], [*places, vehicle.end], strict=True))

    def detour(gap: int, *via: int) -> float:
        before, after = gaps[gap]
        path = [before, *via, *([] if after is None else [after])]
        direct = 0.0 if after is None or not places else float(distance[before, after])
        return sum(float(distance[leg]) for leg in pairwise(path)) - direct

    to_load, to_unload = (
        [detour(g, place) for g in range(len(gaps))] for place in (pickup, delivery)
    )
    return sorted(
        (
            detour(first, pickup, delivery)
            if first == second
            else to_load[first] + to_unload[second],
            first,
            second,
        )
        for first in range(len(gaps))
        for second in range(first, len(gaps))
    )


def insertions(problem: Problem, route: Route, request: int) -> Iterator[TimedRoute]:
    """Those that keep every rule, the shortest first."""
    new = visits_of(problem, request)
    for _, first, second in positions(problem, route, request):
        with suppress(BrokenPlan):
            yield check_route(problem, inserted(route, new, first, second))
