"""One replanning's stopping rule, shared out among the searches that a strategy runs."""

import time

from planning.solvers.control import Progress, ProgressCallback, StoppingRule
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
        self._search, self._stop, self._seed, self._on_progress = search, stop, seed, on_progress
        self._started, self._spent = time.perf_counter(), 0.0

    def improve(self, problem: Problem, plan: Plan, share: float = 1.0) -> Plan:
        """Search with a share of the whole, or with what is left. The plan gets no worse."""
        began, self._spent = self._spent, min(1.0, self._spent + share)
        self._seed += 1

        def report(progress: Progress) -> None:
            # The search's cost is a weighted one, which nobody should see.
            if self._on_progress:
                self._on_progress(Progress(began + (self._spent - began) * progress.fraction))

        stop = self._stop_between(began, self._spent)
        if self._search == Search.MEMETIC:
            evolved = evolve(problem, stop, seed=self._seed, on_progress=report)
            return steadied(problem, completed(problem, plan), evolved)
        found = solve(
            problem, stop, seed=self._seed, initial=plan, heat=HEAT, on_progress=report
        ).plan
        # The search would give up a load aboard for two other requests that are pinned.
        if any(is_aboard(problem.requests[index]) for index in plan.requests - found.requests):
            return steadied(problem, plan, found)
        return found

    def _stop_between(self, began: float, ends: float) -> StoppingRule:
        seconds, iterations = self._stop.seconds, self._stop.iterations
        if seconds is not None:
            seconds = max(0.0, self._started + ends * seconds - time.perf_counter())
        if iterations is not None:
            iterations = int(ends * iterations) - int(began * iterations)
        return StoppingRule(seconds, iterations, self._stop.interrupt)
