"""Diving: award the routes that the relaxation is surest of, and take new bids for the rest."""

from collections.abc import Iterable

from .auction import take_bids
from .book import Allocation, Amounts, Book
from .panel import Panel
from .repair import repair

SURE = 0.95
STEP = 0.15  # Of the open requests, the share that is awarded between two calls for bids.


def dive(panel: Panel, prices: Amounts, fixed: Iterable[int] = ()) -> Allocation:
    book, fixed = panel.book, list(fixed)
    shares: dict[int, float] = {}
    while len(book.open_requests(room := book.room_beside(fixed))) and not panel.clock.is_over:
        relaxed, prices = take_bids(panel, room, prices, shares, 1)
        shares = relaxed.shares
        fixed += _surest(book, room, shares)
    return repair(panel, fixed)


def _surest(book: Book, room: Amounts, shares: dict[int, float]) -> list[int]:
    """Columns that fit in the room together: one at least."""
    wanted = STEP * len(book.open_requests(room))
    chosen: list[int] = []
    for column in sorted(shares, key=book.is_fictive):
        if (wanted <= 0 and shares[column] < SURE) or (chosen and shares[column] <= 0.5):
            break
        rest = room - book.whole_room + book.room_beside([column])
        if rest.min() >= 0:
            room = rest
            chosen.append(column)
            wanted -= len(book.columns[column].requests)
    return chosen
