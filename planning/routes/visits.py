"""The order within a visit, where the search has no reason to prefer one."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from planning.solvers.routing.checker import BrokenPlan, check_route, stop_of
from planning.solvers.routing.plan import Action, Plan, Route, Visit
from planning.solvers.routing.problem import Problem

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
