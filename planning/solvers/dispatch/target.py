"""Holding the target by a surcharge on being late, raised no further than it has to be.

A search that pays the same surcharge for every late request makes those punctual first that cost
least to make so, whether by another order, another vehicle or a subcontractor.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem, Request

from . import punctuality
from .effort import Effort, completed
from .problem import Outcome, Policy, Situation
from .steadiness import NO_INERTIA, Inertia, steadied

SURCHARGES = (0.0, 0.5, 1.0, 2.0, 4.0, 8.0)  # In what a request costs on average.
FIRST_TRIAL, LATER_TRIAL = 0.2, 0.1  # Shares of the effort. The last search gets the rest.


class Trial(NamedTuple):
    surcharge: float
    level: float  # The punctuality that is enough at this surcharge.
    plan: Plan


class Outlook:
    """Judges plans by every window that they have a part in, not only by the one around now."""

    def __init__(self, situation: Situation, policy: Policy) -> None:
        self._situation, self._window = situation, policy.window
        now, requests = situation.now, situation.problem.requests
        # Nothing is gained by paying for a request that is overdue already.
        self.at_stake = {
            index
            for index, request in enumerate(requests)
            if punctuality.is_counted(request)
            and request.stops[-1].penalty
            and request.stops[-1].latest >= now
        }
        began = min([now, *(outcome.at for outcome in situation.record)])
        last_due = max([now, *(requests[index].stops[-1].latest for index in self.at_stake)])
        self._centres = max(began, now - policy.window), last_due

    def shortfall(self, plan: Plan, level: float) -> int:
        return self.shortfall_of(punctuality.expected(self._situation, plan), level)

    def shortfall_of(self, outcomes: dict[int, Outcome], level: float) -> int:
        late = {i: o.at for i, o in outcomes.items() if i in self.at_stake and not o.is_punctual}
        settled = [*self._situation.record, *(o for i, o in outcomes.items() if i not in late)]
        return punctuality.shortfall(settled, [*late.values()], self._centres, self._window, level)


def hold_target(
    situation: Situation, policy: Policy, kept: Plan, effort: Effort
) -> tuple[Plan, float]:
    """The plan, and 1 + its surcharge in what a request costs on average."""
    problem, outlook = situation.problem, Outlook(situation, policy)
    plan, inertia = completed(problem, kept), Inertia(kept, situation.move_costs)
    if not outlook.at_stake:
        return steadied(problem, plan, effort.improve(problem, plan), inertia), 1.0
    unit, ladder = _ladder(problem, plan)
    # The corridor is a reserve against the requests to come: worth a little, but not a lot.
    step = (min(1.0, policy.target + policy.corridor) - policy.target) / (len(ladder) - 1)

    trials: list[Trial] = []
    for rung, surcharge in enumerate(ladder):
        weighted = _surcharged(problem, outlook.at_stake, surcharge)
        plan = effort.improve(weighted, plan, LATER_TRIAL if rung else FIRST_TRIAL)
        trials.append(Trial(surcharge, policy.target + step * (len(ladder) - 1 - rung), plan))
        if not outlook.shortfall(plan, trials[-1].level):
            break
    chosen = min(trials, key=lambda trial: outlook.shortfall(trial.plan, policy.target))
    if not outlook.shortfall(plan, trials[-1].level):
        chosen = trials[-1]

    level = max(policy.target, chosen.level - step)
    excused = _needlessly_sold(situation, outlook, trials[0].plan, chosen)
    weighted = _surcharged(problem, outlook.at_stake - excused, chosen.surcharge)
    polished, followed = effort.improve(weighted, chosen.plan), completed(weighted, kept)
    candidates = [
        steadied(weighted, followed, plan, each)
        for each in ([inertia, NO_INERTIA] if inertia.prices else [inertia])
        for plan in (polished, chosen.plan)
    ]
    best = min([*candidates, chosen.plan], key=lambda plan: outlook.shortfall(plan, level))
    return best, 1 + chosen.surcharge / unit


def _ladder(problem: Problem, plan: Plan) -> tuple[float, list[float]]:
    """What a request costs on average, and the surcharges to try. The last outbids any remedy."""
    checked = check_plan(problem, plan)
    remedies = [request.subcontract_price or 0.0 for request in problem.requests]
    remedies += [vehicle.fixed_cost for vehicle in problem.vehicle_types]
    dearest = max(remedies) + max((abs(route.cost) for route in checked.routes), default=0.0)
    unit = abs(checked.cost) / len(problem.requests) or dearest or 1.0
    return unit, [*(unit * times for times in SURCHARGES), 2 * max(unit * SURCHARGES[-1], dearest)]


def _needlessly_sold(
    situation: Situation, outlook: Outlook, cheapest: Plan, trial: Trial
) -> set[int]:
    """Those that the trial subcontracts to be punctual and yet could do without, dearest first.

    One surcharge cannot tell apart requests that are alike, and subcontracting is for good.
    """
    requests, unsteered = situation.problem.requests, punctuality.expected(situation, cheapest)
    sold = sorted(outlook.at_stake & (cheapest.requests - trial.plan.requests))
    outcomes, excused = punctuality.expected(situation, trial.plan), set()
    for index in sorted(sold, key=lambda index: -(requests[index].subcontract_price or 0)):
        without = outcomes | {index: unsteered[index]}
        if not unsteered[index].is_punctual and not outlook.shortfall_of(without, trial.level):
            outcomes = without
            excused.add(index)
    return excused


def _surcharged(problem: Problem, indices: Collection[int], surcharge: float) -> Problem:
    def dearer(request: Request) -> Request:
        stop = request.stops[-1]
        assert stop.penalty
        stop = replace(stop, penalty=replace(stop.penalty, flat=stop.penalty.flat + surcharge))
        return (
            replace(request, delivery=stop) if request.delivery else replace(request, pickup=stop)
        )

    if not surcharge:
        return problem
    requests = (dearer(r) if i in indices else r for i, r in enumerate(problem.requests))
    return replace(problem, requests=tuple(requests))
