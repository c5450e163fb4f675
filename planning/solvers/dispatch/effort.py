"""One replanning's stopping rule, shared out among the searches that a strategy runs."""

from planning.solvers.budget import Portions
from planning.solvers.control import ProgressCallback, StoppingRule
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.search import solve

from .memetic import evolve
from .problem import Search
from .repair import is_aboard
from .steadiness import steadied

HEAT = 0.3  # Most of a running plan is good already, and there is little time to cool.


def completed(problem: Problem, plan: Plan) -> Plan:
    """The plan as it is, with what it lacks inserted wherever that pays."""
    return solve(problem, StoppingRule(iterations=0), initial=plan).plan


class Effort:
    def __init__(
        self, search: Search, stop: StoppingRule, seed: int, on_progress: ProgressCallback | None
    ) -> None:
        self._search, self._seed, self._portions = search, seed, Portions(stop, on_progress)

    def improve(self, problem: Problem, plan: Plan, share: float = 1.0) -> Plan:
        """Search with a share of the whole, or with what is left. The plan gets no worse."""
        self._seed += 1
        stop, report = self._portions.take(share)  # Its cost is a weighted one, and is not shown.
        if self._search == Search.MEMETIC:
            evolved = evolve(problem, stop, seed=self._seed, on_progress=report)
            return steadied(problem, completed(problem, plan), evolved)
        found = solve(
            problem, stop, seed=self._seed, initial=plan, heat=HEAT, on_progress=report
        ).plan
        # The search would give up a load aboard for two other requests that are firm.
        if any(is_aboard(problem.requests[index]) for index in plan.requests - found.requests):
            return steadied(problem, plan, found)
        return found
