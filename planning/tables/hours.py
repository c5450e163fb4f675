"""Times of day that come round every week: "Mon-Fri 08:00-12:00 13:00-17:00; Sat 08:00-12:00"."""

import re
from calendar import day_abbr
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple
from zoneinfo import ZoneInfo

from .columns import ClockTime, Context, Text, Weekdays
from .errors import BadValue, quoted
from .places import Places
from .sheet import Cell
from .times import on_day

EVERY_DAY = "1234567"
_RANGE = re.compile(r"(\d{1,2}:\d\d) ?[-–] ?(\d{1,2}:\d\d)")
Span = tuple[datetime, datetime]


class Opening(NamedTuple):
    """It closes on the next day if `closes` is not after `opens`."""

    weekdays: str
    opens: time
    closes: time


@dataclass(frozen=True, kw_only=True)
class Hours(Text):
    max_length: int = 400

    def read(self, cell: Cell, context: Context) -> str:
        groups = groupby(parse(super().read(cell, context)), key=lambda opening: opening.weekdays)
        text = "; ".join(" ".join([_days(days), *map(_range, own)]) for days, own in groups)
        return str(super().read(text.removeprefix("Daily "), context))


@lru_cache(maxsize=4096)
def parse(text: str) -> tuple[Opening, ...]:
    """Weekdays hold for the times that follow them. Times before any hold every day."""
    context, clock, weekdays = Context(Places()), ClockTime("", ""), Weekdays("", "")
    openings, days, position = [], EVERY_DAY, 0
    for match in _RANGE.finditer(text):
        if words := text[position : match.start()].strip(" ,;:/"):
            days = weekdays.read(words, context)
        openings.append(Opening(days, clock.read(match[1], context), clock.read(match[2], context)))
        position = match.end()
    if not openings or text[position:].strip(" ,;"):
        raise BadValue(f"{quoted(text)} is not a list of hours. Write it like Mon-Fri 08:00-17:00.")
    return tuple(openings)


def closed_between(hours: str, start: datetime, end: datetime, zone: ZoneInfo) -> Iterator[Span]:
    """The gaps between openings, in order. The first may begin earlier, and the last end later."""
    first_day = start.astimezone(zone).date() - timedelta(days=2)
    days = [first_day + timedelta(days=n) for n in range((end - start).days + 5)]
    spans = sorted(
        (on_day(day, opens, zone), on_day(day + timedelta(days=closes <= opens), closes, zone))
        for day in days
        for weekdays, opens, closes in parse(hours)
        if str(day.isoweekday()) in weekdays
    )
    closed_from, beyond = on_day(first_day, time.min, zone), on_day(days[-1], time.max, zone)
    for opens_at, closes_at in [*spans, (beyond, beyond)]:
        if max(closed_from, start) < opens_at and closed_from < end:
            yield closed_from, opens_at
        closed_from = max(closed_from, closes_at)


def _days(digits: str) -> str:
    if digits == EVERY_DAY:
        return "Daily"
    names = [day_abbr[int(digit) - 1] for digit in digits]
    return f"{names[0]}-{names[-1]}" if digits in EVERY_DAY and digits[2:] else ",".join(names)


def _range(opening: Opening) -> str:
    return f"{opening.opens:%H:%M}-{opening.closes:%H:%M}"
