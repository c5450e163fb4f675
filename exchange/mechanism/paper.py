"""The final winner determination as Wang and Kopfer describe it."""

from collections.abc import Iterator

from .book import Allocation
from .panel import Panel
from .relaxation import Relaxation
from .repair import repair_cover
from .selection import Selection
from .trading import TradingFloor

COLUMNS, NODES = 5_000, 2_000
COVERING_SHARE = 0.9


def cover_once(panel: Panel) -> Iterator[Allocation]:
    """Cover the pool with the bids at hand and repair that. Then the winners plan their shares."""
    book, room = panel.book, panel.book.whole_room
    relaxation = Relaxation(book, room, clock=panel.clock)
    columns = relaxation.promising_columns(book.isolated_cost, COLUMNS)
    selection = Selection(book, room, columns, book.everyone_keeping, exact=False)
    allocation = repair_cover(panel, selection.solve(panel.clock.part(COVERING_SHARE), NODES))
    yield allocation
    floor = TradingFloor(panel, allocation)
    floor.replan()
    yield floor.allocation
