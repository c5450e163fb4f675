"""The linear relaxation of the winner determination."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .book import Amounts, Book, Indices, Matrix
from .clock import Clock
from .highs import TOLERANCE, add_columns, empty_model

COLUMNS_PER_PASS = 200
_PRIMAL_SIMPLEX = 4


class Relaxed(NamedTuple):
    cost: float
    duals: Amounts  # Of each row, in the book's units.
    shares: dict[int, float]  # Of the columns in use, largest first.


class Relaxation:
    """The LP for a room. It takes in the book's columns only as they pay, since few ever do.

    Requests may be covered twice unless it is `exact`: that keeps their duals from going negative.
    """

    def __init__(
        self,
        book: Book,
        room: Amounts,
        start: Iterable[int] = (),
        clock: Clock | None = None,
        *,
        exact: bool = False,
    ) -> None:
        self.book, self.room, self._clock = book, room, clock
        self._requests = book.open_requests(room)
        self._highs = empty_model(
            book, room, exact, presolve="off", simplex_strategy=_PRIMAL_SIMPLEX
        )
        # The model's first columns are for `solve_near`: one for each request.
        count = len(self._requests)
        slacks = Matrix(np.zeros(count), np.arange(count + 1), self._requests, np.ones(count))
        add_columns(self._highs, slacks, upper=0.0)
        self._columns = np.empty(0, int)
        start = np.intersect1d(np.fromiter(start, int), book.fitting(room))
        self._add(np.union1d(self._requests, start))  # Fictive routes make it feasible.

    def solve(self) -> Relaxed:
        """The optimum over all that the book holds by now."""
        return self.solve_near(np.zeros(self.book.pool_size), pull=0.0)

    def solve_near(self, prices: Amounts, pull: float) -> Relaxed:
        """The optimum if a share `pull` of each request could be bought or sold at its price.

        That draws the duals towards `prices`, and picks the nearest where many are equally good.
        """
        count = len(self._requests)
        slacks, limit = np.arange(count), np.full(count, pull)
        self._highs.changeColsCost(count, slacks, prices[self._requests] / self.book.unit)
        self._highs.changeColsBounds(count, slacks, -limit, limit)
        self._optimise()
        solution = self._highs.getSolution()
        values = np.array(solution.col_value)[count:]
        used = np.argsort(-values, kind="stable")[: np.count_nonzero(values > TOLERANCE)]
        return Relaxed(
            self._highs.getObjectiveValue() * self.book.unit,
            np.array(solution.row_dual),
            dict(zip(self._columns[used].tolist(), values[used].tolist(), strict=True)),
        )

    def promising_columns(self, ceiling: float, most: int) -> Indices:
        """Up to `most` columns, of those that can be part of a cover for less than `ceiling`."""
        relaxed, columns = self.solve(), self.book.fitting(self.room)
        reduced_costs = self.book.matrix.select(columns).reduced_costs(relaxed.duals)
        gap = (ceiling - relaxed.cost) / self.book.unit
        possible = np.count_nonzero(reduced_costs < gap - TOLERANCE)
        return columns[np.argsort(reduced_costs, kind="stable")[: min(most, possible)]]

    def _optimise(self) -> None:
        waiting = np.setdiff1d(self.book.fitting(self.room), self._columns, assume_unique=True)
        matrix, taken = self.book.matrix.select(waiting), np.zeros(len(waiting), bool)
        while True:
            self._highs.run()
            reduced_costs = matrix.reduced_costs(np.array(self._highs.getSolution().row_dual))
            paying = np.flatnonzero((reduced_costs < -TOLERANCE) & ~taken)
            if not len(paying) or (self._clock and self._clock.is_over):
                return
            best = paying[np.argsort(reduced_costs[paying], kind="stable")[:COLUMNS_PER_PASS]]
            taken[best] = True
            self._add(waiting[best])

    def _add(self, columns: Indices) -> None:
        add_columns(self._highs, self.book.matrix.select(columns), upper=np.inf)
        self._columns = np.append(self._columns, columns)
