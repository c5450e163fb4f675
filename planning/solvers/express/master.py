"""The linear relaxation of the set-partitioning model, over the routes in a pool."""

import highspy
import numpy as np

from planning.solvers.routing.budget import Budget

from .pool import Pool
from .problem import NONE, Flags, Floats, Integers, Problem, loads

_TOLERANCE = 1e-6


class Master:
    """A row for each shipment, and one for a movement's room once a solution overruns it."""

    def __init__(self, problem: Problem, pool: Pool, budget: Budget) -> None:
        self._problem, self._pool, self._budget = problem, pool, budget
        self._row = np.full(problem.movements.room.shape, NONE)
        # HiGHS's tolerances suit numbers near 1.
        self._size_unit = np.maximum(problem.shipments.size.mean(axis=0), 1)
        self._cost_unit = problem.unserved_cost / 1000
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        ones = np.ones(problem.shipment_count)
        self._highs.addRows(len(ones), ones, ones, 0, [], [], [])
        self.shares = np.empty(0)
        self.prices = np.zeros_like(problem.movements.room)

    def solve(self) -> bool:
        """Takes in the pool's new columns. False if time ran out."""
        self._add_columns(np.arange(self._highs.getNumCol(), len(self._pool)))
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + self._budget.seconds_left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = highs.getSolution()
        self.shares = np.array(solution.col_value)
        duals = np.maximum(-np.array(solution.row_dual), 0) * self._cost_unit
        self.prices = np.where(self._row == NONE, 0, duals[self._row] / self._size_unit)
        return True

    def limit_overruns(self) -> int:
        """Adds the rows that the last solution breaks, and counts them."""
        pool, used = self._pool, np.flatnonzero(self.shares > _TOLERANCE)
        sizes = self._problem.shipments.size[pool.owner[used]] * self.shares[used, None]
        excess = loads(self._problem, pool.routes[used], sizes) - self._problem.movements.room
        return self.limit(excess > _TOLERANCE * self._size_unit)

    def limit(self, is_limited: Flags) -> int:
        is_new = is_limited & (self._row == NONE)
        first, count = self._highs.getNumRow(), np.count_nonzero(is_new)
        self._row[is_new] = first + np.arange(count)
        column, row, amount = self._entries(np.arange(self._highs.getNumCol()))
        order = np.flatnonzero(row >= first)
        order = order[np.argsort(row[order], kind="stable")]
        starts = np.searchsorted(row[order], first + np.arange(count))
        bounds = np.full(count, -np.inf), (self._problem.movements.room / self._size_unit)[is_new]
        self._highs.addRows(count, *bounds, len(order), starts, column[order], amount[order])
        return int(count)

    def _add_columns(self, columns: Integers) -> None:
        count = len(columns)
        position, row, amount = self._entries(columns)
        position = np.append(np.arange(count), position)
        row, amount = np.append(self._pool.owner[columns], row), np.append(np.ones(count), amount)
        order = np.argsort(position, kind="stable")
        starts = np.searchsorted(position[order], np.arange(count))
        costs, bounds = (
            self._pool.cost[columns] / self._cost_unit,
            (np.zeros(count), np.ones(count)),
        )
        self._highs.addCols(count, costs, *bounds, len(order), starts, row[order], amount[order])

    def _entries(self, columns: Integers) -> tuple[Integers, Integers, Floats]:
        """Of the rows for room: each entry's position in `columns`, its row and its amount."""
        position, movement = self._pool.legs(columns)
        sizes = self._problem.shipments.size[self._pool.owner[columns[position]]] / self._size_unit
        rows = self._row[movement]
        leg, measure = np.nonzero((rows != NONE) & (sizes > 0))
        return position[leg], rows[leg, measure], sizes[leg, measure]
