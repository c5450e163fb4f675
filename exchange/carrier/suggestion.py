"""Which of its work a carrier should offer, judged by its plan alone. No Django."""

from dataclasses import replace
from decimal import Decimal

from planning.fleet.results import LeftOut, PlannedRoute, RoutePlan
from planning.fleet.workload import Workload
from planning.routes.encoding import Model

# A route is worth keeping if it is this much more efficient than the plan as a whole.
KEEP_ABOVE = 1.2
MOST_KEPT = 1 / 3


def efficient_routes(workload: Workload, plan: RoutePlan) -> list[PlannedRoute]:
    """Those that drive least for the direct distance of their orders: no partner beats them."""
    problem = Model(workload).problem
    direct = {
        row.reference: float(
            problem.travel.distance[request.stops[0].place, request.stops[-1].place]
        )
        for row, request in zip(workload.requests, problem.requests, strict=True)
    }

    def efficiency(*routes: PlannedRoute) -> float:
        carried = sum(direct[reference] for route in routes for reference in route.references)
        return carried / max(1e-9, sum(route.km for route in routes))

    bar = KEEP_ABOVE * efficiency(*plan.routes)
    best = sorted(plan.routes, key=efficiency, reverse=True)[: int(len(plan.routes) * MOST_KEPT)]
    return [route for route in best if efficiency(route) > bar]


def without(
    workload: Workload, plan: RoutePlan, kept: list[PlannedRoute]
) -> tuple[Workload, RoutePlan, list[LeftOut]]:
    """What is left to offer after the kept routes, and the orders that have no cost alone."""
    held_back = [
        LeftOut(entry.reference, f"{entry.reason}. With a subcontract price you could offer it")
        for entry in plan.unserved
    ]
    for route in kept:
        reason = f"It is on an efficient route of your own ({route.name})"
        held_back += [LeftOut(reference, reason) for reference in route.references]
    gone, busy = {entry.reference for entry in held_back}, {(r.vehicle, r.number) for r in kept}
    shifts = [
        replace(
            shift, numbers=tuple(n for n in shift.numbers if (shift.vehicle.name, n) not in busy)
        )
        for shift in workload.shifts
    ]
    offered = replace(
        workload,
        shifts=tuple(shift for shift in shifts if shift.numbers),
        requests=tuple(row for row in workload.requests if row.reference not in gone),
    )
    alone = replace(
        plan,
        cost=plan.cost - sum((route.cost for route in kept), Decimal(0)),
        km=plan.km - sum(route.km for route in kept),
        routes=tuple(route for route in plan.routes if route not in kept),
        unserved=(),
    )
    return offered, alone, held_back
