"""Keeping a visit's stops together, where time costs nothing and the search has no reason to."""

from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from planning.solvers.routing.checker import BrokenPlan, check_route, stop_of
from planning.solvers.routing.plan import Action, Plan, Route, Visit

from .model import Model


def with_whole_visits(model: Model, plan: Plan) -> Plan:
    """A stop with a time of its own, between two that share a handling time, would double that."""
    if len(set(model.codes)) == len(model.codes):
        return plan
    return Plan(tuple(_tidied(model, route) for route in plan.routes))


def _tidied(model: Model, route: Route) -> Route:
    def code(visit: Visit) -> str:
        return model.codes[stop_of(model.problem, visit).place]

    def rank(visit: Visit) -> tuple[bool, bool]:
        # Unloading comes before loading, and the stops that share the time meet in the middle.
        is_pickup = visit.action == Action.PICKUP
        return is_pickup, bool(stop_of(model.problem, visit).setup) != is_pickup

    visits = [v for _, own in groupby(route.visits, code) for v in sorted(own, key=rank)]
    tidy = replace(route, visits=tuple(visits))
    with suppress(BrokenPlan):
        if check_route(model.problem, tidy).cost <= check_route(model.problem, route).cost:
            return tidy
    return route
