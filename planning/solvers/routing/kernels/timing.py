"""When a route is driven, as the checker's `timetable` works it out.

`calls` holds the route from its start to its end, each call with the drive that leads to it.
"""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Records

from ..problem import TIME_TOLERANCE
from .layout import NONE, PAUSING_WAYS
from .ways import Driver, Front, Way, advance, next_break, store
from .windows import first_start, start_no_later


class Timing(NamedTuple):
    departure: float
    end: float  # Infinite where the route cannot be driven.
    fines: float
    way: int  # The best way at the last call, or else the call that no way passes.


@inlined
def _set_out(driver: Driver, ways: Records, time: float, unrested: float) -> Front:
    taken, clock = 0, -math.inf
    store(ways[PAUSING_WAYS], Way(time, unrested, 0.0, time, 0, NONE))
    while taken < driver.vehicle.breaks and (driver.backward or not driver.vehicle.is_out):
        pause = next_break(driver, taken)
        clock = first_start(driver.windows, pause, clock, driver.backward) + pause.duration
        if clock == math.inf or not pause.may_be_off_duty:
            break
        taken, leaves = taken + 1, max(time, clock)
        store(ways[PAUSING_WAYS + taken], Way(leaves, unrested, 0.0, leaves, taken, NONE))
    return Front(PAUSING_WAYS, PAUSING_WAYS + taken + 1)


@inlined
def _can_sign_off(driver: Driver, taken: int, clock: float) -> bool:
    for nth in range(taken, driver.vehicle.breaks):
        pause = next_break(driver, nth)
        clock = first_start(driver.windows, pause, clock, driver.backward) + pause.duration
        if clock == math.inf or not pause.may_be_off_duty:
            return False
    return True


@kernel
def sweep(driver: Driver, calls: Records, ways: Records, end: int, time: float) -> Timing:
    """Follow every way from `time` to the call `end`, or backward from there to the start.

    Each call is left with the `soonest` time at which any way leaves it.
    """
    vehicle = driver.vehicle
    front = _set_out(driver, ways, time, 0.0 if driver.backward else vehicle.driven)
    for step in range(1, end + 1):
        position = end - step if driver.backward else step
        call, leg = calls[position], calls[position + driver.backward]
        front = advance(driver, call, leg, step == end, ways, front)
        if front.first == front.end:
            return Timing(time, math.inf, 0.0, position)
        call.soonest = ways[front.first].time
        for index in range(front.first + 1, front.end):
            call.soonest = min(call.soonest, ways[index].time)

    best, lowest = Timing(time, math.inf, 0.0, end), math.inf
    for index in range(front.first, front.end):
        way = ways[index]
        ends, cost = way.time, way.fines + vehicle.cost_per_time * way.time
        if driver.backward:
            if way.unrested + vehicle.driven > vehicle.stint + TIME_TOLERANCE:
                ends += vehicle.rest
            cost = ends
        if (cost < lowest or (cost == lowest and ends < best.end)) and _can_sign_off(
            driver, way.taken, ends
        ):
            best, lowest = Timing(way.departure, ends, way.fines, index), cost
    return best


@inlined
def sweep_back(driver: Driver, calls: Records, ways: Records, end: int, time: float) -> float:
    """The latest departure that ends by `time`."""
    mirror = Driver(driver.vehicle, driver.terms, driver.windows, not driver.backward)
    return -sweep(mirror, calls, ways, end, -time).end


@inlined
def hold_delays(driver: Driver, calls: Records, ways: Records, end: int, earliest: Timing) -> None:
    """From now on, no stop may be more overdue than on the `earliest` way."""
    way = ways[earliest.way]
    for position in range(end - 1, 0, -1):
        way = ways[way.parent]
        start_no_later(driver.windows, calls[position], max(calls[position].due, way.start))


@inlined
def leave_late(
    driver: Driver, calls: Records, ways: Records, end: int, earliest: Timing, make_sure: bool
) -> Timing:
    """After `hold_delays`: put off the departure as far as that leaves the end where it is."""
    calls[end].limit = earliest.end
    departure = sweep_back(driver, calls, ways, end, earliest.end)
    if departure <= earliest.departure + TIME_TOLERANCE:
        return earliest
    # Only with rests or fines can the way forward from there turn out otherwise, and seldom.
    if not make_sure or (driver.vehicle.stint == math.inf and not earliest.fines):
        return Timing(departure, earliest.end, earliest.fines, NONE)
    late = sweep(driver, calls, ways, end, departure)
    return late if late.end < math.inf else earliest
