"""The two methods."""

import time
from dataclasses import replace
from threading import Event

import numpy as np

from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.routing.budget import Budget

from .kernels.layout import Loading
from .pool import Pool
from .problem import NONE, Solution, no_routes
from .relaxation import Relaxed, relax
from .search import Search


def solve_by_columns(
    search: Search, stop: StoppingRule, seed: int = 0, on_progress: ProgressCallback | None = None
) -> Solution:
    """Generates routes from the LP's prices, and packs them into a plan."""
    budget, pool = _budget(stop), Pool(search)
    best = _first_plan(search, pool)
    relaxed = relax(search, pool, _budget(stop, 0.5))
    _report(on_progress, budget, best)
    return _solution(search, best, relaxed, False)


def solve_by_enumeration(
    search: Search, stop: StoppingRule, seed: int = 0, on_progress: ProgressCallback | None = None
) -> Solution:
    """The thesis's method. The bound, and a plan to fall back on, come from the other."""
    from .enumeration import enumerate_and_choose

    budget, pool = _budget(stop), Pool(search)
    fallback = _first_plan(search, pool)
    relaxed = relax(search, pool, _budget(stop, 0.15))
    chosen, is_finished = enumerate_and_choose(
        search, budget, stop.iterations, seed, lambda: _report(on_progress, budget, fallback)
    )
    search.serve_the_rest(chosen)
    if not is_finished and fallback.costs.sum() < chosen.costs.sum():
        chosen = fallback
    return _solution(search, chosen, relaxed, not is_finished)


def _budget(stop: StoppingRule, share: float = 1.0) -> Budget:
    if stop.seconds is not None:
        stop = replace(stop, seconds=share * stop.seconds)
    return Budget(stop, time.perf_counter(), Event())


def _first_plan(search: Search, pool: Pool) -> Loading:
    """Small shipments first, which serves the most."""
    sizes = search.problem.shipments.size
    bulk = (sizes / np.maximum(sizes.sum(axis=0), 1)).sum(axis=1)
    loading = search.loading(no_routes(len(sizes)))
    search.reroute(loading, np.argsort(bulk, kind="stable"))
    pool.add(search.everyone, loading.routes)
    return loading


def _report(on_progress: ProgressCallback | None, budget: Budget, best: Loading) -> None:
    if on_progress:
        unserved = int(np.count_nonzero(best.routes[:, 0] == NONE))
        on_progress(Progress(budget.spent, float(best.costs.sum()), unserved))


def _solution(search: Search, best: Loading, relaxed: Relaxed, is_cut_short: bool) -> Solution:
    search.serve_the_rest(best)
    cost = float(best.costs.sum())
    return Solution(best.routes, cost, min(relaxed.bound, cost), relaxed.prices, is_cut_short)
