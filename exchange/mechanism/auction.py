"""Price iterations for the pool or a part of it, in process."""

from .book import Amounts
from .panel import USUAL_EFFORT, Panel
from .pricing import steadied_prices
from .relaxation import Relaxation


def take_bids(
    panel: Panel, relaxation: Relaxation, prices: Amounts, calls: int, effort: int = USUAL_EFFORT
) -> Amounts:
    """Call for bids so many times in the relaxation's room. Return the last prices called."""
    for _ in range(calls):
        if not panel.is_bidding:
            break
        prices, in_use = steadied_prices(relaxation, prices)
        panel.call(relaxation.room, prices, in_use, effort)
    return prices
