"""The agent's search for an award, with the automatic bidders at hand."""

from collections.abc import Iterator
from concurrent.futures import Future
from itertools import chain

import numpy as np

from .auction import Diver, auction_again, choose_region
from .book import Allocation, Amounts
from .panel import Panel
from .repair import repair_cover
from .selection import Selection
from .trading import trade

CALLS_BEFORE_DIVE = 3
REGIONS_IN_A_ROW, REGION_SIZES = 8, (40, 110)
COLUMNS, NODES = 2_500, 1_000
LONGEST_SELECTION = 0.25  # As a share of the time left.
# The shares of the budget by which the last cycle, and then polishing, should be over.
LAST_CYCLE, LAST_POLISH = 0.92, 0.97


class Agent:
    """Each cycle makes a new allocation by diving and trading, and improves it region by region.

    Meanwhile a MIP looks for a better one among the parts of the earlier ones and the best bids.
    """

    def __init__(self, panel: Panel, prices: Amounts, seed: int) -> None:
        self._panel, self._book, self._clock = panel, panel.book, panel.clock
        self._random = np.random.default_rng(seed % 2**64)
        self._diver = Diver(panel, prices, self._random)
        self._sparing_diver: Diver | None = None
        self._best = self._book.everyone_keeping
        self._proven: set[int] = set()  # The columns of all allocations so far.

    def allocations(self) -> Iterator[Allocation]:
        """Ends when the budget is spent, or the bidders have nothing new to say."""
        yield from self._challenge(self._diver)
        yield from self._cycles()
        yield from self._polish()
        # Bids that nobody can reprice may be worth taking though they overlap.
        cover = self._select(exact=False, share=0.8).result()
        yield trade(self._panel, repair_cover(self._panel, cover))

    def _cycles(self) -> Iterator[Allocation]:
        """A cycle starts only if it would end in time, were it as long as the last."""
        number, known, began = 0, 0, 0.0
        while known < len(self._book.columns) and 2 * self._clock.spent - began < LAST_CYCLE:
            number, known, began = number + 1, len(self._book.columns), self._clock.spent
            selection = self._select(exact=True, share=LONGEST_SELECTION)
            yield from self._challenge(self._next_diver(number))
            yield self._keep(tuple(selection.result()))
            yield from self._improve(self._best)

    def _polish(self) -> Iterator[Allocation]:
        """Spend what is too little for a cycle on the best allocation."""
        known = 0
        while known < len(self._book.columns) and self._clock.spent < LAST_POLISH:
            known = len(self._book.columns)
            self._diver.update_prices(calls=1)
            selection = self._select(exact=True, share=0.5)
            yield from self._improve(self._best)
            yield self._keep(tuple(selection.result()))

    def _next_diver(self, cycle: int) -> Diver:
        """With a tight fleet there are two. The better record gets two turns in three."""
        if self._sparing_diver:
            better, worse = sorted([self._diver, self._sparing_diver], key=lambda d: d.record)
            return better if cycle % 3 else worse
        if self._fleet_is_tight():
            self._sparing_diver = Diver(self._panel, self._diver.prices, self._random, reserve=1)
        return self._sparing_diver or self._diver

    def _fleet_is_tight(self) -> bool:
        shares, book = self._diver.relaxation.solve().shares, self._book
        used = sum(share * book.usage([c])[book.pool_size :].sum() for c, share in shares.items())
        return bool(used > book.whole_room[book.pool_size :].sum() - 1)

    def _challenge(self, diver: Diver) -> Iterator[Allocation]:
        diver.update_prices(CALLS_BEFORE_DIVE)
        challenger = self._keep(trade(self._panel, diver.dive()))
        for allocation in chain([challenger], self._improve(challenger)):
            diver.record = min(diver.record, self._book.cost(allocation))
            yield allocation

    def _improve(self, allocation: Allocation) -> Iterator[Allocation]:
        duals = self._diver.relaxation.solve().duals
        for _ in range(REGIONS_IN_A_ROW):
            if self._clock.spent >= LAST_POLISH:
                return
            size = int(self._random.integers(*REGION_SIZES))
            region = choose_region(self._book, allocation, duals, size, self._random)
            allocation = auction_again(self._panel, allocation, region, self._diver.prices)
            yield self._keep(allocation)

    def _select(self, exact: bool, share: float) -> Future[list[int]]:
        """Start the MIP for the whole pool. It runs while the bidders go on."""
        book = self._book
        promising = self._diver.relaxation.promising_columns(book.cost(self._best), COLUMNS)
        columns = np.union1d(promising, np.fromiter(self._proven, int))
        selection = Selection(book, book.whole_room, columns, self._best, exact=exact)
        return self._panel.executor.submit(selection.solve, self._clock.part(share), NODES)

    def _keep(self, allocation: Allocation) -> Allocation:
        self._proven.update(allocation)
        if self._book.is_cheaper(allocation, self._best):
            self._best = allocation
        return allocation
