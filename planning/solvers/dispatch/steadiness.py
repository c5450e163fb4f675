"""Undoing the changes to a plan that gain nothing, since each one is a call to a driver."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product

from planning.solvers.routing.checker import BrokenPlan, check_route
from planning.solvers.routing.plan import Plan, Route, shortfall
from planning.solvers.routing.problem import Problem

from .repair import is_aboard

LEAST_GAIN = 1e-6  # As a share of what the routes concerned cost.


@dataclass(frozen=True, slots=True)
class Inertia:
    """What it is worth that the requests of the plan being followed stay as they are."""

    followed: Plan = field(default_factory=Plan)
    prices: Mapping[int, float] = field(default_factory=dict)  # By request.

    def cost(self, routes: Iterable[Route], requests: set[int]) -> float:
        """Of those among `requests` that the routes give another vehicle, or none, or reorder."""
        if not self.prices:
            return 0.0
        places = {
            visit: (route.vehicle_type, at)
            for route in self.followed.routes
            for at, visit in enumerate(route.visits)
            if visit.request in requests
        }
        staying: set[int] = set()
        for route in routes:
            own = [v for v in route.visits if v in places and places[v][0] == route.vehicle_type]
            moved = out_of_turn([places[visit][1] for visit in own])
            staying |= {visit.request for visit in own} - {own[at].request for at in moved}
        return sum(self.prices.get(index, 0.0) for index in {v.request for v in places} - staying)


NO_INERTIA = Inertia()


def out_of_turn(turns: Sequence[int]) -> set[int]:
    """The fewest positions without which the turns rise."""
    ends: list[int] = []  # By length: where the rising run with the lowest last turn ends.
    previous: dict[int, int | None] = {}
    for at, turn in enumerate(turns):
        length = bisect_left(ends, turn, key=turns.__getitem__)
        previous[at] = ends[length - 1] if length else None
        ends[length : length + 1] = [at]
    moved, last = set(previous), ends[-1] if ends else None
    while last is not None:
        moved.remove(last)
        last = previous[last]
    return moved


def steadied(problem: Problem, old: Plan, new: Plan, inertia: Inertia = NO_INERTIA) -> Plan:
    """Take from `new` each independent change that is a gain, and keep the rest of `old`."""
    new = _on_their_own_vehicles(problem, old, new)
    same = set(old.routes) & set(new.routes)
    routes, changed = list(same), [r for r in old.routes + new.routes if r not in same]
    for kinds, requests in _changes(problem, changed):
        before, after = (
            [r for r in plan.routes if r.vehicle_type in kinds and r not in same]
            for plan in (old, new)
        )
        if inertia.prices:
            after = [_in_turn(problem, route, inertia) for route in after]
        *lacking, cost = _standing(problem, before, requests, inertia)
        to_beat = *lacking, cost - LEAST_GAIN * abs(cost)
        routes += after if _standing(problem, after, requests, inertia) < to_beat else before
    return Plan(tuple(sorted(routes, key=lambda route: (route.vehicle_type, route.visits))))


def _in_turn(problem: Problem, route: Route, inertia: Inertia) -> Route:
    """Each stop that is out of its turn goes back, unless it saves more than its price."""
    followed = (r for r in inertia.followed.routes if r.vehicle_type == route.vehicle_type)
    turns = {visit: at for old in followed for at, visit in enumerate(old.visits)}
    own = [visit for visit in route.visits if visit in turns]
    moved = {own[at] for at in out_of_turn([turns[visit] for visit in own])}

    def cost(each: Route) -> float:
        return check_route(problem, each).cost + inertia.cost([each], set(each.requests))

    for visit in sorted(moved):
        rest = [other for other in route.visits if other != visit]
        earlier = (v for v in own if v not in moved and turns[v] < turns[visit])
        at = max((rest.index(other) + 1 for other in earlier), default=0)
        back = Route(route.vehicle_type, (*rest[:at], visit, *rest[at:]))
        with suppress(BrokenPlan):
            if cost(back) <= cost(route) + LEAST_GAIN:
                route, moved = back, moved - {visit}
    return route


def _on_their_own_vehicles(problem: Problem, old: Plan, new: Plan) -> Plan:
    """Among vehicle types that are alike, give each route to the one that had most of its work."""
    pins, alike = {request.vehicle_type for request in problem.requests}, dict[object, int]()
    models = [
        kind if kind in pins else alike.setdefault(replace(vehicle, count=0), kind)
        for kind, vehicle in enumerate(problem.vehicle_types)
    ]
    had = {request: route.vehicle_type for route in old.routes for request in route.requests}
    shared = [Counter(had.get(request) for request in route.requests) for route in new.routes]
    options = [
        (-shared[number][kind], kind != route.vehicle_type, number, kind)
        for (number, route), kind in product(enumerate(new.routes), range(len(models)))
        if models[kind] == models[route.vehicle_type]
    ]
    spare = [vehicle.count for vehicle in problem.vehicle_types]
    routes: dict[int, Route] = {}
    for *_, number, kind in sorted(options):
        if number not in routes and spare[kind]:
            routes[number] = Route(kind, new.routes[number].visits)
            spare[kind] -= 1
    return Plan(tuple(routes.values()))


def _changes(problem: Problem, routes: list[Route]) -> list[tuple[set[int], set[int]]]:
    """Groups of vehicle types and requests, such that no route or party reaches into two."""
    groups: list[tuple[set[int], set[int]]] = []
    for route in routes:
        kinds, requests, apart = {route.vehicle_type}, set(route.requests), []
        if parties := {problem.requests[index].party for index in requests} - {""}:
            requests |= {at for at, other in enumerate(problem.requests) if other.party in parties}
        for other_kinds, other_requests in groups:
            if kinds & other_kinds or requests & other_requests:
                kinds, requests = kinds | other_kinds, requests | other_requests
            else:
                apart.append((other_kinds, other_requests))
        groups = [*apart, (kinds, requests)]
    return groups


def _standing(
    problem: Problem, routes: list[Route], requests: set[int], inertia: Inertia
) -> tuple[float, ...]:
    """Of the unserved: loads aboard, firm ones, priorities and number. Then cost."""
    left_out = [problem.requests[i] for i in sorted(requests - Plan(tuple(routes)).requests)]
    unserved = [request for request in left_out if request.subcontract_price is None]
    cost = sum(check_route(problem, route).cost for route in routes)
    cost += sum(request.subcontract_price or 0 for request in left_out)
    cost += inertia.cost(routes, requests)
    return sum(map(is_aboard, unserved)), *shortfall(left_out), cost
