"""An even spread of work: driving and service beyond a fair share cost more and more."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from enum import StrEnum

from planning.fleet.results import Evenness, RoutePlan
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem

# A route with a tenth more than its share counts as dearer by a tenth of an average route's cost.
STRENGTH = 10


class Spread(StrEnum):
    """Among which vehicles."""

    USED = "used"
    ALL = "all"


def evened(problem: Problem, cheapest: Plan, spread: Spread) -> Problem:
    """What the cheapest plan subcontracts stays so, and the rest cannot be given away instead."""
    checked, used = check_plan(problem, cheapest), Counter(r.vehicle_type for r in cheapest.routes)
    counts = [
        used[kind] if spread == Spread.USED else vehicle.count
        for kind, vehicle in enumerate(problem.vehicle_types)
    ]
    routes = min(sum(counts), len(cheapest.requests))
    service = sum(visit.departure - visit.start for r in checked.routes for visit in r.visits)
    fair = (service + sum(route.driving for route in checked.routes)) / routes or 1.0
    rate = STRENGTH * (sum(route.cost for route in checked.routes) or 1.0) / routes / fair**2
    sold = set(checked.subcontracted)
    return replace(
        problem,
        requests=tuple(
            replace(request, subcontract_price=0.0 if index in sold else None)
            for index, request in enumerate(problem.requests)
        ),
        vehicle_types=tuple(
            replace(vehicle, count=count, fair_work=fair, cost_per_excess=rate)
            for vehicle, count in zip(problem.vehicle_types, counts, strict=True)
        ),
    )


def evenness(cheapest: RoutePlan, even: RoutePlan) -> Evenness:
    def extremes(plan: RoutePlan) -> tuple[timedelta, timedelta]:
        times = [route.on_duty for route in plan.routes]
        return min(times) if len(times) >= len(even.routes) else timedelta(0), max(times)

    return Evenness(even.cost - cheapest.cost, extremes(cheapest), extremes(even))
