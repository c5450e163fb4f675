"""The two methods. Both begin with a greedy plan, so there is one however short the time."""

import time
from dataclasses import replace
from threading import Event

import numpy as np

from planning.solvers.budget import Budget
from planning.solvers.control import Progress, ProgressCallback, StoppingRule

from .kernels.layout import Loading
from .packing import Packing
from .pool import Pool
from .problem import NONE, Solution, no_routes
from .relaxation import Relaxation
from .search import Search

SHARE_FOR_RELAXING = 0.5
SHARE_FOR_BOUNDING = 0.1  # Of the thesis's method, which has no other use for the LP.


class _Run:
    def __init__(
        self, search: Search, stop: StoppingRule, seed: int, on_progress: ProgressCallback | None
    ) -> None:
        self._search, self._stop, self._on_progress = search, stop, on_progress
        self._started, self.random = time.perf_counter(), np.random.default_rng(seed)
        self.budget, self.pool = self.share(1), Pool(search)
        self.greedy = _small_ones_first(search)
        self.relaxation = Relaxation(search, self.pool, self.greedy, self.random)
        self.report(self.greedy)

    def share(self, part: float) -> Budget:
        """The first `part` of the time."""
        stop = replace(self._stop, seconds=self._stop.seconds and part * self._stop.seconds)
        return Budget(stop, self._started, Event())

    def report(self, best: Loading) -> None:
        if self._on_progress:
            unserved = int(np.count_nonzero(best.routes[:, 0] == NONE))
            self._on_progress(Progress(self.budget.spent, float(best.costs.sum()), unserved))

    def solution(self, best: Loading, is_cut_short: bool = False) -> Solution:
        self._search.serve_the_rest(best)
        cost, relaxation = float(best.costs.sum()), self.relaxation
        # Sums in different orders can leave the bound of an optimal plan a hair above its cost.
        bound = cost if np.isclose(relaxation.bound, cost, rtol=1e-9) else relaxation.bound
        return Solution(best.routes, cost, bound, relaxation.prices, is_cut_short)


def solve_by_columns(
    search: Search, stop: StoppingRule, seed: int = 0, on_progress: ProgressCallback | None = None
) -> Solution:
    """Generates routes from the LP's prices, and packs them into a plan."""
    run = _Run(search, stop, seed, on_progress)
    for stage in (run.relaxation.generate_routes, run.relaxation.tighten):
        stage(run.share(SHARE_FOR_RELAXING))
        run.report(run.greedy)
    packing = Packing(search, run.pool, run.relaxation, run.greedy, run.random)
    packing.run(run.budget, run.report)
    return run.solution(packing.best)


def solve_by_enumeration(
    search: Search, stop: StoppingRule, seed: int = 0, on_progress: ProgressCallback | None = None
) -> Solution:
    """The thesis's method. Its bound, and a plan to fall back on, come from the other."""
    from .enumeration import enumerate_and_choose  # PuLP is slow to import.

    run = _Run(search, stop, seed, on_progress)
    for stage in (run.relaxation.generate_routes, run.relaxation.tighten):
        stage(run.share(SHARE_FOR_BOUNDING))
    chosen, is_finished = enumerate_and_choose(
        search, run.budget, stop.iterations, seed, lambda: run.report(run.greedy)
    )
    search.serve_the_rest(chosen)
    if not is_finished and run.greedy.costs.sum() < chosen.costs.sum():
        chosen = run.greedy
    return run.solution(chosen, not is_finished)


def use_every_kernel(search: Search) -> None:
    """Compiles them or loads them, given a problem whose LP splits a shipment."""
    run = _Run(search, StoppingRule(iterations=1), 0, None)
    run.relaxation.generate_routes(run.budget)
    run.relaxation.tighten(run.budget)
    packing = Packing(search, run.pool, run.relaxation, run.greedy, run.random)
    packing.rounded()
    packing.cycle(1, run.budget, run.report)


def _small_ones_first(search: Search) -> Loading:
    """That order serves the most."""
    sizes = search.problem.shipments.size
    bulk = (sizes / np.maximum(sizes.sum(axis=0), 1)).sum(axis=1)
    loading = search.loading(no_routes(len(sizes)))
    search.reroute(loading, np.argsort(bulk, kind="stable"))
    return loading
