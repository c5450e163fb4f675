"""Routing legs whose ways are chosen. Each depot's day is a problem that the search is good at."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

from planning.solvers.budget import Portions
from planning.solvers.control import StoppingRule
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.search import solve


class Group(NamedTuple):
    legs: Sequence[int]
    vehicle_types: Sequence[int]
    routes: Sequence[Route] = ()  # To start from.


def routed(
    legs: Problem, groups: Sequence[Group], stop: StoppingRule, threads: int, **options: Any
) -> Plan:
    """Each thread takes some groups, and gives them its time by their sizes."""
    shares: list[list[Group]] = [[] for _ in range(min(threads, len(groups)))]
    for group in sorted(groups, key=lambda group: -len(group.legs)):
        min(shares, key=_size).append(group)

    def work(own: list[Group]) -> list[Route]:
        portions, routes = Portions(stop, None), []
        for group in own:
            portion, _ = portions.take(len(group.legs) / _size(own))
            routes += _solved(legs, group, portion, threads=threads // len(shares), **options)
        return routes

    with ThreadPoolExecutor(len(shares) or 1) as executor:
        return Plan(tuple(route for routes in executor.map(work, shares) for route in routes))


def renumbered(route: Route, legs: Mapping[int, int], vehicle_type: int) -> Route:
    """Without the legs that get no number."""
    visits = (Visit(legs[leg], action) for leg, action in route.visits if leg in legs)
    return Route(vehicle_type, tuple(visits))


def _size(groups: list[Group]) -> int:
    return sum(len(group.legs) for group in groups)


def _solved(legs: Problem, group: Group, stop: StoppingRule, **options: Any) -> list[Route]:
    problem = replace(
        legs,
        requests=tuple(legs.requests[leg] for leg in group.legs),
        vehicle_types=tuple(legs.vehicle_types[kind] for kind in group.vehicle_types),
    )
    given, own = dict(enumerate(group.legs)), {leg: at for at, leg in enumerate(group.legs)}
    initial = (renumbered(r, own, group.vehicle_types.index(r.vehicle_type)) for r in group.routes)
    found = solve(problem, stop, initial=Plan(tuple(initial)), **options).plan
    return [renumbered(r, given, group.vehicle_types[r.vehicle_type]) for r in found.routes]
