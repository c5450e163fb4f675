"""When a route is driven: to end as early as it can, and to leave as late as that allows.

Where a pause can fall before or after a stop that is late, penalties count as well as the end.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from .course import Course
from .problem import TIME_TOLERANCE, VehicleType, Window
from .ways import Call, Driver, Served, Way, first_start

ALWAYS = ((-math.inf, math.inf),)


def straight_through(course: Course, departure: float) -> Way:
    """With no pause, and past any deadline. No way is earlier anywhere."""
    clock, served = departure, []
    for at, stop in enumerate(course.stops):
        arrival = clock + course.drives[at]
        start = first_start(stop.openings, arrival) if stop.closed else max(arrival, stop.earliest)
        served.append(Served(arrival, start, course.driving[at]))
        clock = start + course.services[at]
    clock += course.drives[-1]
    served.append(Served(clock, clock, course.driving[-1]))
    return Way(clock, course.driving[-1], 0, 0.0, departure, tuple(served), ())


def on_time(course: Course, vehicle: VehicleType) -> Way | None:
    """None if no way keeps the deadlines, unless there is only one way in the first place."""
    if not (vehicle.breaks or vehicle.rest or any(stop.closed for stop in course.stops)):
        return _without_waiting(course)
    calls = [
        Call(drive, stop.windows, service, stop.penalty_at if stop.penalty else None)
        for drive, stop, service in zip(course.drives, course.stops, course.services, strict=False)
    ]
    home = Call(course.drives[-1], [(-math.inf, vehicle.available_until)])
    return _timetable(course, vehicle, [*calls, home])


def least_late(course: Course, vehicle: VehicleType) -> Way | None:
    """None only if the breaks do not fit."""

    def delay(deadline: float) -> Callable[[float], float]:
        return lambda start: max(0.0, start - deadline)

    calls = [
        Call(drive, stop.openings, service, delay(stop.deadline))
        for drive, stop, service in zip(course.drives, course.stops, course.services, strict=False)
    ]
    home = Call(course.drives[-1], ALWAYS, 0.0, delay(vehicle.available_until))
    return _timetable(course, replace(vehicle, cost_per_time=0), [*calls, home])


def _without_waiting(course: Course) -> Way:
    earliest = straight_through(course, course.vehicle.available_from)
    waited, allowed = 0.0, math.inf
    for stop, served in zip(course.stops, earliest.served, strict=False):
        waited += served.start - served.arrival
        allowed = min(allowed, waited + max(0.0, stop.latest - served.start))
    delay = 0.0 if course.vehicle.is_out else min(waited, allowed)
    return straight_through(course, earliest.departure + delay) if delay else earliest


def _timetable(course: Course, vehicle: VehicleType, calls: Sequence[Call]) -> Way | None:
    if any(pause.max_load for pause in vehicle.breaks):
        calls = [call._replace(barred=course.breaks_barred(leg)) for leg, call in enumerate(calls)]
    earliest = _best_way(vehicle, calls, vehicle.available_from)
    if earliest is None or vehicle.is_out:
        return earliest
    dues = [*(stop.latest for stop in course.stops), -math.inf]
    limits = (max(due, served.start) for due, served in zip(dues, earliest.served, strict=True))
    no_later = [
        call._replace(windows=[(a, min(b, limit)) for a, b in call.windows if a <= limit])
        for call, limit in zip(calls, limits, strict=True)
    ]
    departure = _latest_departure(vehicle, no_later, earliest.time)
    if departure <= earliest.departure + TIME_TOLERANCE:
        return earliest
    return _best_way(vehicle, no_later, departure) or earliest


def _best_way(vehicle: VehicleType, calls: Sequence[Call], departure: float) -> Way | None:
    driver = Driver(vehicle.breaks, vehicle.rest)
    ways = driver.follow(driver.set_out(departure, driver.driven, not vehicle.is_out), calls)
    return min(
        filter(None, (driver.sign_off(way, len(calls) - 1) for way in ways)),
        key=lambda way: (way.fines + vehicle.cost_per_time * way.time, way.time),
        default=None,
    )


def _latest_departure(vehicle: VehicleType, calls: Sequence[Call], end: float) -> float:
    """The rules read the same backwards, so this is the earliest end of the mirror image."""
    breaks = [replace(b, windows=_mirrored(b.windows, b.duration)) for b in vehicle.breaks[::-1]]

    def back_along(leg: Call, windows: Sequence[Window], service: float = 0.0) -> Call:
        barred = frozenset(len(breaks) - 1 - index for index in leg.barred)
        return Call(leg.drive, windows, service, barred=barred)

    mirror = [
        back_along(following, _mirrored(call.windows, call.service), call.service)
        for call, following in zip(calls[-2::-1], calls[:0:-1], strict=True)
    ]
    mirror.append(back_along(calls[0], [(-math.inf, -vehicle.available_from)]))
    driver, latest = Driver(breaks, vehicle.rest), -math.inf
    for way in driver.follow(driver.set_out(-end, 0.0, True), mirror):
        if way.unrested + driver.driven > driver.stint + TIME_TOLERANCE:
            way = way._replace(time=way.time + driver.rest)
        if driver.sign_off(way, 0):
            latest = max(latest, -way.time)
    return latest


def _mirrored(windows: Iterable[Window], duration: float) -> tuple[Window, ...]:
    return tuple((-(closes + duration), -(opens + duration)) for opens, closes in windows)[::-1]
