"""From a day's accepted routes and its open orders to a checked amendment."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from planning.fleet.results import RoutePlan
from planning.routes.describing import describe
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.repair import is_valid
from planning.solvers.routing.checker import BrokenPlan, TooLate, review_route, stop_of
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.problem import Problem

from .proposing import added_cost, changes_in
from .situation import modelled, situation_for_search
from .snapshot import Change, Snapshot


@dataclass(frozen=True, slots=True, kw_only=True)
class Amending:
    day: date
    snapshot: Snapshot
    seconds: float
    iterations: int | None
    taking_out: tuple[str, ...]
    # By vehicle. Only a change to one that the amendment touches overtakes it.
    fingerprints: Mapping[str, str]
    sets_out: Mapping[str, datetime]  # For the first of its stops that can still move.


@dataclass(frozen=True, slots=True, kw_only=True)
class Amended(RoutePlan):
    """The day's work that can still move, as it would be."""

    changes: tuple[Change, ...]
    added_cost: Decimal | None  # None if the routes as they stand have no price, as one is broken.
    touched: tuple[str, ...]  # The vehicles whose work changes.


def propose_amendment(given: Amending, stop: StoppingRule, **options: Any) -> Amended:
    """No stop becomes late, or later. A route that breaks another rule already is left as it is."""
    from planning.solvers.dispatch.amending import amend  # The web server needs no compiler.

    snapshot = given.snapshot
    model, current = modelled(snapshot, may_be_late=False)
    model.problem = _as_late_as_now(model.problem, current)
    if broken := {
        route.vehicle_type
        for route in current.routes
        if not snapshot.duties[route.vehicle_type].is_taken_out
        and not is_valid(model.problem, route)
    }:
        names = [snapshot.workload.shifts[kind].names[0] for kind in sorted(broken)]
        rest = replace(given, snapshot=snapshot.without(broken))
        amended = propose_amendment(rest, stop, **options)
        notes = (f"The route of {name} breaks a rule, and is left as it is." for name in names)
        return replace(amended, warnings=(*amended.warnings, *notes))

    situation, unbound = situation_for_search(snapshot, model, current), model.problem
    found = amend(situation, stop, **options)
    model.problem = situation.problem
    plan = describe(model, found, current.routes)
    touched = _touched(snapshot, plan) | set(given.taking_out)
    changes = (c for c in changes_in(snapshot, model, plan) if not c.after or c.after in touched)
    is_priced = len(current.requests) == len(snapshot.vehicles.keys() & _references(snapshot))
    return Amended(
        **{field.name: getattr(plan, field.name) for field in fields(plan)},
        changes=tuple(changes),
        added_cost=added_cost(unbound, current, found) if is_priced else None,
        touched=tuple(sorted(touched)),
    )


def _references(snapshot: Snapshot) -> set[str]:
    return {row.reference for row in snapshot.workload.requests}


def _touched(snapshot: Snapshot, plan: RoutePlan) -> set[str]:
    before = {
        shift.names[0]: [(step.reference, step.action) for step in duty.steps]
        for shift, duty in zip(snapshot.workload.shifts, snapshot.duties, strict=True)
    }
    after = {r.name: [(stop.reference, stop.action) for stop in r.stops] for r in plan.routes}
    # A vehicle that has broken down has work, and no shift.
    holders = {snapshot.vehicles[r] for r in snapshot.vehicles.keys() & _references(snapshot)}
    differing = {name for name in before | after if before.get(name, []) != after.get(name, [])}
    return differing | (holders - before.keys())


def _as_late_as_now(problem: Problem, current: Plan) -> Problem:
    requests, vehicles = list(problem.requests), list(problem.vehicle_types)
    for route in current.routes:
        for delay in _delays(problem, route):
            if delay.visit is None:
                kind = route.vehicle_type
                vehicles[kind] = replace(vehicles[kind], available_until=delay.time)
                continue
            (index, action), stop = delay.visit, stop_of(problem, delay.visit)
            later: dict[str, Any] = {action: replace(stop, latest=delay.time)}
            requests[index] = replace(requests[index], **later)
    return replace(problem, requests=tuple(requests), vehicle_types=tuple(vehicles))


def _delays(problem: Problem, route: Route) -> list[TooLate]:
    try:
        return [fault for fault in review_route(problem, route)[1] if isinstance(fault, TooLate)]
    except BrokenPlan:
        return []
