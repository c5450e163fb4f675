"""What scans have shown: that a route, as it stands, has no cheaper position for a request.

An iteration changes a few routes and is mostly undone, so the same questions keep coming up.
A position that a scan overlooked is seen again whenever a ruin touches its route.
"""

import numpy as np

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record, Records

from .layout import MEMO

MOST_COLUMNS = 256  # Beyond so many, route slots share their entries.


def new_memo(requests: int, slots: int) -> Records:
    return np.zeros((requests, min(MOST_COLUMNS, 1 << slots.bit_length())), MEMO)


@inlined
def _entry(memo: Records, request: int, route: int) -> Record:
    return memo[request, route & (memo.shape[1] - 1)]


@inlined
def is_ruled_out(memo: Records, request: int, route: int, slot: Record, limit: float) -> bool:
    """Whether every position is known to add at least `limit`."""
    if slot.touched or not len(memo):
        return False
    entry = _entry(memo, request, route)
    return bool((entry.fingerprint == slot.fingerprint) & (entry.least >= limit))


@inlined
def rule_out(memo: Records, request: int, route: int, slot: Record, least: float) -> None:
    """A touched route is not noted: it would displace the one that is likely to come back."""
    if len(memo) and not slot.touched:
        entry = _entry(memo, request, route)
        entry.fingerprint, entry.least = slot.fingerprint, least
