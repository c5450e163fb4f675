"""The final winner determination."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planning.solvers.control import Progress, ProgressCallback, StoppingRule

from .book import Allocation, Amounts, Book
from .clock import Clock
from .diving import dive
from .messages import Award, Bid, Method, Offer, Prices
from .panel import Panel
from .programs import Relaxation, cheapest_cover, promising_columns
from .protocol import Bidder
from .repair import repair
from .trading import trade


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
            for allocation in _allocations(panel, np.array(prices.values), method):
                if book.is_cheaper(allocation, best) and not any(map(book.is_fictive, allocation)):
                    best = allocation
                if on_progress:
                    on_progress(Progress(clock.spent, book.cost(best)))
    return _as_award(book, best)


def _allocations(panel: Panel, prices: Amounts, method: Method) -> Iterator[Allocation]:
    book, best = panel.book, panel.book.everyone_keeping
    if method == Method.TRADING:
        best = min(best, trade(panel, dive(panel, prices)), key=book.cost)
        yield best
    room = book.whole_room
    columns = promising_columns(book, room, Relaxation(book, room).solve(), book.cost(best), 2000)
    best = repair(panel, cheapest_cover(book, room, columns, best, panel.clock.part(0.8), 500))
    yield best
    if method == Method.TRADING:
        yield trade(panel, best)


def _as_award(book: Book, allocation: Allocation) -> Award:
    if allocation == book.everyone_keeping:
        return Award((), frozenset(book.offers), book.isolated_cost)
    sources = [book.columns[column].source for column in allocation]
    return Award(
        winners=tuple(source for source in sources if isinstance(source, Bid)),
        keeping=frozenset(source.bidder for source in sources if isinstance(source, Offer)),
        cost=book.cost(allocation),
    )
