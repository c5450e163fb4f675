"""A snapshot as the search sees it: vehicles on their way, with loads aboard."""

from dataclasses import replace
from itertools import groupby

from planning.solvers.dispatch.problem import Outcome, Situation
from planning.solvers.routing.checker import BreakMissed, review_route
from planning.solvers.routing.plan import Action, Plan, Route, Visit
from planning.solvers.routing.problem import Problem, Request, VehicleType

from .model import DispatchModel
from .snapshot import Duty, Snapshot

NEVER_PAYS = 1e8


def modelled(snapshot: Snapshot, may_be_late: bool) -> tuple[DispatchModel, Plan]:
    """With the plan that is being followed."""
    aboard = {ref: kind for kind, duty in enumerate(snapshot.duties) for ref in duty.aboard}
    mid_visit = [kind for kind, duty in enumerate(snapshot.duties) if duty.is_mid_visit]
    not_for_sale = snapshot.not_for_sale | snapshot.by_hand | aboard.keys()
    model = DispatchModel(snapshot.workload, snapshot.terms, not_for_sale, mid_visit, may_be_late)
    current = _current_plan(snapshot)
    model.problem = _under_way(model.problem, snapshot, aboard, current)
    return model, current


def situation_for_search(snapshot: Snapshot, model: DispatchModel, current: Plan) -> Situation:
    """A search keeps to what a dispatcher has placed by hand, and to the vehicles taken out."""
    rows, requests = snapshot.workload.requests, list(model.problem.requests)
    move_costs = dict.fromkeys(current.requests, float(snapshot.move_cost))
    for route in current.routes:
        for index in route.requests:
            if snapshot.duties[route.vehicle_type].is_taken_out:
                del move_costs[index]
            elif rows[index].reference in snapshot.by_hand:
                requests[index] = replace(requests[index], vehicle_type=route.vehicle_type)
                move_costs[index] = NEVER_PAYS
    vehicles = (
        replace(vehicle, max_stops=len(duty.aboard), count=int(bool(duty.aboard)))
        if duty.is_taken_out
        else vehicle
        for vehicle, duty in zip(model.problem.vehicle_types, snapshot.duties, strict=True)
    )
    problem = replace(model.problem, requests=tuple(requests), vehicle_types=tuple(vehicles))
    record = tuple(Outcome(model.seconds(at), is_punctual) for at, is_punctual in snapshot.record)
    return Situation(model.seconds(snapshot.now), problem, current, record, move_costs=move_costs)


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
