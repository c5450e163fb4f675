"""Reads a vehicle's planned routes as an inspector would, knowing nothing of how they were made."""

from collections import Counter
from datetime import datetime, timedelta

HOUR, SLACK = timedelta(hours=1), timedelta(seconds=30)


def activities(route):
    """Each stretch of work, and whether it is driving."""
    left = route.departure
    ends = [(stop.arrival, stop.start, stop.departure) for stop in route.stops]
    for at, (arrival, start, departure) in enumerate([*ends, (route.arrival,) * 3]):
        for pause in route.pauses_before(at):
            if left < pause.start < arrival:
                yield left, pause.start, True
            left = max(left, pause.end)
        if left < arrival:
            yield left, arrival, True
        yield start, departure, False
        left = departure


def inspect(routes):
    """Of one vehicle. Returns its driving time."""
    work = sorted(each for route in routes for each in activities(route))
    weeks, last_end = Counter(), None
    for start, end, is_driving in work:
        halt = start - last_end + SLACK if last_end else timedelta.max
        if halt >= 0.75 * HOUR:
            unbroken = timedelta(0)
        if halt >= 11 * HOUR:
            day_began, today = start, timedelta(0)
        if halt >= 45 * HOUR:
            week_began = start
        driven, last_end = (end - start) * is_driving, end
        unbroken, today = unbroken + driven, today + driven
        monday = start.toordinal() - start.weekday()
        next_week = datetime.fromordinal(monday + 7).replace(tzinfo=start.tzinfo)
        spilled = max(timedelta(0), end - next_week) * is_driving
        weeks.update({monday: (driven - spilled) / HOUR, monday + 7: spilled / HOUR})
        assert unbroken <= 4.5 * HOUR + SLACK
        assert today <= 9 * HOUR + SLACK
        assert end - day_began <= 13 * HOUR + SLACK
        assert end - week_began <= 144 * HOUR + SLACK
    for monday, hours in weeks.items():
        assert hours <= 56.01
        assert hours + weeks.get(monday + 7, 0) <= 90.01
    return sum(weeks.values())
