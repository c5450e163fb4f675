"""Cutting shifts of several days into a shift a day, but for the days on which a vehicle stays out.

Each piece then stands alone. So that the driver's hours hold whatever the other pieces get to do,
a piece counts those before it as fully worked.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planning.tables.places import Places

from .driving_hours import DAILY_DRIVING, WEEK_LENGTH, Stint, duty_after, latest_end
from .results import Dates, RoutePlan
from .workload import Shift, Workday, Workload


class Absence(NamedTuple):
    """The days of a route that lasts over night."""

    vehicle: str
    dates: Dates


def is_whole(shift: Shift) -> bool:
    """Whether it is still to be cut."""
    return bool(shift.days and shift.vehicle.shift_end and not shift.is_dated)


def absences_in(plan: RoutePlan) -> list[Absence]:
    return [Absence(r.name, r.dates) for r in plan.routes if r.dates and r.dates[0] < r.dates[1]]


def absences_for(plan: RoutePlan, shifts: Sequence[Shift]) -> list[Absence]:
    """The days that its routes touch, on these whole shifts."""
    absences = []
    for route in plan.routes:
        days = [
            workday.day
            for shift in shifts
            if route.name in shift.names
            for workday in shift.days
            if route.departure <= workday.end and workday.start <= route.arrival
        ]
        absences += [Absence(route.name, (min(days), max(days)))] if days else []
    return absences


def as_planned(workload: Workload, plan: RoutePlan) -> Workload:
    return by_day(workload, absences_in(plan))


def by_day(workload: Workload, absences: Sequence[Absence] = ()) -> Workload:
    if not any(map(is_whole, workload.shifts)):
        return workload
    pieces: dict[str, list[Shift]] = defaultdict(list)
    for shift in filter(is_whole, workload.shifts):
        for number, name in zip(shift.numbers, shift.names, strict=True):
            own = replace(shift, numbers=(number,), is_dated=True)
            away = [dates for vehicle, dates in absences if vehicle == name]
            pieces[name] += map(own.during, _grouped(shift.days, away))
    places, apart = Places(workload.locations), set(map(workload.pin_of, workload.requests))
    alike: dict[tuple[Shift, str], list[int]] = defaultdict(list)
    for name, own_pieces in pieces.items():
        for piece in _within_hours(own_pieces, places):
            alike[replace(piece, numbers=()), name if name in apart else ""] += piece.numbers
    cut = (replace(piece, numbers=tuple(numbers)) for (piece, _), numbers in alike.items())
    return replace(workload, shifts=(*(s for s in workload.shifts if not is_whole(s)), *cut))


def _grouped(days: Sequence[Workday], away: Sequence[Dates]) -> Iterable[list[Workday]]:
    groups: dict[Dates, list[Workday]] = defaultdict(list)
    for workday in days:
        around = (dates for dates in away if dates[0] <= workday.day <= dates[1])
        groups[next(around, (workday.day, workday.day))].append(workday)
    return groups.values()


def _within_hours(pieces: list[Shift], places: Places) -> Iterator[Shift]:
    """One vehicle's. The long ones come first, as they were chosen for work that needs them."""
    if not pieces[0].vehicle.driving_rules:
        yield from pieces
        return
    worked = list(pieces[0].worked)
    for piece in sorted(pieces, key=lambda piece: (len(piece.days) == 1, piece.start)):
        yield replace(piece, worked=tuple(sorted(worked)))
        if len(piece.days) > 1:
            worked += [Stint(day.start, day.end, DAILY_DRIVING) for day in piece.days]
        else:
            worked += _fully_worked(piece.days[0], worked, places[piece.vehicle.start].zone)


def _fully_worked(day: Workday, worked: Sequence[Stint], zone: ZoneInfo) -> list[Stint]:
    """The most that a route could do on that day. On a day of the weekly rest, that is nothing."""
    duty = duty_after(worked, day[1:], zone, lambda time: (time - day.start).total_seconds())
    start, end = day.start, latest_end(worked, day.start, day.end)
    rested = day.start + timedelta(seconds=max(0.0, duty.idle_since + duty.weekly_rest))
    if rested > start:
        week_ends = day.start + timedelta(seconds=duty.week_began) + WEEK_LENGTH
        start = start if week_ends > start else rested
    return [Stint(start, end, min(DAILY_DRIVING, end - start))] if start < end else []
