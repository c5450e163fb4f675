"""Drivers, with what they may drive and when they work."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache

from .columns import Context, Day, Number, Pairs, Place, Tags, Text, Weekdays
from .errors import BadValue, quoted
from .locations import phone
from .reading.typed import typed_cell
from .sheet import Cell, says_nothing
from .table import EXTRAS, Table

_DAY = Day("", "")
_TO = re.compile(r"\s+(?:to|until|bis|tot|t/m|au|-)\s+|\s*–\s*", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Periods(Text):
    """Stored as "2027-01-14, 2027-02-01 to 2027-02-05". A period includes its last day."""

    max_length: int = 2000

    def read(self, cell: Cell, context: Context) -> str:
        if isinstance(cell, datetime) and cell.time() == time.min:
            cell = cell.date().isoformat()
        if says_nothing(text := super().read(cell, context)):
            return ""
        parts = filter(None, (part.strip() for part in re.split("[,;]", text)))
        periods = sorted({_period(part, context) for part in parts})
        written = (" to ".join(map(str, dict.fromkeys(period))) for period in periods)
        return str(super().read(", ".join(written), context))


def _period(text: str, context: Context) -> tuple[date, date]:
    days = []
    for end in _TO.split(text, maxsplit=1):
        if isinstance(cell := typed_cell(_DAY, end, context.style), BadValue):
            raise cell
        days.append(_DAY.read(cell or end, context))
    if days[-1] < days[0]:
        raise BadValue(f"{quoted(text)} ends before it begins.")
    return days[0], days[-1]


def is_within(day: date, periods: str) -> bool:
    return any(first <= day <= last for first, last in _stored(periods))


@lru_cache(maxsize=4096)
def _stored(text: str) -> tuple[tuple[date, date], ...]:
    parts = filter(None, text.split(", "))
    return tuple((date.fromisoformat(p[:10]), date.fromisoformat(p[-10:])) for p in parts)


@dataclass(frozen=True, slots=True, kw_only=True)
class DriverRow:
    name: str
    phone: str = ""
    depot: str | None = None
    qualifications: tuple[str, ...] = ()
    weekdays: str = ""
    absences: str = ""
    weekly_hours: Decimal | None = None
    usual_vehicle: str = ""
    extras: Pairs = ()

    def works_on(self, day: date) -> bool:
        return not self.weekdays or str(day.isoweekday()) in self.weekdays

    def is_absent(self, day: date) -> bool:
        return is_within(day, self.absences)


DRIVERS = Table(
    "drivers",
    DriverRow,
    (
        Text("name", "Name", required=True),
        phone("phone", "Phone"),
        Place("depot", "Home depot", help="Where the driver's routes start. Blank: anywhere."),
        Tags("qualifications", "Qualifications", help="Such as “C+E, ADR”."),
        Weekdays("weekdays", "Working days", help="Such as Mon-Fri. Blank: any."),
        Periods("absences", "Absences", help="Such as 2027-01-14, 2027-02-01 to 2027-02-05."),
        Number("weekly_hours", "Weekly hours", most=168, help="On duty, at most. Blank: 48."),
        Text("usual_vehicle", "Usual vehicle", max_length=110, help="Such as “Van” or “Van #2”."),
        EXTRAS,
    ),
    rules=lambda context: (),
    examples=(
        ("Example Driver", "0555 0100", "DEPOT", "c+e,adr", "Mon-Fri", "2027-02-01", "40", ""),
    ),
)
