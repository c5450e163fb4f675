"""Where a request fits into a route. The plain checker decides, so that it needs no compiler.

It is spared most positions by a screen that knows only windows, loads and limits. Further rules
can only add time, so what the screen rules out is invalid, and its costs are lower bounds.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .checker import (
    BrokenPlan,
    LacksSkills,
    NoRoad,
    TimedRoute,
    check_route,
    homeward_cost,
    review_route,
    stop_of,
    visits_of,
)
from .plan import Action, Route, Visit
from .problem import TIME_TOLERANCE, Problem, Stop

SCREENED_AT_ONCE = 512
MOST_PRICED, MOST_TRIED = 25, 200  # With a valid position in hand, and with none.
_FAR = 1e9  # Stands for a missing road, as sums of infinities are no numbers.
Array = NDArray[Any]


class Reviewed(NamedTuple):
    timed: TimedRoute
    faults: tuple[BrokenPlan, ...]


class _Option(NamedTuple):
    least_cost: float
    first: int
    second: int


def inserted(route: Route, new: tuple[Visit, ...], first: int, second: int) -> Route:
    """With the pickup before the route's visit `first`, and the delivery before `second`."""
    old, (*pickup, delivery) = route.visits, new
    return Route(
        route.vehicle_type, (*old[:first], *pickup, *old[first:second], delivery, *old[second:])
    )


def insertions(problem: Problem, route: Route, request: int) -> Iterator[TimedRoute]:
    """Those that keep every rule."""
    new = visits_of(problem, request)
    for _, first, second in _Screen(problem, route, new).options():
        with suppress(BrokenPlan):
            yield check_route(problem, inserted(route, new, first, second))


def best_insertion(
    problem: Problem,
    route: Route,
    request: int,
    first: int | None = None,
    second: int | None = None,
) -> Reviewed:
    """The cheapest that keeps the rules, or else one that breaks them least.

    A position that is given stays. Raises NoRoad if no road leads there.
    """
    new, found = visits_of(problem, request), list[Reviewed]()
    best: Reviewed | None = None
    options = _Screen(problem, route, new, first, second).options()
    for least_cost, *at in islice(options, MOST_TRIED):
        is_settled = best and (least_cost >= best.timed.cost - 1e-6 or len(found) >= MOST_PRICED)
        if best and not best.faults and is_settled:
            break
        try:
            found.append(Reviewed(*review_route(problem, inserted(route, new, *at))))
        except NoRoad:
            if best is None:
                raise
            break
        best = min(found, key=lambda each: (len(each.faults), each.timed.cost))
        if any(type(fault) in (LacksSkills, BrokenPlan) for fault in best.faults):
            break  # No position mends a lacking skill, or a pin to another vehicle.
    assert best
    return best


