"""Guide prices: what the agent announces between one iteration of bidding and the next."""

from collections.abc import Iterable, Sequence

import numpy as np

from .book import Amounts, Book
from .messages import Bid, Method, Offer, Prices
from .relaxation import Relaxation

MOST_ITERATIONS = 10
NEW_WEIGHT = 0.6  # Of the duals, against the prices before.
PULL = 0.1  # How strongly the duals are drawn to the prices before. See `Relaxation.solve_near`.
OPENING_MARKUP = 1.2  # So that taking on others' requests pays from the start.
# As a share of the mean transfer price of a request.
PRICE_FLOOR, PAPER_PRICE_FLOOR = 0.1, 0.5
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
    relaxation = Relaxation(book, book.whole_room, exact=method == Method.PAPER)
    if method == Method.PAPER:
        relaxed = relaxation.solve()
        # The paper opens by asking everyone to fill its vehicles, whatever with.
        duals = relaxed.duals if previous else book.matrix.costs
        values = np.maximum(duals[: book.pool_size], PAPER_PRICE_FLOOR) * book.unit
    elif previous:
        values, _ = steadied_prices(relaxation, np.array(previous.values))
    else:
        values = _opening_prices(book)
    return Prices(tuple(values.tolist()), relaxation.solve().cost)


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


def steadied_prices(relaxation: Relaxation, previous: Amounts) -> tuple[Amounts, list[int]]:
    """The next prices, and the columns that the LP would use at them.

    Plain duals jump between extremes, and bids made for one extreme are of little use later.
    """
    book = relaxation.book
    relaxed = relaxation.solve_near(previous, PULL)
    duals = np.maximum(relaxed.duals[: book.pool_size], PRICE_FLOOR) * book.unit
    is_open = relaxation.room[: book.pool_size] > 0
    return previous + is_open * NEW_WEIGHT * (duals - previous), list(relaxed.shares)


def _opening_prices(book: Book) -> Amounts:
    """Halfway from the mean transfer price to the lowest price per request in a request's bids.

    The first duals would be no guide: they put the whole cost of a route on one of its requests.
    """
    lowest = np.full(book.pool_size, np.inf)
    for _, requests, price in book.columns:
        held = list(requests)
        lowest[held] = np.minimum(lowest[held], price / len(held))
    return OPENING_MARKUP * (lowest + book.unit) / 2
