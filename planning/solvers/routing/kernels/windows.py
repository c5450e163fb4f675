"""When a call or a break may start, and at what cost. Backward, times have their sign turned."""

import math
from typing import cast

import numpy as np

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record, Records

from ..problem import TIME_TOLERANCE
from .stretches import is_past

# For a plain False, numba would compile each kernel once more.
FORWARD = cast(bool, np.False_)


@inlined
def window(windows: Records, call: Record, nth: int, backward: bool) -> tuple[float, float]:
    found = windows[call.last_window - nth if backward else call.first_window + nth]
    closes = min(found.closes, call.limit)
    if backward:
        return -(closes + call.duration), -(found.opens + call.duration)
    return found.opens, closes


@inlined
def window_count(call: Record) -> int:
    return call.last_window - call.first_window + 1


@inlined
def first_start(windows: Records, call: Record, time: float, backward: bool) -> float:
    """Infinite where the last window has closed."""
    for nth in range(window_count(call)):
        opens, closes = window(windows, call, nth, backward)
        if not is_past(time, closes):
            return max(time, opens)
    return math.inf


@inlined
def late_penalty(terms: Record, start: float) -> float:
    delay = start - terms.due
    if delay <= TIME_TOLERANCE:
        return 0.0
    return terms.flat + terms.cap * min(1.0, delay / terms.cap_after)


@inlined
def start_no_later(windows: Records, call: Record, limit: float) -> None:
    call.limit = min(call.limit, limit)
    while windows[call.last_window].opens > limit:
        call.last_window -= 1
