"""The winner determination problem in HiGHS: its linear relaxation, and whole solutions."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import highspy
import numpy as np

from .book import Amounts, Book, Indices, Matrix
from .clock import Clock

COLUMNS_PER_PASS = 200
TOLERANCE = 1e-6
_PRIMAL_SIMPLEX = 4


class Relaxed(NamedTuple):
    """An optimum of the relaxation. Like the book's matrix, it counts money in the book's units."""

    cost: float
    duals: Amounts
    shares: dict[int, float]  # Of the columns in use, largest first.


class Relaxation:
    """The LP for a room. It takes in the book's columns only as they pay, since few ever do.

    Requests may be covered twice unless it is `exact`: that keeps their duals from going negative.
    """

    def __init__(
        self, book: Book, room: Amounts, start: Iterable[int] = (), *, exact: bool = False
    ) -> None:
        self.book, self.room = book, room
        self._highs = _empty_program(book, room, exact)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._columns = np.empty(0, int)
        start = np.intersect1d(np.fromiter(start, int), book.fitting(room))
        self._add(np.union1d(book.open_requests(room), start))

    def solve(self) -> Relaxed:
        """The optimum over all that the book holds by now."""
        waiting = np.setdiff1d(self.book.fitting(self.room), self._columns, assume_unique=True)
        matrix, taken = self.book.matrix.select(waiting), np.zeros(len(waiting), bool)
        while True:
            self._highs.run()
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual)
            reduced_costs = matrix.reduced_costs(duals)
            paying = np.flatnonzero((reduced_costs < -TOLERANCE) & ~taken)
            if not len(paying):
                return Relaxed(self._highs.getObjectiveValue(), duals, self._shares(solution))
            best = paying[np.argsort(reduced_costs[paying], kind="stable")[:COLUMNS_PER_PASS]]
            taken[best] = True
            self._add(waiting[best])

    def _add(self, columns: Indices) -> None:
        _add_columns(self._highs, self.book.matrix.select(columns), highspy.kHighsInf)
        self._columns = np.append(self._columns, columns)

    def _shares(self, solution: Any) -> dict[int, float]:
        values = np.array(solution.col_value)
        used = np.argsort(-values, kind="stable")[: np.count_nonzero(values > TOLERANCE)]
        return dict(zip(self._columns[used].tolist(), values[used].tolist(), strict=True))


def promising_columns(
    book: Book, room: Amounts, relaxed: Relaxed, ceiling: float, most: int
) -> Indices:
    """Up to `most` columns, of those that can be part of a cover for less than `ceiling`."""
    columns = book.fitting(room)
    reduced_costs = book.matrix.select(columns).reduced_costs(relaxed.duals)
    possible = np.count_nonzero(relaxed.cost + reduced_costs < ceiling / book.unit - TOLERANCE)
    return columns[np.argsort(reduced_costs, kind="stable")[: min(most, possible)]]


def cheapest_cover(
    book: Book, room: Amounts, columns: Indices, start: Collection[int], clock: Clock, nodes: int
) -> list[int]:
    """The best cover of the room found among `columns`; `start`, which is one, if none better."""
    columns = np.union1d(columns, np.fromiter(start, int))
    highs = _empty_program(book, room, exact=False)
    _add_columns(highs, book.matrix.select(columns), 1.0)
    each = np.arange(len(columns))
    highs.changeColsIntegrality(len(each), each, np.ones(len(each), np.uint8))
    highs.setSolution(len(each), each, np.isin(columns, list(start)).astype(float))
    highs.setOptionValue("mip_rel_gap", TOLERANCE)
    highs.setOptionValue("mip_max_nodes", nodes)
    highs.setOptionValue("time_limit", clock.seconds_left)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(clock.is_over))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return list(start)
    return columns[np.array(highs.getSolution().col_value) > 0.5].tolist()


def _empty_program(book: Book, room: Amounts, exact: bool) -> highspy.Highs:
    is_request = np.arange(len(room)) < book.pool_size
    lower = np.where(is_request, room, -np.inf)
    upper = room if exact else np.where(is_request, np.inf, room)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addRows(len(room), lower, upper, 0, [], [], [])
    return highs


def _add_columns(highs: highspy.Highs, matrix: Matrix, upper: float) -> None:
    costs, starts, rows, amounts = matrix
    bounds = np.zeros(len(costs)), np.full(len(costs), upper)
    highs.addCols(len(costs), costs, *bounds, len(rows), starts[:-1], rows, amounts)
