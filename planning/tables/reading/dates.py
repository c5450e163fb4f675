"""The usual spellings of a date, a moment and a window. Day and month are left to the column."""

import re
from calendar import monthrange
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from planning.formats import DAY_FIRST, MONTH_FIRST
from planning.tables import clocks
from planning.tables.clocks import DAY, Clock
from planning.tables.errors import BadValue, quoted
from planning.tables.folding import fold
from planning.tables.hours import ALL_DAY
from planning.tables.inquiry import Inquiry
from planning.tables.sheet import Cell
from planning.tables.synonyms import MONTHS, WEEKDAYS

SERIAL_ORIGIN = date(1899, 12, 30)
SERIALS = 25_569, 109_574  # A spreadsheet's numbers for the years 1970 to 2199.

_WEEKDAY = "|".join(
    sorted({n[:size] for days in WEEKDAYS for n in days for size in (2, 3, 12)}, key=len)[::-1]
)
_DATE = re.compile(
    rf"(?:(?:{_WEEKDAY})\b\.?,? ?(?=\d+\W|[a-z]))??(?:"
    r"(?P<y1>\d{4})(?P<gap>[-/.]|(?=\d{4}))(?P<m1>\d\d?)(?P=gap)(?P<d1>\d\d?)"
    r"|(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<y2>\d{4}|\d\d)"
    r"|(?P<d3>\d\d?)(?:st|nd|rd|th|er|\.)?[- ]?(?P<m3>(?!uhr|bis|tot|and|und|til|unt)[a-z]{3,9})"
    r"\.?,?[- ]?(?P<y3>\d{4}|\d\d)"
    r"|(?P<m4>[a-z]{3,9})\.? (?P<d4>\d\d?)(?:st|nd|rd|th)?,? (?P<y4>\d{4})"
    r")(?![\d:])(?:t|,? (?:at |um |om |a )?|$)"
)
_DATE_GROUPS = ("y1", "y2", "y3", "y4"), ("m1", "b", "m3", "m4"), ("d1", "a", "d3", "d4")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_BY = re.compile(
    r"(?:by|before|until|till|pre|bis|vor|spatestens|tot|voor|avant|jusqu.a|<=?|-)[ -]?"
)
_FROM = re.compile(r"(?:from|after|ab|nach|vanaf|na|des|apres|a partir de|>=?) ?")
_DAY_PARTS = {
    **dict.fromkeys(
        ("am", "a.m.", "morning", "vormittag", "vormittags", "ochtend", "matin"), "by 12:00"
    ),
    **dict.fromkeys(
        ("pm", "p.m.", "afternoon", "nachmittag", "nachmittags", "middag"), "from 12:00"
    ),
}


class Written(NamedTuple):
    """A date and a time as far as a cell has them."""

    numbers: tuple[int, int, int] | None = None  # Year, month and day.
    clock: timedelta | None = None  # From the day's start. It may reach into the next.
    offset: timezone | None = None
    half: str = ""  # As in a Clock.
    mark: str = ""  # Between two numbers that may be day and month, or month and day.

    def day(self, is_month_first: bool = False) -> date | None:
        if self.numbers is None:
            return None
        year, second, first = self.numbers
        return date(year, first, second) if self.mark and is_month_first else date(*self.numbers)

    @property
    def orders(self) -> tuple[str, ...]:
        """Those in which it is a date, if they give different ones."""
        return _orders(self.numbers) if self.mark and self.numbers else ()

    def at(self, clock: Clock) -> "Written":
        return Written(self.numbers, *clock, self.mark)


Window = tuple[Written | None, Written | None]


def parse(cell: Cell) -> Written | None:
    match cell:
        case str():
            # The commonest form, "14.01.2027 06:30", is two parts that each come again and again.
            day, _, rest = cell.partition(" ")
            if rest[2:3] == ":" and (written := _plain_day(day)) and (clock := clocks.parse(rest)):
                return written.at(clock)
        case datetime():
            # Spreadsheets hold times as fractions of a day, a millisecond off at times.
            since = _whole_seconds(cell - datetime.combine(cell, time.min))
            # Their times from 24:00 on lie on the first days of 1900.
            if cell.year <= 1900:
                return parse(since + DAY) if cell.date() <= date(1900, 1, 1) else None
            return Written((cell.year, cell.month, cell.day), since)
        case date():
            return Written((cell.year, cell.month, cell.day))
        case time():
            return parse(
                datetime.combine(SERIAL_ORIGIN, cell) - datetime.combine(SERIAL_ORIGIN, time.min)
            )
        case timedelta():
            return Written(clock=_whole_seconds(cell)) if timedelta(0) <= cell < 2 * DAY else None
    text = " ".join(fold(str(cell)).split())
    if _SERIAL.fullmatch(text):
        return _serial(float(text.replace(",", ".")))
    if isinstance(cell, float):
        is_digits = cell > 1e7 or (cell.is_integer() and 100 <= cell <= 2400)
        return (
            parse(timedelta(cell)) if 0 < cell < 1 else parse(f"{cell:.0f}") if is_digits else None
        )
    written, rest = _date(text)
    if not rest:
        return written if written.numbers else None
    clock = clocks.parse(rest)
    return clock and written.at(clock)


