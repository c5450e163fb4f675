"""The usual spellings of a date and a time. The order of day and month is left to the column."""

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from planning.tables.errors import BadValue, quoted
from planning.tables.places import fold
from planning.tables.sheet import Cell
from planning.tables.synonyms import MONTHS, WEEKDAYS

SERIAL_ORIGIN = date(1899, 12, 30)
SERIALS = 25_569, 109_574  # A spreadsheet's numbers for the years 1970 to 2199.
ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}

_WEEKDAY = "|".join(
    sorted({n[:size] for days in WEEKDAYS for n in days for size in (2, 3, 12)}, key=len)[::-1]
)
_DATE = re.compile(
    rf"(?:(?:{_WEEKDAY})\b\.?,? ?(?=\d+\W|[a-z]))??(?:"
    r"(?P<y1>\d{4})(?P<gap>[-/.]?)(?P<m1>\d\d?)(?P=gap)(?P<d1>\d\d?)"
    r"|(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<y2>\d{4}|\d\d)"
    r"|(?P<d3>\d\d?)(?:st|nd|rd|th|er|\.)?[- ]?(?P<m3>[a-z]{3,9})\.?,?[- ]?(?P<y3>\d{4}|\d\d)"
    r"|(?P<m4>[a-z]{3,9})\.? (?P<d4>\d\d?)(?:st|nd|rd|th)?,? (?P<y4>\d{4})"
    r")(?![\d:])(?:t|,? (?:at |um |om |a )?|$)"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:[:.hu]?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,]\d+)?)?)?"
    r" ?(?P<word>[ap]\.?m\.?|uhr|uur|hrs|h|u(?!tc))?"
)
_TIME = re.compile(_CLOCK + r" ?(?P<zone>[a-z]{1,4})?(?P<offset>[+-]\d\d:?(?:[0-5]\d)?)?")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_BARE_CLOCK = re.sub(r"\?P<\w+>", "?:", _CLOCK)
_RANGE = re.compile(rf"({_BARE_CLOCK}) ?(?:[-–—]|to|bis|tot|a) ?({_BARE_CLOCK})")


class Written(NamedTuple):
    """A date and a time as far as a cell has them."""

    numbers: tuple[int, int, int] | None = None  # Year, month and day.
    clock: timedelta | None = None  # Since midnight, so that 24:00 can be told from 00:00.
    offset: timezone | None = None
    mark: str = ""  # Between two numbers that may be day and month, or month and day.

    def day(self, is_month_first: bool = False) -> date | None:
        if self.numbers is None:
            return None
        year, second, first = self.numbers
        return date(year, first, second) if self.mark and is_month_first else date(*self.numbers)


def parse(cell: Cell) -> Written | None:
    match cell:
        case datetime():
            # Spreadsheets hold times as fractions of a day, a millisecond off at times.
            since = cell - datetime.combine(cell, time.min)
            return Written((cell.year, cell.month, cell.day), _whole_seconds(since))
        case date():
            return Written((cell.year, cell.month, cell.day))
        case time():
            return parse(
                datetime.combine(SERIAL_ORIGIN, cell) - datetime.combine(SERIAL_ORIGIN, time.min)
            )
        case timedelta():
            return (
                Written(clock=_whole_seconds(cell))
                if timedelta(0) <= cell <= timedelta(1)
                else None
            )
    text = " ".join(fold(str(cell)).split())
    if _SERIAL.fullmatch(text):
        return _serial(float(text.replace(",", ".")))
    if isinstance(cell, float):
        return (
            parse(timedelta(cell)) if 0 < cell < 1 else parse(f"{cell:.0f}") if cell > 1e7 else None
        )
    written, rest = _date(text)
    return _with_time(written, rest) if rest else written if written.numbers else None


def parse_window(cell: Cell) -> list[tuple[Written, Written]]:
    """One range or several, after any date: "14.01.2027 08:00-12:00"."""
    written, rest = _date(" ".join(fold(str(cell)).split()))
    ranges = [
        (_with_time(written, a, True), _with_time(written, b, True))
        for a, b in _RANGE.findall(rest)
    ]
    found = [(opens, closes) for opens, closes in ranges if opens and closes]
    if not found or len(found) < len(ranges) or _RANGE.sub("", rest).strip(" ,;/&+"):
        raise BadValue(f"{quoted(cell)} is not a window. Write it like 08:00-12:00.")
    return found


def is_window(cell: Cell) -> bool:
    """Not a time with an offset, such as 2027-01-14T08:00-05:00."""
    try:
        is_iso = re.search(r"\dT\d|:\d\d:\d\d-|^\d{4}-\d\d-\d\d \d\d:\d\d-0\d:[03]0$", str(cell))
        return isinstance(cell, str) and not is_iso and bool(parse_window(cell))
    except BadValue:
        return False


def _date(text: str) -> tuple[Written, str]:
    match = _DATE.match(text)
    return (_day(match[0]), text[match.end() :]) if match else (Written(), text)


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


_DATE_GROUPS = ("y1", "y2", "y3", "y4"), ("m1", "b", "m3", "m4"), ("d1", "a", "d3", "d4")


def _with_time(written: Written, text: str, may_be_bare: bool = False) -> Written | None:
    found = _time_of_day(text, may_be_bare)
    return found and Written(written.numbers, *found, written.mark)


@lru_cache(4096)
def _time_of_day(text: str, may_be_bare: bool) -> tuple[timedelta, timezone | None] | None:
    match = _TIME.fullmatch(text.strip())
    if not match or match["zone"] not in (None, *ZONES):
        return None
    hour, word = int(match["hour"]), match["word"] or ""
    is_half_day = word[:1] in ("a", "p")
    if not (match["minute"] or word or may_be_bare) or (is_half_day and not 1 <= hour <= 12):
        return None
    hour = hour % 12 + 12 * (word[0] == "p") if is_half_day else hour
    clock = timedelta(
        hours=hour, minutes=int(match["minute"] or 0), seconds=int(match["second"] or 0)
    )
    offset = timedelta(hours=ZONES[match["zone"]]) if match["zone"] else None
    if stated := match["offset"]:
        minutes = 60 * int(stated[1:3]) + int(stated[3:].lstrip(":") or 0)
        offset = timedelta(minutes=-minutes if stated[0] == "-" else minutes)
    if clock > timedelta(1) or abs(offset or timedelta(0)) > timedelta(hours=14):
        return None
    return clock, None if offset is None else timezone(offset)


def _serial(number: float) -> Written | None:
    if not SERIALS[0] <= number < SERIALS[1]:
        return None
    day = SERIAL_ORIGIN + timedelta(int(number))
    # To the minute, because such numbers are often saved with few decimals.
    clock = timedelta(minutes=round(number % 1 * 1440)) if number % 1 else None
    return Written((day.year, day.month, day.day), clock)


def _whole_seconds(span: timedelta) -> timedelta:
    return timedelta(seconds=round(span.total_seconds()))
