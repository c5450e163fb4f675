"""Following policies through the same futures, and telling them apart."""

from dataclasses import dataclass

import numpy as np

from .bookings import Bookings, Purpose, random_for
from .model import WEEK, Floats, Model, Policy
from .stored import Estimate

# Without a horizon, the yard first fills up. It then holds as much at the start as at the end,
# so that no policy gains by putting work off.
WARM_UP_WEEKS, MEASURED_WEEKS = 3, 8


@dataclass(frozen=True, slots=True)
class Futures:
    """An entry for each future: totals to the horizon or, without one, for a mean week."""

    costs: Floats
    loaded: Floats
    trucked: Floats
    stops: Floats


def estimate(samples: Floats) -> Estimate:
    return Estimate(float(samples.mean()), float(samples.std(ddof=1) / np.sqrt(len(samples))))


def days_simulated(model: Model) -> int:
    return (WARM_UP_WEEKS + MEASURED_WEEKS) * WEEK if model.is_endless else model.days


def simulate(
    model: Model, policy: Policy, futures: int, seed: int, purpose: Purpose = Purpose.JUDGING
) -> Futures:
    """The same seed gives every policy the same bookings."""
    bookings, random = Bookings(model), random_for(purpose, seed)
    skipped, laps = (WARM_UP_WEEKS * WEEK, MEASURED_WEEKS) if model.is_endless else (0, 1)
    yards, totals = model.start[None].repeat(futures, axis=0), np.zeros((4, futures))
    for step in range(days_simulated(model)):
        day = step % model.days
        loads = policy.decide(day, yards)
        costs, posts = model.play(day, yards, loads)
        if step >= skipped:
            loaded, gone = loads.sum(1), (yards - posts).sum((1, 2, 3))
            totals += np.array([costs, loaded, gone - loaded, (loads > 0).sum(1)])
        yards = posts + bookings.draw(day + 1, futures, random)
    return Futures(*totals / laps)
