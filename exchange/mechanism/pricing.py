"""Guide prices: what the agent announces between one iteration of bidding and the next."""

from collections.abc import Iterable, Sequence

import numpy as np

from .book import Amounts, Book
from .messages import Bid, Method, Offer, Prices
from .programs import Relaxation

MOST_ITERATIONS = 10
NEW_WEIGHT = 0.7
# As a share of the mean transfer price of a request.
PRICE_FLOOR = {Method.TRADING: 0.1, Method.PAPER: 0.5}
# The least fall in the LP's cost that is worth another iteration; the paper's goes by carriers.
LEAST_FALL = 0.0005
PAPER_LEAST_FALL = {2: 0.001, 3: 0.002, 4: 0.005, 5: 0.01}


def guide_prices(
    offers: Sequence[Offer],
    bids: Iterable[Bid],
    previous: Prices | None,
    method: Method = Method.TRADING,
) -> Prices:
    """Price each request by its dual in the relaxed winner determination."""
    book = Book(offers, bids)
    if not book.pool_size:
        return Prices((), 0.0)
    relaxed = Relaxation(book, book.whole_room, exact=method == Method.PAPER).solve()
    values = relaxed.duals[: book.pool_size] * book.unit
    if method == Method.TRADING:
        values = smoothed(values, np.array(previous.values)) if previous else _even_split(book)
    elif not previous:
        # The paper opens by asking everyone to fill its vehicles, whatever with.
        values = book.matrix.costs[: book.pool_size] * book.unit
    floor = PRICE_FLOOR[method] * book.isolated_cost / book.pool_size
    return Prices(tuple(np.maximum(values, floor).tolist()), relaxed.cost * book.unit)


def has_settled(history: Sequence[Prices], carriers: int, method: Method = Method.TRADING) -> bool:
    """Whether bidding should end, given all prices worked out so far, oldest first."""
    if len(history) > MOST_ITERATIONS:
        return True
    # The first bids of different carriers rarely fit together, so the cost falls late.
    if method == Method.PAPER:
        fewest, span, least_fall = 3, 1, PAPER_LEAST_FALL[min(max(carriers, 2), 5)]
    else:
        fewest, span, least_fall = 5, 2, LEAST_FALL
    if len(history) < fewest:
        return False
    return history[-1].lp_cost >= (1 - least_fall) * history[-1 - span].lp_cost


def smoothed(new: Amounts, old: Amounts) -> Amounts:
    """Duals jump between extremes, and bids made for one extreme are of little use later."""
    return NEW_WEIGHT * new + (1 - NEW_WEIGHT) * old


def _even_split(book: Book) -> Amounts:
    """Opening prices. The first duals would put all the cost of a route on one request."""
    return np.full(book.pool_size, 1.5 * book.isolated_cost / book.pool_size)
