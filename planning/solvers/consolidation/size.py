"""How much work it is to go through every state, known before any of it is done."""

from math import comb, log10, prod

import numpy as np

from .bookings import Bookings
from .model import Counts, Model
from .problem import TooLarge

MAX_CELLS = 120_000_000  # A step takes time and memory for each cell of a yard.
# A problem without a horizon is solved as one of four weeks, of which only the first is used.
ENDLESS_DAYS = 28


def days_to_solve(model: Model) -> int:
    return model.problem.horizon_days or ENDLESS_DAYS


def estimate(model: Model, yard: Counts) -> int:
    """An upper limit on the pairs of a state and a load, over all days from this yard."""
    bookings, (terminals, releases, windows) = Bookings(model), model.shape
    most_a_day, is_booked = max(bookings.counts), bookings.cell_chances > 0
    due_in = np.add.outer(np.arange(releases), np.arange(windows))
    steps, recent_mixes, recent_freights = 0, 1, 0
    for day in range(days_to_solve(model)):
        if day > 1 and (cells := int(is_booked[:, due_in >= day - 1].sum())):
            recent_mixes *= comb(cells + most_a_day, most_a_day)
            recent_freights += most_a_day
        old = yard[:, due_in >= day].sum(1).tolist()
        states = recent_mixes * bookings.outcome_count * prod(n + 1 for n in old) if day else 1
        freights = sum(old) + recent_freights + most_a_day * bool(day)
        # There are most loads when the freight is spread evenly.
        spread = prod((freights + place) // terminals + 1 for place in range(terminals))
        steps += states * min(spread, comb(model.problem.capacity + terminals, terminals))
    return steps


def is_small(model: Model, yard: Counts) -> bool:
    return estimate(model, yard) <= MAX_CELLS // yard.size


def require_small(model: Model, yard: Counts) -> None:
    steps, limit = estimate(model, yard), MAX_CELLS // yard.size
    if steps > limit:
        size = f"{steps:,}" if steps < 10**12 else f"10^{round(log10(steps))}"
        raise TooLarge(
            f"The exact method would need up to {size} steps here, and its limit is {limit:,}."
        )
