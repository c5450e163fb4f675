"""Auctioning a few related routes of a provisional award again, while the rest stand."""

import numpy as np

from .auction import take_bids
from .book import Allocation, Amounts, Book
from .panel import Panel
from .relaxation import Relaxation
from .selection import Selection

RIVALS_PER_REQUEST = 6
MOST_SEEDS = 3  # A vehicle that is freed in one place may be needed far away.
LEAST_EXCESS, LEAST_LINKS = 0.02, 0.1  # Leave every column a chance of being drawn.
CALLS = 3
COLUMNS, NODES = 600, 100
LONGEST_SELECTION = 0.1  # As a share of the time left.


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
