"""The winner determination in whole numbers, over some of the book's columns."""

from collections.abc import Collection

import highspy
import numpy as np

from .book import Amounts, Book, Indices
from .clock import Clock
from .highs import TOLERANCE, add_columns, empty_model

# Given a good start, plain branching gets there five to ten times sooner than HiGHS's usual ways.
PLAIN_BRANCHING = {
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Selection:
    """The MIP that fills a room from `columns`, starting from `start`, which fills it already.

    If `exact` it partitions the requests, which is far quicker to solve than covering them.
    Once made, it no longer reads the book, and so can be solved on another thread.
    """

    def __init__(
        self, book: Book, room: Amounts, columns: Indices, start: Collection[int], *, exact: bool
    ) -> None:
        self._start = list(start)
        self._columns = np.union1d(columns, self._start)
        options = PLAIN_BRANCHING if exact else {}
        self._highs = empty_model(book, room, exact, mip_rel_gap=TOLERANCE, **options)
        add_columns(self._highs, book.matrix.select(self._columns), upper=1.0)
        count, each = len(self._columns), np.arange(len(self._columns))
        self._highs.changeColsIntegrality(count, each, np.ones(count, np.uint8))
        self._highs.setSolution(count, each, np.isin(self._columns, self._start).astype(float))

    def solve(self, clock: Clock, nodes: int) -> list[int]:
        """The cheapest columns found within so many nodes of branching."""
        highs = self._highs
        if clock.is_over or len(self._columns) == len(self._start):
            return self._start
        highs.setOptionValue("mip_max_nodes", nodes)
        highs.setOptionValue("time_limit", clock.seconds_left)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(clock.is_over))
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return self._start
        return self._columns[np.array(highs.getSolution().col_value) > 0.5].tolist()
