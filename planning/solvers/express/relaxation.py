"""Column generation: prices for room, and the lower bound that they prove."""

import numpy as np

from planning.solvers.budget import Budget

from .covers import broken_cuts
from .detours import add_detours
from .kernels.layout import Loading
from .master import Estimate, Master
from .pool import Pool
from .problem import NONE
from .search import Search

TINY_GAP = 1e-4
_MOST_ROUNDS = 25
_SWEEPS = 300
# While most routes are still missing, precise prices would be wasted.
_FIRST_ROUNDS_SWEEPS = (50, 75, 150)
_SETTLED = 3e-4  # A change in the bound, as a share of it.


class Relaxation:
    """`bound` holds for all plans at any time. `estimate` is the latest solution of the LP."""

    def __init__(
        self, search: Search, pool: Pool, plan: Loading, random: np.random.Generator
    ) -> None:
        self._search, self._pool, self._random = search, pool, random
        problem, self.prices = search.problem, search.no_tolls.prices
        self._cost_to_beat = float(plan.costs.sum())
        routes, self.least_costs = search.cheapest(
            search.everyone, search.no_tolls, problem.movements.room, problem.unserved_cost
        )
        columns = pool.add(search.everyone, plan.routes)
        pool.add_found(search.everyone, routes)
        self.bound = float(self.least_costs.sum())
        self.estimate = Estimate(np.bincount(columns).astype(float), search.no_tolls, 0.0)
        # A difference in cost that is neither trifling nor grave, whatever the currency.
        served = self.least_costs[routes[:, 0] != NONE]
        self.cost_unit = float(served.mean()) / 10 if served.any() else 1.0
        self._master = Master(problem, pool, columns, self.cost_unit)

    def is_near(self, cost: float) -> bool:
        return cost - self.bound <= TINY_GAP * cost

    def generate_routes(self, budget: Budget) -> None:
        """Solves the LP over all routes. Its `prices` are what more room would be worth."""
        for number in range(_MOST_ROUNDS):
            if budget.is_cut_short or self.is_near(self._cost_to_beat):
                return
            is_early = number < len(_FIRST_ROUNDS_SWEEPS)
            estimate = self._round(_FIRST_ROUNDS_SWEEPS[number] if is_early else _SWEEPS, budget)
            self.prices = estimate.tolls.prices
            cost = np.sum(estimate.shares * self._pool.cost[: len(estimate.shares)])
            if not is_early and abs(cost - self.bound) <= _SETTLED * cost:
                return

    def tighten(self, budget: Budget) -> None:
        """Adds cuts for as long as they raise the bound."""
        search, bounds = self._search, [-np.inf, -np.inf]
        if not self.is_near(self._cost_to_beat):
            add_detours(search, self._pool, search.everyone, self.prices, self._random, budget)
        for _ in range(_MOST_ROUNDS):
            if budget.is_cut_short or self.is_near(self._cost_to_beat):
                return
            shares = self.estimate.shares
            self._master.renew_cuts(broken_cuts(search.problem, self._pool, shares, self._random))
            self._round(_SWEEPS, budget)
            bounds.append(self.bound)
            if self.bound - bounds[-3] <= _SETTLED * self.bound:
                return

    def _round(self, sweeps: int, budget: Budget) -> Estimate:
        """Prices room, and adds each shipment's best route at those prices to the pool.

        No plan costs less than all shipments would pay if room were for sale without limit, less
        what the room that there is would fetch.
        """
        search, pool = self._search, self._pool
        estimate = self._master.estimate(sweeps, budget)
        values = pool.least(pool.priced(estimate.tolls))
        tolled = np.flatnonzero(values > self.least_costs)
        routes, values[tolled] = search.cheapest(
            tolled, estimate.tolls, search.problem.movements.room, values[tolled]
        )
        pool.add_found(tolled, routes)
        self.bound, self.estimate = max(self.bound, float(values.sum()) - estimate.worth), estimate
        return estimate
