"""Undoing the changes to a plan that gain nothing, since each one is a call to a driver."""

from collections import Counter
from dataclasses import replace
from itertools import product

from planning.solvers.routing.checker import check_route
from planning.solvers.routing.plan import Plan, Route, shortfall
from planning.solvers.routing.problem import Problem

from .repair import is_aboard

LEAST_GAIN = 1e-6  # As a share of what the routes concerned cost.


def steadied(problem: Problem, old: Plan, new: Plan) -> Plan:
    """Take from `new` each independent change that is a gain, and keep the rest of `old`."""
    new = _on_their_own_vehicles(problem, old, new)
    routes = [route for route in old.routes if route in new.routes]
    for kinds, requests in _changes(
        problem, [r for r in old.routes + new.routes if r not in routes]
    ):
        before, after = (
            [r for r in plan.routes if r.vehicle_type in kinds and r not in routes]
            for plan in (old, new)
        )
        *lacking, cost = _standing(problem, before, requests)
        is_gain = _standing(problem, after, requests) < (*lacking, cost - LEAST_GAIN * abs(cost))
        routes += after if is_gain else before
    return Plan(tuple(sorted(routes, key=lambda route: (route.vehicle_type, route.visits))))


def _on_their_own_vehicles(problem: Problem, old: Plan, new: Plan) -> Plan:
    """Among vehicle types that are alike, give each route to the one that had most of its work."""
    pins = {request.vehicle_type for request in problem.requests}
    models = [k if k in pins else replace(v, count=0) for k, v in enumerate(problem.vehicle_types)]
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


def _standing(problem: Problem, routes: list[Route], requests: set[int]) -> tuple[float, ...]:
    """Of the unserved: loads aboard, firm ones, priorities and number. Then cost."""
    left_out = [problem.requests[i] for i in sorted(requests - Plan(tuple(routes)).requests)]
    unserved = [request for request in left_out if request.subcontract_price is None]
    cost = sum(check_route(problem, route).cost for route in routes)
    cost += sum(request.subcontract_price or 0 for request in left_out)
    return sum(map(is_aboard, unserved)), *shortfall(left_out), cost
