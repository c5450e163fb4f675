"""A plan in the shape of VROOM's answer, with its costs rounded as VROOM rounds them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from planning.solvers.routing.checker import TimedRoute, check_plan, visits_of
from planning.solvers.routing.plan import Plan

from .model import VroomModel
from .schema import ALWAYS, Input, Job, Vehicle
from .steps import Json, Logbook, described, identify
from .wording import explain

TOTALS = ("cost", "setup", "service", "duration", "waiting_time", "priority")
AMOUNTS = ("delivery", "amount", "pickup")


def as_answer(model: VroomModel, plan: Plan) -> Json:
    """The only way from a plan to an answer leads through the checker, which may raise."""
    checked, idle = check_plan(model.problem, plan), [iter(kind) for kind in model.fleet]
    has_windows = _has_windows(model.given)
    routes = [
        _route(model, next(idle[timed.route.vehicle_type]), timed, has_windows)
        for timed in checked.routes
    ]
    order = {vehicle.id: at for at, vehicle in enumerate(model.given.vehicles)}
    routes.sort(key=lambda route: order[route["vehicle"]])
    unassigned = [task for request in checked.unserved for task in _unassigned(model, request)]

    has_metres = all(tables.metres is not None for tables in model.geography.tables.values())
    totals = (*TOTALS, "distance") if has_metres else TOTALS
    summary: Json = {name: sum(route[name] for route in routes) for name in totals}
    summary |= {"routes": len(routes), "unassigned": len(unassigned), "violations": []}
    if model.nothing:
        summary |= {name: _added(model, (route[name] for route in routes)) for name in AMOUNTS}
    summary["travel"] = model.geography.source
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def _unassigned(model: VroomModel, request: int) -> Iterator[Json]:
    reason = explain(model, request)
    for visit in visits_of(model.problem, request):
        yield {**identify(*model.task(visit)), "reason": reason}


def _route(model: VroomModel, vehicle: Vehicle, timed: TimedRoute, has_windows: bool) -> Json:
    steps = Logbook(model, vehicle, timed).steps
    route = {"vehicle": vehicle.id, **described(vehicle.description)}
    route |= {name: sum(s[name] for s in steps) for name in ("setup", "service", "waiting_time")}
    route |= {name: steps[-1][name] for name in ("duration", "distance") if name in steps[-1]}
    route["priority"] = sum(model.orders[visit.request].priority for visit in timed.route.visits)
    route["cost"] = _cost(model, vehicle, timed, route, has_windows)
    if model.nothing:
        shipped = [
            order.amount or model.nothing
            for order in (model.orders[request] for request in timed.route.requests)
            if not isinstance(order, Job)
        ]
        route["delivery"] = route["amount"] = _added(model, chain([timed.start_load], shipped))
        route["pickup"] = _added(model, chain([timed.visits[-1].load], shipped))
    return route | {"steps": steps, "violations": []}


def _cost(
    model: VroomModel, vehicle: Vehicle, timed: TimedRoute, route: Json, has_windows: bool
) -> int:
    """With windows, VROOM prices whole seconds and rounds. Without, it drops the fraction."""
    rates = vehicle.costs
    for_distance = route.get("distance", 0) * rates.per_km / 1000
    if model.geography.tables[vehicle.profile].costs is not None:
        travel = timed.distance
    elif has_windows:
        travel = route["duration"] * rates.per_hour / 3600 + for_distance + 0.5
    else:
        # Without windows, the speed factor keeps its decimals in the cost.
        kind = model.problem.vehicle_types[timed.route.vehicle_type]
        hourly = math.floor(100 / vehicle.speed_factor * rates.per_hour + 0.5)
        travel = round(timed.driving * kind.speed_factor) * hourly / 360_000 + for_distance + 1e-7
    tasks = (route["setup"] + route["service"]) * rates.per_task_hour // 3600
    return rates.fixed + math.floor(travel) + tasks


def _has_windows(given: Input) -> bool:
    return any(task.time_windows != (ALWAYS,) for task in given.tasks.values()) or any(
        vehicle.breaks or vehicle.time_window != ALWAYS for vehicle in given.vehicles
    )


def _added(model: VroomModel, amounts: Iterable[Sequence[int]]) -> list[int]:
    return [sum(parts) for parts in zip(model.nothing, *amounts, strict=True)]
