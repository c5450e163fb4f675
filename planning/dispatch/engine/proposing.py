"""From a snapshot to a checked proposal."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from planning.fleet.results import RoutePlan
from planning.routes.describing import describe
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.repair import is_valid
from planning.solvers.dispatch.steadiness import out_of_turn
from planning.solvers.routing.checker import BrokenPlan, check_plan
from planning.solvers.routing.plan import Action, Plan
from planning.solvers.routing.problem import Problem

from .model import DispatchModel
from .situation import modelled, situation_for_search
from .snapshot import Change, Proposal, Snapshot


def propose(snapshot: Snapshot, stop: StoppingRule, **options: Any) -> Proposal:
    """A route that a dispatcher has arranged against the rules is left as it is."""
    from planning.solvers.dispatch.replanning import replan  # The web server needs no compiler.

    (model, current), rows = modelled(snapshot, may_be_late=True), snapshot.workload.requests
    if overruled := {
        route.vehicle_type
        for route in current.routes
        if any(rows[index].reference in snapshot.by_hand for index in route.requests)
        and not snapshot.duties[route.vehicle_type].is_taken_out
        and not is_valid(model.problem, route)
    }:
        return propose(snapshot.without(overruled), stop, **options)
    situation, unbound = situation_for_search(snapshot, model, current), model.problem
    decision = replan(situation, snapshot.terms.policy(), stop, **options)
    model.problem = situation.problem
    plan = describe(model, decision.plan, current.routes)
    added = added_cost(unbound, current, decision.plan)
    return Proposal(plan, changes_in(snapshot, model, plan), added, decision.punctuality)


def added_cost(problem: Problem, current: Plan, proposed: Plan) -> Decimal | None:
    try:
        before = check_plan(problem, current)
    except BrokenPlan:
        return None
    # The checker prices the new orders as subcontracted, which they are not yet.
    unplaced = math.fsum(problem.requests[i].subcontract_price or 0 for i in before.subcontracted)
    return Decimal(f"{check_plan(problem, proposed).cost - (before.cost - unplaced):.2f}") + 0


def changes_in(snapshot: Snapshot, model: DispatchModel, plan: RoutePlan) -> tuple[Change, ...]:
    return tuple(sorted(_changes(snapshot, model, plan), key=lambda change: change.reference))


def _changes(snapshot: Snapshot, model: DispatchModel, plan: RoutePlan) -> Iterator[Change]:
    steps = [step for duty in snapshot.duties for step in duty.steps]
    expected = {step.reference: step.expected for step in steps if step.action == Action.DELIVERY}
    order = {(step.reference, step.action): place for place, step in enumerate(steps)}
    rows = {row.reference: row for row in snapshot.workload.requests}

    def change(reference: str, **new: Any) -> Change:
        before = snapshot.vehicles.get(reference, "")
        zone = model.places[rows[reference].destination].time_zone
        was = expected.get(reference)
        return Change(reference, before, was_expected=was, time_zone=zone, **new)

    for route in plan.routes:
        kept = [s for s in route.stops if snapshot.vehicles.get(s.reference) == route.name]
        moved = out_of_turn([order[stop.reference, stop.action] for stop in kept])
        reordered = {kept[at].reference for at in moved}
        for stop in (stop for stop in route.stops if stop.action == Action.DELIVERY):
            reference, limit = stop.reference, rows[stop.reference].due
            is_late = limit is not None and stop.start > limit
            was_late = limit is not None and expected.get(reference, limit) > limit
            if stop not in kept or reference in reordered or is_late != was_late:
                yield change(reference, after=route.name, expected=stop.start, is_late=is_late)
    for entry in plan.subcontracted:
        yield change(entry.reference, **model.quotes[entry.reference]._asdict())
    for entry in plan.unserved:
        if entry.reference in snapshot.vehicles:
            yield change(entry.reference)
