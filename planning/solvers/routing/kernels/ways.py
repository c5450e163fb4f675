"""The ways through a route's calls for a driver who has to pause, as the checker's `ways` has them.

`Solution.ways` starts with room for those that pause on the present leg. After that come the
fronts: for each call in turn, the ways to leave it that no other beats.
"""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record, Records

from ..problem import TIME_TOLERANCE
from .layout import PAUSING_WAYS, WAYS_PER_CALL
from .stretches import is_past
from .windows import first_start, late_penalty, window, window_count


class Way(NamedTuple):
    time: float
    unrested: float
    fines: float
    departure: float
    taken: int
    parent: int  # The way in the front before.


class Front(NamedTuple):
    first: int
    end: int


class Driver(NamedTuple):
    vehicle: Record
    terms: Records
    windows: Records
    backward: bool


@inlined
def _nth(driver: Driver, taken: int) -> int:
    return int(driver.vehicle.breaks - 1 - taken if driver.backward else taken)


@inlined
def next_break(driver: Driver, taken: int) -> Record:
    return driver.terms[driver.vehicle.first_terms + 2 + _nth(driver, taken)]


@inlined
def store(slot: Record, way: Way) -> None:
    slot.time, slot.unrested, slot.fines, slot.departure, slot.taken, slot.parent = way


@inlined
def _later(way: Way, end: float, unrested: float, breaks: int) -> Way:
    return Way(end, unrested, way.fines, way.departure, way.taken + breaks, way.parent)


@inlined
def _queue(ways: Records, queued: int, way: Way, left: float) -> int:
    if queued == PAUSING_WAYS:
        return queued
    store(ways[queued], way)
    ways[queued].left = left
    return queued + 1


@inlined
def _beats(way: Record, other: Record, rest: float) -> bool:
    caught_up = way.time + rest if way.unrested > other.unrested else way.time
    return caught_up <= other.time and way.taken >= other.taken and way.fines <= other.fines


@inlined
def _admit(ways: Records, front: Front, rest: float) -> Front:
    """Add the way that is stored just after the front, unless it is beaten."""
    new, end = ways[front.end], front.first
    for index in range(front.first, front.end):
        if _beats(ways[index], new, rest):
            return front
    for index in range(front.first, front.end):
        if not _beats(new, ways[index], rest):
            if end != index:
                ways[end] = ways[index]
            end += 1
    if end != front.end:
        ways[end] = new
    return Front(front.first, min(end + 1, front.first + WAYS_PER_CALL))


@inlined
def _take_break(driver: Driver, ways: Records, queued: int, way: Way, left: float) -> int:
    vehicle, pause, is_first = driver.vehicle, next_break(driver, way.taken), True
    reach = min(left, max(0.0, vehicle.stint - way.unrested))
    for nth in range(window_count(pause)):
        opens, closes = window(driver.windows, pause, nth, driver.backward)
        if is_past(way.time, closes):
            continue
        if is_first:
            start, is_first = max(way.time, opens), False
            part = min(reach, start - way.time)
            paused = _later(way, start + pause.duration, way.unrested + part, 1)
            queued = _queue(ways, queued, paused, left - part)
        if vehicle.stint < math.inf:
            part = min(reach, max(0.0, closes - way.time))
            end = max(max(way.time + part, opens) + pause.duration, way.time + part + vehicle.rest)
            queued = _queue(ways, queued, _later(way, end, 0.0, 1), left - part)
    return queued


@inlined
def _serve(
    driver: Driver, call: Record, ways: Records, front: Front, way: Way, start: float
) -> Front:
    """`way` has arrived, and could start at `start`. After a short wait, it also tries a rest."""
    vehicle, arrival, unrested = driver.vehicle, way.time, way.unrested
    rests, deadline = vehicle.stint < math.inf, math.inf
    if way.taken < vehicle.breaks:
        pause = next_break(driver, way.taken)
        deadline = window(driver.windows, pause, window_count(pause) - 1, driver.backward)[1]
    while start < math.inf:
        if rests and start >= arrival + vehicle.rest:
            unrested = 0.0
        if not is_past(start + call.duration, deadline):
            fines = way.fines if driver.backward else way.fines + late_penalty(call, start)
            store(ways[front.end], _later(way, start + call.duration, unrested, 0))
            ways[front.end].start, ways[front.end].fines = start, fines
            front = _admit(ways, front, vehicle.rest)
        if not (rests and start > arrival and unrested):
            break
        arrival, unrested = arrival + vehicle.rest, 0.0
        start = first_start(driver.windows, call, arrival, driver.backward)
    return front


@inlined
def advance(
    driver: Driver, call: Record, leg: Record, is_last: bool, ways: Records, behind: Front
) -> Front:
    """The next front: after the drive that `leg` holds, and the call."""
    vehicle, front, size = driver.vehicle, Front(behind.end, behind.end), behind.end - behind.first
    turn, queued = 0, 0
    while turn < size + queued:
        index = behind.first + turn if turn < size else turn - size
        slot = ways[index]
        left, parent = (leg.drive, index) if turn < size else (slot.left, slot.parent)
        way = Way(slot.time, slot.unrested, slot.fines, slot.departure, slot.taken, parent)
        turn += 1
        start = first_start(driver.windows, call, way.time + left, driver.backward)
        if start == math.inf:
            continue
        reach = min(left, max(0.0, vehicle.stint - way.unrested))
        arrives = left <= reach + TIME_TOLERANCE
        if way.taken < vehicle.breaks and not leg.barred >> _nth(driver, way.taken) & 1:
            pause = next_break(driver, way.taken)
            opens = first_start(driver.windows, pause, way.time, driver.backward)
            is_due = is_last or not arrives or start + call.duration + vehicle.rest > opens
            if is_due or vehicle.minds_loads:
                queued = _take_break(driver, ways, queued, way, left)
        if arrives:
            arrived = _later(way, way.time + left, way.unrested + left, 0)
            front = _serve(driver, call, ways, front, arrived, start)
        else:
            rested = _later(way, way.time + reach + vehicle.rest, 0.0, 0)
            queued = _queue(ways, queued, rested, left - reach)
    return front
