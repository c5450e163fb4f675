"""Times of day that come round every week: "Mon-Fri 08:00-12:00 13:00-17:00; Sat 08:00-12:00"."""

import re
from calendar import day_abbr
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple
from zoneinfo import ZoneInfo

from . import clocks
from .columns import Context, Text, Weekdays
from .errors import BadValue, quoted
from .folding import fold
from .places import Places
from .sheet import Cell, says_nothing
from .times import on_day

EVERY_DAY = "1234567"
ALL_DAY = r"24 ?(?:hours|hrs|h|std|stunden|uur)|all day|any ?time|ganztagig|ganztags|hele dag"
_ALL_DAY = re.compile(rf"(?<![\d:–-])(?<![–-] )(?:{ALL_DAY})\b")
_ALWAYS = re.compile(rf"(?:open )?(?:24 ?[/x] ?7|24h/24|always(?: open)?|immer|altijd|{ALL_DAY})")
_CLOSED = re.compile(r"\b((?:[a-z]{2,}[-–,/ .]{1,3})+?):? ?(?:closed|geschlossen|gesloten|ferme)\b")
_JOINERS = re.compile(r"^[ ,;:/&+]*(?:(?:and|und|en|et)\b)?[ ,;:/]*|[ ,;:/]+$")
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
        text = super().read(cell, context)
        if says_nothing(text) or _ALWAYS.fullmatch(fold(text)):
            return ""
        groups = groupby(_openings(text, context), key=lambda opening: opening.weekdays)
        text = "; ".join(" ".join([_days(days), *map(_range, own)]) for days, own in groups)
        return str(super().read(text.removeprefix("Daily "), context))


@lru_cache(maxsize=4096)
def parse(text: str) -> tuple[Opening, ...]:
    """Of a text as it is stored."""
    return _openings(text, Context(Places()))


def _openings(stated: str, context: Context) -> tuple[Opening, ...]:
    """Weekdays hold for the times that follow them. Times before any hold every day."""
    text, weekdays = _ALL_DAY.sub("00:00-24:00", fold(stated)), Weekdays("", "")
    closed = "".join(weekdays.read(days, context) for days in _CLOSED.findall(text))
    text = _CLOSED.sub("", text)
    unclear = BadValue(
        f"{quoted(stated)} is not a list of hours. Write it like Mon-Fri 08:00-17:00."
    )
    openings, days, position, after = [], EVERY_DAY, 0, None
    for match in clocks.SPAN.finditer(text):
        if words := _JOINERS.sub("", text[position : match.start()]):
            days, after = weekdays.read(words, context), None
        span = clocks.span(match[1], match[2], context.inquiry, after)
        if span is None or span[0].since >= clocks.DAY or span[1].since > clocks.DAY:
            raise unclear
        if own := "".join(day for day in days if day not in closed):
            openings.append(Opening(own, *((datetime.min + c.since).time() for c in span)))  # noqa: DTZ901
        position, after = match.end(), span[1].since
    if not openings or text[position:].strip(" ,;."):
        raise unclear
    return tuple(openings)


def _days_around(start: datetime, end: datetime, zone: ZoneInfo) -> list[date]:
    first_day = start.astimezone(zone).date() - timedelta(days=2)
    return [first_day + timedelta(days=n) for n in range((end - start).days + 5)]


def open_around(hours: str, start: datetime, end: datetime, zone: ZoneInfo) -> list[Span]:
    """The openings, in order, from some days before `start` to some days after `end`."""
    return sorted(
        (on_day(day, opens, zone), on_day(day + timedelta(days=closes <= opens), closes, zone))
        for day in _days_around(start, end, zone)
        for weekdays, opens, closes in parse(hours)
        if str(day.isoweekday()) in weekdays
    )


def closed_between(hours: str, start: datetime, end: datetime, zone: ZoneInfo) -> Iterator[Span]:
    """The gaps between openings, in order. The first may begin earlier, and the last end later."""
    days, spans = _days_around(start, end, zone), open_around(hours, start, end, zone)
    closed_from, beyond = on_day(days[0], time.min, zone), on_day(days[-1], time.max, zone)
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
