"""The drivers' hours of Regulation (EC) 561/2006, with none of its extensions and reductions.

A vehicle stands for its driver. Weeks run from Monday to Sunday, where it starts.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planning.solvers.routing.problem import Duty, Week
from planning.tables.times import on_day

DAILY_DRIVING, WEEKLY_DRIVING, FORTNIGHT_DRIVING = (timedelta(hours=n) for n in (9, 56, 90))
DAILY_REST, WEEKLY_REST = timedelta(hours=11), timedelta(hours=45)
DAY_LENGTH = timedelta(hours=24) - DAILY_REST
WEEK_LENGTH = timedelta(days=6)
LOOKS_AROUND = timedelta(days=15)  # Work further from a route than this has no bearing on it.
_NOTHING, _WEEK, _ROUNDING = timedelta(0), timedelta(weeks=1), timedelta(minutes=1)


class Stint(NamedTuple):
    """Work with no daily rest in it."""

    start: datetime
    end: datetime
    driving: timedelta

    def until(self, time: datetime) -> "Stint":
        """With as much of its driving as could have been done by then."""
        end = min(self.end, time)
        return Stint(self.start, end, min(self.driving, end - self.start))


def duty_after(
    worked: Sequence[Stint],
    span: tuple[datetime, datetime],
    zone: ZoneInfo,
    seconds: Callable[[datetime], float],
) -> Duty:
    """For a route within `span`. Weeks count the stints on both sides of it."""
    limits = DAILY_DRIVING, DAY_LENGTH, DAILY_REST, WEEK_LENGTH, WEEKLY_REST
    driving, day, rest, week, weekly_rest = (limit.total_seconds() for limit in limits)
    weeks = tuple(
        Week(seconds(ends), alone.total_seconds(), with_last.total_seconds())
        for ends, alone, with_last in _weeks_left(worked, span, zone)
    )
    past = sorted(stint for stint in worked if stint.start < span[0])
    if not past:
        return Duty(driving, day, rest, week, weekly_rest, weeks)
    today = _runs(past, DAILY_REST)[-1]
    return Duty(
        *(driving, day, rest, week, weekly_rest, weeks),
        idle_since=seconds(min(span[0], _end(past))),
        day_began=seconds(today[0].start),
        week_began=seconds(_runs(past, WEEKLY_REST)[-1][0].start),
        driven_today=_driving(today).total_seconds(),
    )


def driven_since_break(worked: Iterable[Stint], start: datetime) -> timedelta:
    """At most. A stint does not tell when its breaks were."""
    past = sorted(stint for stint in worked if stint.start < start)
    return _driving(_runs(past, DAILY_REST)[-1]) if past else _NOTHING


def latest_end(worked: Sequence[Stint], start: datetime, end: datetime) -> datetime:
    """Of a route from `start`, so that the driver is rested for the work that comes after it."""
    later = sorted(stint for stint in worked if stint.start >= start)
    if not later:
        return end
    runs = _runs(sorted([*worked, Stint(start, start, _NOTHING)]), WEEKLY_REST)
    week_began = next(run[0].start for run in runs if _end(run) >= start)
    is_too_long = _end(_runs(later, WEEKLY_REST)[0]) - week_began > WEEK_LENGTH
    return max(start, min(end, later[0].start - (WEEKLY_REST if is_too_long else DAILY_REST)))


def breaches(worked: Iterable[Stint], zone: ZoneInfo) -> set[tuple[str, datetime]]:
    """The limits on days and weeks that the stints break, each with when that period begins."""
    stints, found = sorted(worked), set()
    for day in _runs(stints, DAILY_REST - _ROUNDING):
        if _driving(day) > DAILY_DRIVING + _ROUNDING:
            found.add(("the daily driving time", day[0].start))
        if _end(day) - day[0].start > DAY_LENGTH + _ROUNDING:
            found.add(("the daily rest", day[0].start))
    for week in _runs(stints, WEEKLY_REST - _ROUNDING):
        if _end(week) - week[0].start > WEEK_LENGTH + _ROUNDING:
            found.add(("the weekly rest", week[0].start))
    for monday in {_monday(stint.start, zone) for stint in stints}:
        for weeks, most in ((1, WEEKLY_DRIVING), (2, FORTNIGHT_DRIVING)):
            ends = _monday(monday, zone, weeks)
            within = (stint for stint in stints if monday <= stint.start and stint.end <= ends)
            if _driving(within) > most + _ROUNDING:
                found.add(("the weekly driving time", monday))
    return found


def _weeks_left(
    worked: Sequence[Stint], span: tuple[datetime, datetime], zone: ZoneInfo
) -> Iterator[tuple[datetime, timedelta, timedelta]]:
    """Each week's end, and what a route may drive in it, and in it and the week before."""
    count = 2 + (span[1] - span[0]) // _WEEK
    weeks = list(pairwise(_monday(span[0], zone, ahead) for ahead in range(-1, count + 2)))
    # A stint that runs into a new week counts in both, as far as it could have been driven there.
    driven = [
        sum(
            (
                max(_NOTHING, min(s.driving, min(s.end, ends) - max(s.start, begins)))
                for s in worked
            ),
            _NOTHING,
        )
        for begins, ends in weeks
    ]
    for at in range(1, count + 1):
        before, own, after = driven[at - 1 : at + 2]
        alone = min(WEEKLY_DRIVING, FORTNIGHT_DRIVING - after) - own
        yield weeks[at][1], alone, FORTNIGHT_DRIVING - before - own


def _monday(instant: datetime, zone: ZoneInfo, weeks_ahead: int = 0) -> datetime:
    day = instant.astimezone(zone).date()
    return on_day(day + timedelta(days=-day.weekday(), weeks=weeks_ahead), time.min, zone)


def _runs(stints: Sequence[Stint], rest: timedelta) -> list[list[Stint]]:
    """Stints in order, parted wherever the driver has that much rest."""
    runs: list[list[Stint]] = []
    for stint in stints:
        if runs and stint.start - _end(runs[-1]) < rest:
            runs[-1].append(stint)
        else:
            runs.append([stint])
    return runs


def _end(stints: Iterable[Stint]) -> datetime:
    return max(stint.end for stint in stints)


def _driving(stints: Iterable[Stint]) -> timedelta:
    return sum((stint.driving for stint in stints), _NOTHING)
