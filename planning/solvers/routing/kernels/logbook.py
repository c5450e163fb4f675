"""A route's cheapest journey, as the checker's `logbook` finds it.

`calls` holds the route from its start to its end, and `entries` what a journey does at each call.
"""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Records

from ..problem.basics import LATER_DEPARTURES, ROUNDS_OF_HOLDING, TIME_TOLERANCE
from .driver_log import Books, drive, first_opening, open_log, serve
from .windows import late_penalty


class Journey(NamedTuple):
    cost: float  # Of what depends on its times. Infinite if it breaks a rule.
    fault: int  # The call that shows it.
    paid: float
    driving: float
    further_days: int
    fines: float


@inlined
def _drive_through(books: Books, calls: Records, entries: Records, end: int, time: float) -> None:
    open_log(books, time)
    for position in range(1, end + 1):
        drive(books, calls[position].drive)
        if position < end:
            entries[position].start = serve(books, calls[position], entries[position].hold)
            entries[position].halted = books.log.halted


@kernel
def _with_holds(books: Books, calls: Records, entries: Records, end: int, time: float) -> int:
    """Return a call whose load is aboard for too long, or 0."""
    for position in range(end):
        entries[position].hold = -math.inf
    fault = 0
    for _ in range(ROUNDS_OF_HOLDING):
        _drive_through(books, calls, entries, end, time)
        fault, is_hopeless = 0, False
        for position in range(1, end):
            call = calls[position]
            if call.max_aboard == math.inf or call.node % 2 == 0:
                continue
            loaded = position - 1
            while calls[loaded].node != call.node - 1:
                loaded -= 1
            pickup, delivery = entries[loaded], entries[position]
            excess = delivery.start - (pickup.start + calls[loaded].duration) - call.max_aboard
            if excess > TIME_TOLERANCE:
                fault, pickup.hold = position, pickup.start + excess
                is_hopeless |= delivery.halted - pickup.halted <= TIME_TOLERANCE
        if is_hopeless or not fault:
            break
    return fault


@inlined
def _needless_wait(books: Books, calls: Records, entries: Records, end: int) -> float:
    clock, waited, allowed = books.vehicle.available_from, 0.0, math.inf
    for position in range(1, end):
        call = calls[position]
        arrival = clock + call.drive
        start = first_opening(books.windows, call, max(arrival, entries[position].hold))
        waited += start - arrival
        allowed = min(allowed, waited + max(0.0, min(call.due, call.deadline) - start))
        clock = start + call.duration
    return min(waited, allowed)


@inlined
def _judged(
    books: Books, calls: Records, entries: Records, end: int, fault: int
) -> tuple[Journey, float]:
    """The journey that was driven last, and its longest delay."""
    vehicle, log, fines = books.vehicle, books.log, 0.0
    delay = log.time - vehicle.available_until
    is_over = delay > TIME_TOLERANCE or log.driving - vehicle.max_driving > TIME_TOLERANCE
    for position in range(1, end):
        call, start = calls[position], entries[position].start
        fines += late_penalty(call, start)
        delay = max(delay, start - min(call.due, call.deadline))
        if not fault and start - call.deadline > TIME_TOLERANCE:
            fault = position
    if not fault and (is_over or not log.is_lawful):
        fault = end
    paid = log.time - log.departure - log.unpaid
    cost = fines + vehicle.cost_per_time * paid + vehicle.day_cost * log.further_days
    cost = math.inf if fault else cost + vehicle.cost_per_driving * log.driving
    return Journey(cost, fault, paid, log.driving, log.further_days, fines), delay


@inlined
def cheapest_journey(books: Books, calls: Records, entries: Records, end: int) -> Journey:
    """Each call keeps the `soonest` that any journey leaves it, and each entry its fine."""
    vehicle, first = books.vehicle, books.vehicle.available_from
    best = Journey(math.inf, end, 0.0, 0.0, 0, 0.0)
    for position in range(1, end + 1):
        calls[position].soonest, entries[position].fine = math.inf, 0.0
    for is_eager in range(1 + (vehicle.breaks > 0)):
        books.log.is_eager, departure = is_eager, first
        for attempt in range(1 + LATER_DEPARTURES):
            fault = _with_holds(books, calls, entries, end, departure)
            journey, delay = _judged(books, calls, entries, end, fault)
            is_best = journey.cost < best.cost or not (attempt or is_eager)
            best = journey if is_best else best
            for position in range(1, end):
                call, entry = calls[position], entries[position]
                call.soonest = min(call.soonest, entry.start + call.duration)
                entry.fine = late_penalty(call, entry.start) if is_best else entry.fine
            calls[end].soonest = min(calls[end].soonest, books.log.time)
            if not attempt:
                departure += 0.0 if vehicle.is_out else _needless_wait(books, calls, entries, end)
            elif delay > TIME_TOLERANCE:
                departure -= delay
            else:
                break
            if departure <= first + TIME_TOLERANCE:
                break
        if best.cost < math.inf:
            break
    return best
