"""Auctioning the pool or a part of it in process: by diving, and by regions of an award."""

import numpy as np

from .book import Allocation, Amounts, Book
from .panel import USUAL_EFFORT, Panel
from .pricing import steadied_prices
from .relaxation import Relaxation
from .repair import repair
from .selection import Selection

EFFORT = 16  # On the whole pool, few long searches lower the cost sooner than many short ones.
STEP = 0.2  # Of the open requests, the share that is awarded between two calls for bids.
NOISE = 0.2  # Added to the columns' shares, so that no two dives go the same way.
LAST_REQUESTS = 25  # With so few still open, the reserve is released.
RIVALS_PER_REQUEST = 6
MOST_SEEDS = 3  # A vehicle that is freed in one place may be needed far away.
LEAST_EXCESS, LEAST_LINKS = 0.02, 0.1  # Leave every column a chance of being drawn.
CALLS = 3
COLUMNS, NODES = 600, 100
LONGEST_SELECTION = 0.1  # As a share of the time left.


def take_bids(
    panel: Panel, relaxation: Relaxation, prices: Amounts, calls: int, effort: int = USUAL_EFFORT
) -> Amounts:
    """Call for bids so many times in the relaxation's room. Return the last prices called."""
    for _ in range(calls):
        if not panel.is_bidding:
            break
        prices, in_use = steadied_prices(relaxation, prices)
        panel.call(relaxation.room, prices, in_use, effort)
    return prices


class Diver:
    """Dives again and again, each time from the prices that it last found for the whole pool.

    The relaxation makes a tight fleet suffice by driving routes by halves, which leaves a dive
    short of vehicles at its end. Holding some in `reserve` brings in bids for fuller routes.
    """

    def __init__(
        self, panel: Panel, prices: Amounts, random: np.random.Generator, reserve: int = 0
    ) -> None:
        self._panel, self._book, self._random, self._reserve = panel, panel.book, random, reserve
        self.prices = prices
        self.record = np.inf  # The least cost that its dives have led to.
        self.relaxation = self._relax(self._book.whole_room, {})

    def update_prices(self, calls: int) -> None:
        self.prices = take_bids(self._panel, self.relaxation, self.prices, calls, EFFORT)

    def dive(self) -> Allocation:
        panel, book, prices = self._panel, self._book, self.prices
        shares = self.relaxation.solve().shares
        awarded = self._surest(book.whole_room, shares)
        while (
            len(book.open_requests(room := book.room_beside(awarded))) and not panel.clock.is_over
        ):
            relaxation = self._relax(room, shares)
            prices = take_bids(panel, relaxation, prices, calls=1)
            shares = relaxation.solve().shares
            awarded += self._surest(room, shares)
        return repair(panel, awarded)

    def _relax(self, room: Amounts, start: dict[int, float]) -> Relaxation:
        room = room.copy()
        fleets = room[self._book.pool_size :]
        if fleets.sum() > self._reserve and len(self._book.open_requests(room)) > LAST_REQUESTS:
            for _ in range(self._reserve):
                fleets[fleets.argmax()] -= 1
        return Relaxation(self._book, room, start, self._panel.clock)

    def _surest(self, room: Amounts, shares: dict[int, float]) -> list[int]:
        """Columns that fit in the room together: one at least, and fictive ones only last."""
        book = self._book
        if not (real := [column for column in shares if not book.is_fictive(column)]):
            return list(shares)
        certainty = {column: shares[column] + NOISE * self._random.random() for column in real}
        first, *others = sorted(real, key=certainty.__getitem__, reverse=True)
        wanted = (1 - STEP) * len(book.open_requests(room))
        chosen, room = [first], room - book.usage([first])
        for column in others:
            if len(book.open_requests(room)) <= wanted:
                break
            if shares[column] > 0.5 and (rest := room - book.usage([column])).min() >= 0:
                chosen.append(column)
                room = rest
        return chosen


def choose_region(
    book: Book, allocation: Allocation, duals: Amounts, size: int, random: np.random.Generator
) -> list[int]:
    """Columns of the allocation with about `size` requests in all.

    The agent has no map. It starts from columns that are dear at the duals, and takes two columns
    for neighbours if many rivals, which are bids cheap at the duals, hold requests of both.
    """
    excess = np.maximum(book.matrix.reduced_costs(duals), 0)
    rivals = np.argsort(excess, kind="stable")[: RIVALS_PER_REQUEST * book.pool_size]
    # For each row, the place of the column that holds it. The fleets' rows get one place more.
    holder = np.full(len(book.whole_room), len(allocation))
    for place, column in enumerate(allocation):
        holder[list(book.columns[column].requests)] = place
    _, starts, rows, _ = book.matrix.select(rivals)
    chosen = np.zeros(len(allocation) + 1, bool)
    for _ in range(1 + random.integers(MOST_SEEDS)):
        chosen[_draw(excess[list(allocation)] + LEAST_EXCESS, random)] = True
    while chosen[holder].sum() < min(size, book.pool_size):
        shared = np.add.reduceat(chosen[holder[rows]], starts[:-1], dtype=float)
        links = np.bincount(holder[rows], np.repeat(shared, np.diff(starts)), len(chosen))
        chosen[_draw(np.where(chosen, 0, (links + LEAST_LINKS) ** 2)[:-1], random)] = True
    return [allocation[place] for place in np.flatnonzero(chosen)]


def _draw(odds: Amounts, random: np.random.Generator) -> int:
    return int(random.choice(len(odds), p=odds / odds.sum()))


def auction_again(
    panel: Panel, allocation: Allocation, region: list[int], prices: Amounts
) -> Allocation:
    """The allocation with the region's requests and vehicles awarded anew, at no higher cost."""
    book = panel.book
    standing = [column for column in allocation if column not in region]
    room = book.room_beside(standing)
    relaxation = Relaxation(book, room, region, panel.clock)
    take_bids(panel, relaxation, prices, CALLS)
    columns = relaxation.promising_columns(book.cost(region), COLUMNS)
    selection = Selection(book, room, columns, region, exact=True)
    return tuple(sorted(standing + selection.solve(panel.clock.part(LONGEST_SELECTION), NODES)))
