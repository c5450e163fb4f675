"""From a workload to a checked plan: who stays out over night, the routes, and an even spread."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.workdays import absences_for, by_day, is_whole
from planning.fleet.workload import Workload
from planning.solvers.budget import Portions
from planning.solvers.control import ProgressCallback, StoppingRule
from planning.solvers.routing.checker import BrokenPlan, check_plan, check_route
from planning.solvers.routing.plan import Objective, Plan, Route, Visit, shortfall
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.search import out_of_reach, solve, warm_up
from planning.tables.requests import RequestRow

from .describing import describe
from .encoding import Model
from .even_spread import Spread, evened, evenness
from .wording import explain

# Shares of the budget.
TRIAL, MOST_OVERNIGHT, SPREADING = 0.1, 0.25, 0.3


class Searches:
    def __init__(
        self, stop: StoppingRule, on_progress: ProgressCallback | None = None, **options: Any
    ) -> None:
        warm_up()
        self._stop, self._on_progress, self._options = stop, on_progress, options
        self._portions: Portions | None = None
        self._left = 1.0

    def plan(self, workload: Workload, spread: Spread | None) -> RoutePlan:
        model, initial, reasons = self._arranged(workload)
        found = self._search(model.problem, self._left - SPREADING * bool(spread), initial, True)
        plan = cheapest = describe(model, found)
        if spread and found.routes:
            problem = evened(model.problem, found, spread)
            start = found if spread == Spread.USED else None
            even = self._search(problem, SPREADING, start, objective=Objective.COST)
            if _shortfall(problem, even) <= _shortfall(problem, found):
                plan = describe(model, even)
            plan = replace(plan, evenness=evenness(cheapest, plan))
        return replace(plan, unserved=tuple(reasons.get(e.reference, e) for e in plan.unserved))

    def _arranged(self, workload: Workload) -> tuple[Model, Plan | None, dict[str, LeftOut]]:
        """With its shifts cut into days, but for the routes that stay out to serve more work.

        Also returns a plan to start from, and the reasons for the work that no single day can hold.
        """
        daily = Model(by_day(workload))
        away = [s for s in workload.shifts if is_whole(s) and not s.vehicle.home_at_night]
        if all(len(shift.days) == 1 for shift in away):
            return daily, None, {}
        at_home, long = self._search(daily.problem, TRIAL), out_of_reach(daily.problem)
        lacking = _shortfall(daily.problem, at_home)
        is_short = lacking > shortfall(daily.problem.requests[index] for index in long)
        if not (rows := workload.requests if is_short else _with_mates(workload.requests, long)):
            return daily, at_home, {}

        vehicles = {shift.vehicle for shift in away}
        others = (shift for shift in daily.workload.shifts if shift.vehicle not in vehicles)
        whole = Model(replace(workload, shifts=(*away, *others), requests=rows))
        share = min(MOST_OVERNIGHT, max(TRIAL, len(rows) / len(workload.requests)))
        overnight = describe(whole, self._search(whole.problem, share))
        model = Model(by_day(workload, absences_for(overnight, away)))
        staying_out = self._search(model.problem, TRIAL, _carried_over(overnight, model))

        beyond = {workload.requests[index].reference for index in long}
        reasons = {
            row.reference: LeftOut(row.reference, explain(whole, index))
            for index, row in enumerate(rows)
            if row.reference in beyond
        }
        # Nobody sleeps away from home just to save a drive, but only to save a subcontractor.
        saving = not is_short and _cost(model, staying_out) < _cost(daily, at_home)
        left = _shortfall(model.problem, staying_out)
        if left < lacking or (left == lacking and saving):
            return model, staying_out, reasons
        return daily, at_home, reasons

    def _search(
        self,
        problem: Problem,
        share: float,
        initial: Plan | None = None,
        is_final: bool = False,
        **options: Any,
    ) -> Plan:
        self._portions = self._portions or Portions(self._stop, self._on_progress)
        stop, report = self._portions.take(share, shows_cost=is_final)
        self._left -= share
        options = self._options | options
        return solve(problem, stop, initial=initial, on_progress=report, **options).plan


def _with_mates(rows: Sequence[RequestRow], chosen: list[int]) -> tuple[RequestRow, ...]:
    words, own = {rows[index].same_vehicle.casefold() for index in chosen} - {""}, set(chosen)
    return tuple(r for at, r in enumerate(rows) if at in own or r.same_vehicle.casefold() in words)


def _cost(model: Model, plan: Plan) -> float:
    return check_plan(model.problem, plan).cost


def _shortfall(problem: Problem, plan: Plan) -> tuple[int, int, int]:
    served = plan.requests
    return shortfall(r for index, r in enumerate(problem.requests) if index not in served)


def _carried_over(overnight: RoutePlan, model: Model) -> Plan:
    """Its routes on the shifts that were cut for them, as far as they still keep the rules."""
    index = {row.reference: at for at, row in enumerate(model.workload.requests)}
    routes = []
    for planned in overnight.routes:
        visits = tuple(Visit(index[stop.reference], stop.action) for stop in planned.stops)
        for kind, shift in enumerate(model.workload.shifts):
            if planned.name in shift.names and shift.start <= planned.departure <= (
                shift.end or planned.departure
            ):
                with suppress(BrokenPlan):
                    routes.append(check_route(model.problem, Route(kind, visits)).route)
                    break
    return Plan(tuple(routes))


def plan_routes(
    workload: Workload, stop: StoppingRule, spread: Spread | None = None, **options: Any
) -> RoutePlan:
    pass  # The web server needs this module but not the compiler.

    return Searches(stop, **options).plan(workload, spread)
