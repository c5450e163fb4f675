"""Rounding what is published, so that it gives away no carrier's own figure."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from .messages import Bid, Offer, Prices

# Steps of about a fifth, and of about a half, through each power of ten.
FINE = (10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82)
COARSE = FINE[::2]
LEAST_DISTANCE = 1.1  # As a factor.


def _rungs(amount: float, steps: Sequence[int]) -> list[float]:
    power = math.floor(math.log10(amount))
    return [round(step * 10.0**each, 6) for each in range(power - 3, power + 1) for step in steps]


def roughly(amount: float, steps: Sequence[int] = COARSE) -> float:
    if abs(amount) < 0.01:
        return 0.0
    size = min(_rungs(abs(amount), steps), key=lambda rung: abs(math.log(rung / abs(amount))))
    return math.copysign(size, amount)


def published(prices: Prices, offers: Iterable[Offer], bids: Iterable[Bid]) -> tuple[float, ...]:
    """A guide price tends to settle on a bid for that lot alone, and so has to keep off it."""
    cheapest: dict[int, dict[object, float]] = defaultdict(dict)
    stated: list[tuple[frozenset[int], object, float]] = [
        (bid.requests, (bid.bidder, bid.vehicle_type is None), bid.price) for bid in bids
    ]
    stated += ((offer.requests, offer.bidder, offer.transfer_price) for offer in offers)
    for requests, source, price in stated:
        if len(requests) == 1:
            own = cheapest[min(requests)]
            own[source] = min(price, own.get(source, price))
    return tuple(_kept_off(v, list(cheapest[lot].values())) for lot, v in enumerate(prices.values))


def _kept_off(value: float, private: list[float]) -> float:
    if not (near := roughly(value, FINE)):
        return near
    lower = (rung for rung in reversed(_rungs(near, COARSE)) if rung < near)
    safe = (
        rung
        for rung in (near, *lower)
        if not any(figure / LEAST_DISTANCE < rung < figure * LEAST_DISTANCE for figure in private)
    )
    return next(safe, 0.0)
