"""From a snapshot to a checked proposal."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby, pairwise
from typing import Any

from planning.routes.describing import describe
from planning.routes.results import RoutePlan
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.problem import Outcome, Situation
from planning.solvers.routing.checker import BreakMissed, BrokenPlan, check_plan, review_route
from planning.solvers.routing.plan import Action, Plan, Route, Visit
from planning.solvers.routing.problem import Problem, Request, VehicleType

from .model import DispatchModel
from .snapshot import Change, Duty, Proposal, Snapshot


def propose(snapshot: Snapshot, stop: StoppingRule, **options: Any) -> Proposal:
    from planning.solvers.dispatch.replanning import replan  # The web server needs no compiler.

    aboard = {ref: kind for kind, duty in enumerate(snapshot.duties) for ref in duty.aboard}
    mid_visit = [kind for kind, duty in enumerate(snapshot.duties) if duty.is_mid_visit]
    model = DispatchModel(
        snapshot.workload, snapshot.terms, snapshot.not_for_sale | aboard.keys(), mid_visit
    )
    current = _current_plan(snapshot)
    model.problem = _under_way(model.problem, snapshot, aboard, current)
    record = tuple(Outcome(model.seconds(at), is_punctual) for at, is_punctual in snapshot.record)
    situation = Situation(model.seconds(snapshot.now), model.problem, current, record)
    decision = replan(situation, snapshot.terms.policy(), stop, **options)
    plan = describe(model, decision.plan)
    changes = tuple(sorted(_changes(snapshot, model, plan), key=lambda change: change.reference))
    added_cost = _added_cost(model.problem, current, decision.plan)
    return Proposal(plan, changes, added_cost, decision.punctuality)


def _current_plan(snapshot: Snapshot) -> Plan:
    index = {row.reference: i for i, row in enumerate(snapshot.workload.requests)}
    routes = (
        Route(kind, tuple(Visit(index[step.reference], step.action) for step in duty.steps))
        for kind, duty in enumerate(snapshot.duties)
    )
    return Plan(tuple(route for route in routes if route.visits))


def _under_way(
    problem: Problem, snapshot: Snapshot, aboard: dict[str, int], current: Plan
) -> Problem:
    references = [row.reference for row in snapshot.workload.requests]
    requests = tuple(
        _loaded(request, aboard[reference])
        if reference in aboard
        else replace(request, is_promised=request.is_promised or reference in snapshot.vehicles)
        for reference, request in zip(references, problem.requests, strict=True)
    )
    requests = _reconciled(requests)
    problem = replace(problem, requests=requests)
    unloading = {
        route.vehicle_type: [v for v in route.visits if requests[v.request].pickup is None]
        for route in current.routes
    }
    vehicles = tuple(
        _able_to_finish(problem, _out(vehicle, duty), unloading.get(kind, []))
        if duty.is_out
        else vehicle
        for kind, (vehicle, duty) in enumerate(
            zip(problem.vehicle_types, snapshot.duties, strict=True)
        )
    )
    return replace(problem, vehicle_types=vehicles)


def _loaded(request: Request, kind: int) -> Request:
    """The rest of its party is pinned to its vehicle."""
    return replace(request, pickup=None, skills=frozenset(), vehicle_type=kind, party="")


def _reconciled(requests: tuple[Request, ...]) -> tuple[Request, ...]:
    """Loads that a dispatcher has put aboard together are unloaded, whatever they avoid."""
    loaded = [request for request in requests if request.pickup is None and request.goods]

    def reconciled(request: Request) -> Request:
        beside = (o for o in loaded if o.vehicle_type == request.vehicle_type and o is not request)
        return replace(request, avoids=request.avoids.difference(*(o.goods for o in beside)))

    return tuple(reconciled(r) if r.pickup is None and r.avoids else r for r in requests)


def _out(vehicle: VehicleType, duty: Duty) -> VehicleType:
    rest = vehicle.rest
    if rest:
        rest = replace(rest, driven=min(rest.after, duty.unrested.total_seconds()))
    return replace(vehicle, is_out=True, rest=rest)


def _able_to_finish(problem: Problem, vehicle: VehicleType, unloading: list[Visit]) -> VehicleType:
    """What is aboard is unloaded, whatever the vehicle's shift and limits say."""
    if not unloading:
        return vehicle
    requests = tuple(replace(problem.requests[v.request], vehicle_type=None) for v in unloading)
    route = Route(0, tuple(Visit(index, Action.DELIVERY) for index in range(len(requests))))
    timed, faults = review_route(
        replace(problem, requests=requests, vehicle_types=(vehicle,)), route
    )
    visits = len(list(groupby(request.stops[0].visited for request in requests)))
    loads = zip(vehicle.capacity, timed.start_load, strict=True)
    return replace(
        vehicle,
        available_until=max(vehicle.available_until, timed.end),
        capacity=tuple(limit if limit is None else max(limit, load) for limit, load in loads),
        breaks=() if any(isinstance(fault, BreakMissed) for fault in faults) else vehicle.breaks,
        max_driving=max(vehicle.max_driving, timed.driving),
        max_distance=max(vehicle.max_distance, timed.distance),
        max_visits=None if vehicle.max_visits is None else max(vehicle.max_visits, visits),
    )


def _added_cost(problem: Problem, current: Plan, proposed: Plan) -> Decimal | None:
    try:
        before = check_plan(problem, current)
    except BrokenPlan:
        return None
    # The checker prices the new requests as subcontracted, which they are not yet.
    unplaced = math.fsum(problem.requests[i].subcontract_price or 0 for i in before.subcontracted)
    return Decimal(f"{check_plan(problem, proposed).cost - (before.cost - unplaced):.2f}") + 0


def _changes(snapshot: Snapshot, model: DispatchModel, plan: RoutePlan) -> Iterator[Change]:
    steps = [step for duty in snapshot.duties for step in duty.steps]
    expected = {step.reference: step.expected for step in steps if step.action == Action.DELIVERY}
    order = {(step.reference, step.action): place for place, step in enumerate(steps)}
    due = {row.reference: row.due for row in snapshot.workload.requests}

    def change(reference: str, **new: Any) -> Change:
        before = snapshot.vehicles.get(reference, "")
        return Change(reference, before, was_expected=expected.get(reference), **new)

    for route in plan.routes:
        kept = [s for s in route.stops if snapshot.vehicles.get(s.reference) == route.name]
        reordered = {
            stop.reference
            for first, second in pairwise(kept)
            if order[first.reference, first.action] > order[second.reference, second.action]
            for stop in (first, second)
        }
        for stop in (stop for stop in route.stops if stop.action == Action.DELIVERY):
            reference, limit = stop.reference, due[stop.reference]
            is_late = limit is not None and stop.start > limit
            was_late = limit is not None and expected.get(reference, limit) > limit
            if stop not in kept or reference in reordered or is_late != was_late:
                yield change(reference, after=route.name, expected=stop.start, is_late=is_late)
    for entry in plan.subcontracted:
        yield change(entry.reference, **model.quotes[entry.reference]._asdict())
    for entry in plan.unserved:
        if entry.reference in snapshot.vehicles:
            yield change(entry.reference)
