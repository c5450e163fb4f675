"""Making a valid plan of one that delays, breakdowns or changed requests have overtaken."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from planning.solvers.routing.checker import BrokenPlan, check_route, visits_of
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.solvers.routing.problem import Problem, Request


def is_aboard(request: Request) -> bool:
    return request.pickup is None and request.vehicle_type is not None


def with_loads_kept(problem: Problem) -> Problem:
    """No subcontractor can take over a load that is aboard, whatever its price."""
    requests = (replace(r, subcontract_price=None) if is_aboard(r) else r for r in problem.requests)
    return replace(problem, requests=tuple(requests))


def repaired(problem: Problem, plan: Plan) -> Plan:
    """What can be kept of the plan, in its order, with every load aboard that can be unloaded."""
    routes: list[Route] = []
    placed: set[int] = set()
    used: Counter[int] = Counter()
    for route in _with_all_unloading(problem, plan):
        kind = route.vehicle_type
        if (
            0 <= kind < len(problem.vehicle_types)
            and used[kind] < problem.vehicle_types[kind].count
        ):
            visits = tuple(
                visit
                for visit in route.visits
                if visit.request not in placed and _exists(problem, visit)
            )
            if kept := _what_fits(problem, Route(kind, visits)):
                routes.append(_only(Route(kind, visits), kept))
                parties = {problem.requests[index].party for index in kept} - {""}
                placed |= kept | {at for at, r in enumerate(problem.requests) if r.party in parties}
                used[kind] += 1
    return Plan(tuple(routes))


def _exists(problem: Problem, visit: Visit) -> bool:
    return 0 <= visit.request < len(problem.requests) and visit in visits_of(problem, visit.request)


def _with_all_unloading(problem: Problem, plan: Plan) -> list[Route]:
    """A load aboard that the plan does not unload from its vehicle is unloaded last."""
    routes = list(plan.routes)
    unloaded = {(route.vehicle_type, visit) for route in routes for visit in route.visits}
    for index, request in enumerate(problem.requests):
        if (kind := request.vehicle_type) is not None and request.pickup is None:
            (visit,) = visits_of(problem, index)
            if (kind, visit) in unloaded:
                continue
            if all(route.vehicle_type != kind for route in routes):
                routes.append(Route(kind, ()))
            own = [route.vehicle_type for route in routes].index(kind)
            routes[own] = Route(kind, (*routes[own].visits, visit))
    return routes


def _what_fits(problem: Problem, route: Route) -> frozenset[int]:
    if is_valid(problem, route):
        return route.requests
    in_order = dict.fromkeys(visit.request for visit in route.visits)
    aboard = frozenset(index for index in in_order if is_aboard(problem.requests[index]))
    kept = aboard if is_valid(problem, _only(route, aboard)) else frozenset()
    for index in sorted(in_order, key=lambda index: index not in aboard):
        if index not in kept and is_valid(problem, _only(route, kept | {index})):
            kept |= {index}
    return kept


def _only(route: Route, requests: Collection[int]) -> Route:
    return replace(route, visits=tuple(v for v in route.visits if v.request in requests))


def is_valid(problem: Problem, route: Route) -> bool:
    try:
        check_route(problem, route)
    except BrokenPlan:
        return False
    return True
