"""The final winner determination."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planning.solvers.control import Progress, ProgressCallback, StoppingRule

from .agent import Agent
from .book import Allocation, Book
from .clock import Clock
from .messages import Award, Bid, Bidder, Method, Offer, Prices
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


def award(
    offers: Sequence[Offer],
    bids: Iterable[Bid],
    bidders: Mapping[str, Bidder],
    prices: Prices,
    stop: StoppingRule,
    *,
    seed: int = 0,
    threads: int = 1,
    method: Method = Method.TRADING,
    on_progress: ProgressCallback | None = None,
) -> Award:
    """The cheapest award found. Unless it beats the transfer prices, everyone keeps its offer."""
    clock, book = Clock(stop), Book(offers, bids)
    best = book.everyone_keeping
    if book.pool_size and not clock.is_over:
        with ThreadPoolExecutor(threads) as executor:
            panel = Panel(book, bidders, clock, executor)
            if method == Method.PAPER:
                allocations = cover_once(panel)
            else:
                allocations = Agent(panel, np.array(prices.values), seed).allocations()
            for allocation in allocations:
                if book.is_cheaper(allocation, best) and not any(map(book.is_fictive, allocation)):
                    best = allocation
                if on_progress:
                    on_progress(Progress(clock.spent, book.cost(best)))
    if on_progress:
        on_progress(Progress(1.0, book.cost(best)))
    return _as_award(book, best)


def _as_award(book: Book, allocation: Allocation) -> Award:
    if allocation == book.everyone_keeping:
        return Award((), frozenset(book.offers), book.isolated_cost)
    sources = [book.columns[column].source for column in allocation]
    return Award(
        winners=tuple(source for source in sources if isinstance(source, Bid)),
        keeping=frozenset(source.bidder for source in sources if isinstance(source, Offer)),
        cost=book.cost(allocation),
    )
