"""The routing search's entry point."""

import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from threading import Event

import numpy as np

from planning.solvers.budget import Budget

from ..control import Progress, ProgressCallback, StoppingRule
from .annealer import Annealer
from .checker import check_plan
from .encoding import Encoding, decode
from .plan import Objective, Plan
from .pool import RoutePool
from .problem import Problem, Request, Stop, Travel, VehicleType
from .schedule import run_schedule

SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True, slots=True)
class Result:
    plan: Plan
    cost: float
    iterations: int  # Of all threads together.
    pool: RoutePool


def solve(
    problem: Problem,
    stop: StoppingRule,
    *,
    seed: int = 0,
    threads: int = 1,
    objective: Objective = Objective.COST,
    initial: Plan | None = None,
    heat: float = 1.0,
    on_progress: ProgressCallback | None = None,
) -> Result:
    """Find a good plan, never worse than `initial`, which must itself pass the checker.

    Each thread searches on its own, for the whole of `stop`. A `heat` below 1 starts cooler, and
    so stays closer to `initial`; one above 1 roams further. `on_progress` is called on the
    caller's thread.
    """
    if threads < 1:
        raise ValueError(f"a search needs at least one thread, not {threads}")
    if not 0 <= heat < np.inf:
        raise ValueError(f"heat must be finite and not negative, not {heat}")
    warm_up()
    started, abandoned = time.perf_counter(), Event()
    if initial:
        check_plan(problem, initial)

    plan, iterations, pool = Plan(), 0, RoutePool()
    if problem.requests and any(vehicle.count for vehicle in problem.vehicle_types):
        encoding = Encoding(problem)
        searches = [
            Annealer(encoding, objective, initial or Plan(), own, Budget(stop, started, abandoned))
            for own in np.random.SeedSequence(seed % 2**64).spawn(threads)
        ]
        _run(searches, heat, abandoned, on_progress)
        plan = decode(min(searches, key=lambda search: search.standing).state.best)
        iterations = sum(search.budget.iterations for search in searches)
        pool = RoutePool([search.state.archive for search in searches])

    checked = check_plan(problem, plan)
    if on_progress:
        on_progress(Progress(1.0, checked.cost, len(checked.unserved)))
    return Result(plan, checked.cost, iterations, pool)


def out_of_reach(problem: Problem) -> list[int]:
    """The requests that no vehicle could serve even alone."""
    if not (problem.requests and any(vehicle.count for vehicle in problem.vehicle_types)):
        return list(range(len(problem.requests)))
    return list(np.flatnonzero(np.isinf(Encoding(problem).model.cost_alone).all(axis=1)).tolist())


@cache
def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by solving a problem of one stop.

    Its setup calls for a timetable, which is compiled apart.
    """
    travel = Travel(np.ones((1, 1)), np.ones((1, 1)))
    encoding = Encoding(
        Problem(travel, (Request(Stop(0, setup=1), None),), (VehicleType(1, 0, 0),))
    )
    budget = Budget(StoppingRule(iterations=2), time.perf_counter(), Event())
    search = Annealer(encoding, Objective.COST, Plan(), np.random.SeedSequence(0), budget)
    search.anneal(temperature=1.0)
    search.recombine(effort=1)


def _run(
    searches: list[Annealer], heat: float, abandoned: Event, on_progress: ProgressCallback | None
) -> None:
    """Run the first search here, reporting between its slices, and the others on threads."""
    own, *others = searches
    with ThreadPoolExecutor(len(searches)) as executor:
        try:
            running = [executor.submit(deque, run_schedule(search, heat), 0) for search in others]
            next_report = 0.0
            for _ in run_schedule(own, heat):
                if on_progress and own.budget.seconds >= next_report:
                    best = min(search.standing for search in searches)
                    on_progress(Progress(own.budget.spent, best.cost, best.unserved))
                    next_report = own.budget.seconds + SECONDS_BETWEEN_REPORTS
            for search in running:
                search.result()
        finally:
            abandoned.set()  # A callback that raises must not leave threads searching.
