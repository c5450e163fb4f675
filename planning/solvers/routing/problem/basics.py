"""What the parts of a problem share."""

import math
from itertools import pairwise

# Times within this of a limit keep it, so that rounding in a sum of legs decides nothing.
TIME_TOLERANCE = 1e-7
MAX_PRIORITY = 10**7  # The search weighs pins, priorities and requests in one whole number.
# How hard a logbook is tried. It decides what a route costs, so checker and search must agree.
LATER_DEPARTURES, ROUNDS_OF_HOLDING = 3, 6
MOMENT = 10 * TIME_TOLERANCE  # The shortest drive for which it is worth setting out.

Window = tuple[float, float]


def require(holds: bool, message: str) -> None:
    if not holds:
        raise ValueError(message)


def is_amount(value: float) -> bool:
    return 0 <= value < math.inf


def are_in_order(spans: tuple[Window, ...]) -> bool:
    return all(a <= b for a, b in pairwise(time for span in spans for time in span))
