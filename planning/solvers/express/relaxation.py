"""Column generation: prices for room, and the lower bound that they prove."""

from typing import NamedTuple

import numpy as np

from planning.solvers.routing.budget import Budget

from .master import Master
from .pool import Pool
from .problem import Floats
from .search import Search


class Relaxed(NamedTuple):
    bound: float
    prices: Floats


def relax(search: Search, pool: Pool, budget: Budget) -> Relaxed:
    """The best bound found in the time. With time enough it is the LP's over all routes."""
    best = _price(search, pool, search.no_tolls.prices)
    if not search.problem.shipment_count:
        return best
    master = Master(search.problem, pool, budget)
    while not budget.is_cut_short and master.solve():
        known = len(pool)
        overruns = master.limit_overruns()
        relaxed = _price(search, pool, master.prices)
        if relaxed.bound >= best.bound:
            best = relaxed
        if not overruns and len(pool) == known:
            break
    return best


def _price(search: Search, pool: Pool, prices: Floats) -> Relaxed:
    """Adds each shipment's best route at these prices to the pool.

    No plan costs less than all shipments would pay if room were for sale without limit, less what
    the room that there is would fetch. That holds for any prices that are not negative.
    """
    room, ceilings = search.problem.movements.room, pool.least(pool.priced(prices))
    routes, values = search.cheapest(search.everyone, search.tolls_at(prices), room, ceilings)
    pool.add_found(search.everyone, routes)
    is_priced = prices > 0
    return Relaxed(float(values.sum() - np.dot(prices[is_priced], room[is_priced])), prices)