def parse_window(cell: Cell, inquiry: Inquiry) -> list[Window]:
    """Spans after any date ("14.01.2027 08:00-12:00"), one open end, two moments or just one."""
    text = " ".join(fold(str(cell)).split())
    day, rest = _date(text) if isinstance(cell, str) else (Written(), "")
    rest = _DAY_PARTS.get(rest, rest)
    if re.fullmatch(f"any|{ALL_DAY}", rest):
        return [(day, day) if day.numbers else (None, None)]
    if found := _spans(day, rest, inquiry):
        return found
    for side, word in enumerate((_FROM, _BY)):
        if (match := word.match(rest)) and (end := _moment(day, rest[match.end() :])):
            return [(None, end) if side else (end, None)]
    for gap in re.finditer(rf" {clocks.TO} |[–—/]|-(?=\d{{4}}-|\d\d?[./]\d)", text):
        opens, closes = parse(text[: gap.start()]), parse(text[gap.end() :])
        if opens and closes and closes.numbers:
            return [(opens, closes)]
    if appointment := parse(cell):
        return [(appointment, appointment)]
    raise BadValue(f"{quoted(cell)} is not a window. Write it like 08:00-12:00.")


def is_window(cell: Cell) -> bool:
    """Not a single time, and not one with an offset, such as 2027-01-14T08:00-05:00."""
    is_iso = re.search(r"\dT\d|:\d\d:\d\d-|^\d{4}-\d\d-\d\d \d\d:\d\d-0\d:[03]0$", str(cell))
    if not isinstance(cell, str) or is_iso or not re.search(r"\d", cell):
        return False
    try:
        opens, closes = parse_window(cell, Inquiry({"small_hours": "night"}))[0]
    except BadValue:
        return False
    return opens != closes


def _spans(day: Written, text: str, inquiry: Inquiry) -> list[Window]:
    if re.sub(r"and|und|[ ,;/&+]", "", clocks.SPAN.sub("", text)):
        return []
    found: list[Window] = []
    after = None
    for first, second in clocks.SPAN.findall(text):
        if (span := clocks.span(first, second, inquiry, after)) is None:
            return []
        # Without its date, a window's end follows its start, also past midnight.
        found.append((day.at(span[0]), (day if span[1].since > DAY else Written()).at(span[1])))
        after = span[1].since
    return found


def _moment(day: Written, text: str) -> Written | None:
    clock = clocks.parse(text, may_be_bare=True)
    if clock and clock.half == "?" and clock.since <= timedelta(hours=6):
        return None  # "By 5" is hardly at dawn, but that would be a guess.
    return day.at(clock) if clock else parse(text)


def _date(text: str) -> tuple[Written, str]:
    match = _DATE.match(text)
    return (_day(match[0]), text[match.end() :]) if match else (Written(), text)


@lru_cache(4096)
def _plain_day(text: str) -> Written | None:
    written, rest = _date(text)
    return None if rest or not written.numbers else written


# A file's moments are mostly distinct, but its days and its times of day are few.
@lru_cache(4096)
def _day(text: str) -> Written:
    match = _DATE.match(text)
    assert match
    year, month, day = (next(filter(None, match.group(*names))) for names in _DATE_GROUPS)
    if not month.isdigit():
        months = {
            n for names in MONTHS for n, name in enumerate(names, 1) if name.startswith(month)
        }
        month = months.pop() if len(months) == 1 else 0
    numbers = int(year) + (2000 if len(year) == 2 else 0), int(month), int(day)
    return Written(numbers, mark=match["mark"] or "")


@lru_cache(4096)
def _orders(numbers: tuple[int, int, int]) -> tuple[str, ...]:
    year, second, first = numbers
    found = []
    for order, month, day in ((DAY_FIRST, second, first), (MONTH_FIRST, first, second)):
        if year and 1 <= month <= 12 and 1 <= day <= monthrange(year, month)[1]:
            found.append(order)
    return () if first == second else tuple(found)


def _serial(number: float) -> Written | None:
    if not SERIALS[0] <= number < SERIALS[1]:
        return None
    day = SERIAL_ORIGIN + timedelta(int(number))
    # To the minute, because such numbers are often saved with few decimals.
    clock = timedelta(minutes=round(number % 1 * 1440)) if number % 1 else None
    return Written((day.year, day.month, day.day), clock)


def _whole_seconds(span: timedelta) -> timedelta:
    return timedelta(seconds=round(span.total_seconds()))
