"""Price iterations for a part of the pool, in process."""

from collections.abc import Iterable

import numpy as np

from .book import Amounts
from .messages import Method
from .panel import Panel
from .pricing import PRICE_FLOOR, smoothed
from .programs import Relaxation, Relaxed


def take_bids(
    panel: Panel, room: Amounts, prices: Amounts, start: Iterable[int], iterations: int
) -> tuple[Relaxed, Amounts]:
    """Return the room's relaxation after so many calls for bids, and the last prices called."""
    book = panel.book
    relaxation = Relaxation(book, room, start)
    relaxed = relaxation.solve()
    for _ in range(iterations):
        if panel.clock.is_over or not panel.bidders:
            break
        duals = np.maximum(relaxed.duals[: book.pool_size], PRICE_FLOOR[Method.TRADING])
        prices = smoothed(duals * book.unit, prices)
        panel.call(room, prices, relaxed.shares)
        relaxed = relaxation.solve()
    return relaxed, prices
