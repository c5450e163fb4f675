"""A route's pauses as calls keep them: relative to a time that moves with every report."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any

from planning.fleet.results import PlannedPause
from planning.solvers.routing.timed import OffDuty

Halt = list[Any]  # Its start and end in seconds, whether it is a rest, and any `OffDuty`.


def stored(pauses: Iterable[PlannedPause], anchor: datetime) -> list[Halt]:
    return [
        [*((at - anchor).total_seconds() for at in (p.start, p.end)), p.is_rest, p.off_duty]
        for p in pauses
    ]


def shifted(halts: Iterable[Halt], by: timedelta) -> list[Halt]:
    seconds = by.total_seconds()
    return [[start + seconds, end + seconds, *kind] for start, end, *kind in halts]


def timed(halts: Iterable[Halt], anchor: datetime, before: int) -> Iterator[PlannedPause]:
    for start, end, is_rest, off_duty in halts:
        span = anchor + timedelta(seconds=start), anchor + timedelta(seconds=end)
        yield PlannedPause(before, *span, is_rest, off_duty and OffDuty(off_duty))
