"""From the LP's split shipments to a plan of whole ones."""

from collections.abc import Callable

import numpy as np

from planning.solvers.budget import Budget

from .detours import add_detours
from .kernels.annealing import Climate, anneal
from .kernels.layout import Loading
from .kernels.passes import take_those_that_fit
from .menu import Arrangement, in_proportion
from .pool import Pool
from .problem import no_routes
from .relaxation import Relaxation
from .search import Search

# An iteration is a move for each shipment that has a choice.
FIRST_CYCLE_ITERATIONS = 20
CYCLE_GROWTH = 4
# The search ends when so many iterations in a row have not bettered the plan.
PATIENCE = 6000
HOT, COLD = 1.0, 0.03  # In cost units.
FIRST_TOLL_WEIGHT = 0.5
_MOVES_AT_A_TIME = 10_000
_LEAST_STEPS = 20
_DETOURS_PER_CYCLE = 1000
_LOSERS = 500


class Packing:
    """Anneals in ever longer cycles, so that there is a good plan whenever it has to stop."""

    def __init__(
        self,
        search: Search,
        pool: Pool,
        relaxation: Relaxation,
        best: Loading,
        random: np.random.Generator,
    ) -> None:
        self._search, self._pool, self._relaxation = search, pool, relaxation
        self._random, self.best = random, best

    def run(self, budget: Budget, report: Callable[[Loading], None]) -> None:
        if self._is_done(budget):
            return
        self._offer(self.rounded())
        iterations, in_vain, pace = FIRST_CYCLE_ITERATIONS, 0, 0.0
        while not self._is_done(budget) and in_vain < PATIENCE:
            spent = budget.spent
            # A last cycle that takes all the rest does better than two shorter ones.
            is_last = pace * iterations * (1 + CYCLE_GROWTH / 2) > 1 - spent
            plan = self.cycle(None if is_last else iterations, budget, report)
            in_vain = 0 if self._offer(plan) else in_vain + iterations
            pace, iterations = (budget.spent - spent) / iterations, iterations * CYCLE_GROWTH

    def _is_done(self, budget: Budget) -> bool:
        return budget.spent >= 1 or self._relaxation.is_near(float(self.best.costs.sum()))

    def _offer(self, plan: Loading) -> bool:
        """Keeps it if it is the best yet, once everyone has had the chance to use room left."""
        self._search.reroute(plan, np.flatnonzero(plan.costs > self._relaxation.least_costs))
        self._pool.add(self._search.everyone, plan.routes)
        is_better = plan.costs.sum() < self.best.costs.sum() * (1 - 1e-9)
        if is_better:
            self.best = plan
        return bool(is_better)

    def rounded(self) -> Loading:
        """Takes the LP's columns, those with the largest shares first."""
        search, pool, shares = self._search, self._pool, self._relaxation.estimate.shares
        columns = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 0.01)]
        plan = search.loading(no_routes(len(search.everyone)))
        sizes = search.problem.shipments.size
        take_those_that_fit(sizes, pool.owner[columns], pool.routes[columns], plan)
        return search.loading(plan.routes)

    def cycle(
        self, iterations: int | None, budget: Budget, report: Callable[[Loading], None]
    ) -> Loading:
        """Cools over so many iterations, or over the rest of the budget if that ends first."""
        arrangement, relaxation = self._arrange(budget), self._relaxation
        seating = arrangement.seat(self._pool.add(self._search.everyone, self.best.routes))
        moves = max(1, int(np.count_nonzero(arrangement.has_choice)))
        step = max(
            1, min(_MOVES_AT_A_TIME // moves, (iterations or _MOVES_AT_A_TIME) // _LEAST_STEPS)
        )
        state = self._random.integers(2**63, size=1, dtype=np.uint64)
        first_spent, first_iteration = budget.spent, budget.iterations
        while (spent := budget.spent) < 1:
            by_count = (budget.iterations - first_iteration) / iterations if iterations else 0
            cooled = max(by_count, (spent - first_spent) / (1 - first_spent))
            if cooled >= 1:
                break
            losses = np.maximum(seating.paid - relaxation.least_costs, 0) * arrangement.has_choice
            climate = Climate(
                temperature=relaxation.cost_unit * HOT * (COLD / HOT) ** cooled,
                toll_weight=FIRST_TOLL_WEIGHT * (1 - cooled),
                losers=in_proportion(losses, _LOSERS, self._random.random()),
            )
            anneal(arrangement.menu, seating, climate, budget.take(step) * moves, state)
            report(self.best)
        return self._search.loading(self._pool.routes[arrangement.columns[seating.chosen]])

    def _arrange(self, budget: Budget) -> Arrangement:
        """First finds more detours for the shipments that use the dearest room."""
        pool, relaxation, tolls = self._pool, self._relaxation, self._relaxation.estimate.tolls
        at_stake = pool.least(pool.priced(tolls)) - relaxation.least_costs
        shipments = np.argsort(-at_stake, kind="stable")[:_DETOURS_PER_CYCLE]
        prices = relaxation.prices * self._random.random()
        add_detours(self._search, pool, shipments, prices, self._random, budget)
        return Arrangement(self._search.problem, pool, pool.priced(tolls), relaxation.cost_unit)
