"""When a route is driven, where nights, a driver's days, slow hours or times aboard have a say.

Those rules do not read the same backwards, so a few departures are driven through, and compared.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .course import Course
from .driver_log import DriverLog
from .plan import Action, Visit
from .problem import TIME_TOLERANCE
from .problem.basics import LATER_DEPARTURES, ROUNDS_OF_HOLDING
from .ways import Served, Way, first_start


class Ride(NamedTuple):
    """Of a request that may be aboard for so long only. Its stops go by their positions."""

    request: int
    pickup: int
    delivery: int
    limit: float


class Journey(NamedTuple):
    way: Way
    driving: list[float]  # From the route's start to the end of each leg.
    unpaid: float = 0.0
    further_days: int = 0
    is_lawful: bool = True
    long_rides: tuple[tuple[Ride, float], ...] = ()  # With the time that each takes.


def logged(course: Course) -> Journey:
    """The cheapest that keeps the rules, or else the one that comes closest."""
    found = list(_journeys(course, is_eager=False))
    if course.vehicle.breaks and all(_overrun(course, journey) for journey in found):
        found += _journeys(course, is_eager=True)
    return min(found, key=lambda journey: _rank(course, journey))


def _journeys(course: Course, is_eager: bool) -> Iterator[Journey]:
    """From the first departure, and from one that saves waiting, drawn back while it is late."""
    first = course.vehicle.available_from
    journey, holds = _with_holds(course, first, is_eager)
    yield journey
    departure = first if course.vehicle.is_out else first + _needless_wait(course, holds)
    for _ in range(LATER_DEPARTURES):
        if departure <= first + TIME_TOLERANCE:
            return
        journey, _ = _with_holds(course, departure, is_eager)
        yield journey
        starts = zip(journey.way.served, course.stops, strict=False)
        delay = max(served.start - stop.latest for served, stop in starts)
        delay = max(delay, journey.way.time - course.vehicle.available_until)
        if delay <= TIME_TOLERANCE:
            return
        departure -= delay


def _needless_wait(course: Course, holds: list[float]) -> float:
    """How much later a vehicle that never pauses could leave, and end no later."""
    clock, waited, allowed = course.vehicle.available_from, 0.0, math.inf
    for at, stop in enumerate(course.stops):
        arrival = clock + course.drives[at]
        start = first_start(stop.openings, max(arrival, holds[at]))
        waited += start - arrival
        allowed = min(allowed, waited + max(0.0, stop.latest - start))
        clock = start + course.services[at]
    return min(waited, allowed)


def _with_holds(course: Course, departure: float, is_eager: bool) -> tuple[Journey, list[float]]:
    """A load that would be aboard for too long is picked up later, if it waits on its way."""
    holds, rides = [-math.inf] * len(course.stops), list(_rides(course))
    for _ in range(ROUNDS_OF_HOLDING):
        journey, halted = _driven(course, departure, is_eager, holds)
        starts, long_rides, is_hopeless = [s.start for s in journey.way.served], [], False
        for ride in rides:
            time = starts[ride.delivery] - (starts[ride.pickup] + course.services[ride.pickup])
            if (excess := time - ride.limit) > TIME_TOLERANCE:
                long_rides.append((ride, time))
                holds[ride.pickup] = starts[ride.pickup] + excess
                is_hopeless |= halted[ride.delivery] - halted[ride.pickup] <= TIME_TOLERANCE
        if is_hopeless or not long_rides:
            break
    return journey._replace(long_rides=tuple(long_rides)), holds


def _rides(course: Course) -> Iterator[Ride]:
    visits = course.route.visits
    for at, (index, action) in enumerate(visits):
        request = course.problem.requests[index]
        if action == Action.DELIVERY and request.has_ride_limit:
            yield Ride(index, visits.index(Visit(index, Action.PICKUP)), at, request.max_aboard)


def _driven(
    course: Course, departure: float, is_eager: bool, holds: list[float]
) -> tuple[Journey, list[float]]:
    """Past any deadline. Also returns how long the vehicle has stood idle before each service."""
    log = DriverLog(course.vehicle, departure, is_eager)
    served, driving, halted, fines = [], [], [], 0.0
    for at, stop in enumerate(course.stops):
        log.drive(course.drives[at])
        arrival = log.time
        start = log.serve(stop.openings, holds[at], course.services[at])
        served.append(Served(max(arrival, log.departure), start, log.unrested))
        driving.append(log.driving)
        halted.append(log.halted)
        fines += stop.penalty_at(start)
        log.leg += 1
    log.drive(course.drives[-1])
    served.append(Served(log.time, log.time, log.unrested))
    pauses = tuple(sorted(log.pauses, key=lambda pause: pause.start))
    way = Way(log.time, log.unrested, 0, fines, log.departure, tuple(served), pauses)
    journey = Journey(way, [*driving, log.driving], log.unpaid, log.further_days, log.is_lawful)
    return journey, halted


def _overrun(course: Course, journey: Journey) -> float:
    """0 only if it keeps every rule of time."""
    vehicle, way = course.vehicle, journey.way
    excesses = [s.start - stop.deadline for s, stop in zip(way.served, course.stops, strict=False)]
    excesses += [way.time - vehicle.available_until, journey.driving[-1] - vehicle.max_driving]
    excesses += [time - ride.limit for ride, time in journey.long_rides]
    return sum(e for e in excesses if e > TIME_TOLERANCE) if journey.is_lawful else math.inf


def _rank(course: Course, journey: Journey) -> tuple[float, ...]:
    """Rounded, so that the last bits of a sum leave a tie to the later departure."""
    vehicle, way = course.vehicle, journey.way
    cost = way.fines + vehicle.cost_per_time * (way.time - way.departure - journey.unpaid)
    cost += vehicle.fixed_cost * journey.further_days
    cost += vehicle.cost_per_driving * journey.driving[-1]
    return _overrun(course, journey), round(cost, 7), round(way.time, 6), -way.departure