class _Screen:
    """Its nodes are the route's start, its visits, its end, and then the new visits."""

    def __init__(
        self,
        problem: Problem,
        route: Route,
        new: tuple[Visit, ...],
        first: int | None = None,
        second: int | None = None,
    ) -> None:
        self._problem, self._vehicle = problem, problem.vehicle_types[route.vehicle_type]
        vehicle, self._end, self._count = self._vehicle, len(route.visits) + 1, len(new)
        shift = vehicle.available_from, vehicle.available_until
        stops = [
            Stop(vehicle.start, *shift),
            *(stop_of(problem, visit) for visit in route.visits),
            Stop(vehicle.start if vehicle.end is None else vehicle.end, *shift),
            *(stop_of(problem, visit) for visit in new),
        ]
        self._places = np.array([stop.place for stop in stops])
        spots = [stop.visited for stop in stops]
        self._visited = np.array([spots.index(spot) for spot in spots])
        self._earliest, self._latest, self._service, self._setup = np.array(
            [(s.earliest, s.deadline, *s.handling(vehicle.kind)) for s in stops], float
        ).T
        travel, pairs = problem.travels[vehicle.profile], np.ix_(self._places, self._places)
        self._distance = np.minimum(travel.distance[pairs], _FAR)
        self._drive = np.minimum(travel.duration[pairs] * vehicle.pace, _FAR)
        if vehicle.end is None:
            self._distance[:, self._end] = self._drive[:, self._end] = 0
        self._changes = self._load_changes(route, new)
        self._firsts, self._seconds = self._shortest_first(first, second)

    def options(self) -> Iterator[_Option]:
        """Those that may be valid, each batch by cost. If there is none, the least broken one."""
        fallbacks, has_found = [], False
        for at in range(0, len(self._firsts), SCREENED_AT_ONCE):
            firsts, seconds = (
                positions[at : at + SCREENED_AT_ONCE] for positions in (self._firsts, self._seconds)
            )
            overload, overrun, cost = self._judged(self._orders(firsts, seconds))
            ranked = np.lexsort((cost, overrun, overload))
            least = ranked[0]
            fallback = _Option(cost[least], int(firsts[least]), int(seconds[least]))
            fallbacks.append((overload[least], overrun[least], fallback))
            for row in ranked[: np.count_nonzero(overload + overrun == 0)]:
                has_found = True
                yield _Option(cost[row], int(firsts[row]), int(seconds[row]))
        if not has_found:
            yield min(fallbacks)[-1]

    def _load_changes(self, route: Route, new: tuple[Visit, ...]) -> Array:
        requests = self._problem.requests

        def change(visit: Visit) -> tuple[int, ...]:
            request = requests[visit.request]
            return request.load if visit.action == Action.PICKUP else request.change_at_delivery

        nothing = (0,) * len(self._vehicle.capacity)
        own = (requests[visit.request] for visit in (*route.visits, *new))
        aboard = (request.load for request in own if request.pickup is None)
        start = tuple(map(sum, zip(nothing, *aboard, strict=True)))
        return np.array([start, *map(change, route.visits), nothing, *map(change, new)], float).T

    def _shortest_first(self, first: int | None, second: int | None) -> tuple[Array, Array]:
        gaps, distance = np.arange(self._end), self._distance
        firsts, seconds = np.nonzero(gaps[:, None] <= gaps) if self._count == 2 else (gaps, gaps)
        for_first = first is None or firsts == first
        wanted = np.broadcast_to(for_first & (second is None or seconds == second), firsts.shape)
        firsts, seconds = firsts[wanted], seconds[wanted]
        if len(firsts) <= SCREENED_AT_ONCE:
            return firsts, seconds

        def detours(enters: int, leaves: int) -> Array:
            via = distance[gaps, enters] + distance[enters, leaves] + distance[leaves, gaps + 1]
            return np.asarray(via - distance[gaps, gaps + 1])

        pickup, delivery = self._end + 1, self._end + self._count
        apart = detours(pickup, pickup)[firsts] + detours(delivery, delivery)[seconds]
        added = np.where(firsts == seconds, detours(pickup, delivery)[firsts], apart)
        order = np.argsort(added, kind="stable")
        return firsts[order], seconds[order]

    def _orders(self, firsts: Array, seconds: Array) -> Array:
        """A row of nodes for each pair of positions."""
        at = np.arange(self._end + 1 + self._count)
        pickup, delivery = firsts[:, None] + 1, seconds[:, None] + self._count
        nodes = np.where(at == delivery, self._end + self._count, at - (at > delivery))
        if self._count == 1:
            return nodes
        return np.where(at == pickup, self._end + 1, nodes - ((at > pickup) & (at != delivery)))

    def _judged(self, nodes: Array) -> tuple[Array, Array, Array]:
        """For each row: how far it is overloaded, and late or too long, and what it costs."""
        vehicle, origins, ends = self._vehicle, nodes[:, :-1], nodes[:, 1:]
        drives, distance = self._drive[origins, ends], self._distance[origins, ends].sum(axis=1)
        services = self._service[nodes]
        services[:, 1:] += self._setup[ends] * (self._places[origins] != self._places[ends])
        busy = np.zeros(nodes.shape)  # From the departure to each node, with no waiting.
        np.cumsum(services[:, :-1] + drives, axis=1, out=busy[:, 1:])
        # The departures from which on there is no waiting so far, and up to which it is in time.
        unhurried = np.maximum.accumulate(self._earliest[nodes] - busy, axis=1)
        in_time = self._latest[nodes] - busy
        overrun = _beyond(unhurried, in_time).sum(axis=1)
        overrun += _beyond(drives.sum(axis=1), vehicle.max_driving)
        overrun += _beyond(distance, vehicle.max_distance)
        if vehicle.max_stops is not None:
            overrun += max(0, nodes.shape[1] - 2 - vehicle.max_stops)
        if vehicle.max_visits is not None:
            visits = 1 + np.count_nonzero(np.diff(self._visited[nodes[:, 1:-1]]), axis=1)
            overrun += _beyond(visits, vehicle.max_visits)

        overload = 1.0 * (distance >= _FAR) * _FAR
        for changes, limit in zip(self._changes, vehicle.capacity, strict=True):
            if limit is not None:
                overload += _beyond(changes[nodes].cumsum(axis=1).max(axis=1), limit)

        waiting = 0.0 if vehicle.keeps_log else _beyond(unhurried[:, -1], in_time.min(axis=1))
        base = -homeward_cost(self._problem, vehicle) if vehicle.is_out else vehicle.fixed_cost
        paid_time = vehicle.cost_per_time * (busy[:, -1] + waiting)
        return overload, np.ceil(overrun), base + vehicle.cost_per_distance * distance + paid_time


def _beyond(amounts: Array, limits: Array | float) -> Array:
    excess = amounts - limits
    return np.where(excess > 2 * TIME_TOLERANCE, excess, 0.0)
