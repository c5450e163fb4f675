"""The final winner determination."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planning.solvers.control import Progress, ProgressCallback, StoppingRule

from .agent import Agent
from .book import Allocation, Book
from .clock import Clock
from .messages import Award, Bid, Method, Offer, Prices
from .panel import Panel
from .paper import cover_once
from .protocol import Bidder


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
