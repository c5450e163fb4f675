"""Numbers, money, durations and times as the reader's carrier writes them.

Files for other programs have fixed formats, which `planning/tables` writes.
"""

from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal, localcontext
from functools import cache
from typing import NamedTuple

from babel import Locale
from babel.dates import parse_pattern as date_pattern
from babel.numbers import NumberPattern, parse_pattern

NOTHING = "–"
POINT, COMMA = "point", "comma"
DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_ENGLISH, _WITH_COMMA = Locale("en"), Locale("de")


class Style(NamedTuple):
    """How a carrier writes numbers and dates. Blank where it has not said."""

    decimal: str = ""
    dates: str = ""


class Reader:
    """The command line has this one. The server puts in the carrier that is in scope."""

    style: Callable[[], Style] = Style
    zone: Callable[[], tzinfo] = staticmethod(lambda: UTC)


@cache
def _pattern(text: str) -> NumberPattern:
    return parse_pattern(text)


def _digits(value: Decimal | float, pattern: str) -> str:
    exact = value if isinstance(value, Decimal) else Decimal(float(value))
    if not exact.is_finite():
        return NOTHING
    with localcontext(prec=400):  # Enough for any float.
        locale = _WITH_COMMA if Reader.style().decimal == COMMA else _ENGLISH
        return _pattern(pattern).apply(exact, locale)


def money(amount: Decimal | float | None, currency: str = "") -> str:
    if amount is None:
        return NOTHING
    return f"{_digits(amount, '#,##0.00')}\N{NO-BREAK SPACE}{currency}".strip()


def number(value: Decimal | float | None, decimals: int = 3) -> str:
    """With thousands marks, and no more decimals than it needs."""
    return NOTHING if value is None else _digits(value, f"#,##0.{'#' * decimals}".rstrip("."))


def counted(count: int, noun: str) -> str:
    return f"{number(count, 0)} {noun}{'' if count == 1 else 's'}"


def first_few(names: Sequence[object], most: int = 10) -> str:
    rest = len(names) - most
    return ", ".join(map(str, names[:most])) + f" and {number(rest)} more" * (rest > 0)


def percent(share: float | None, decimals: int = 0) -> str:
    if share is None:
        return NOTHING
    return _digits(100 * share, f"0.{'0' * decimals}".rstrip(".")) + "%"


def gain(share: float) -> str:
    """Never rounded down to nothing."""
    return f"less than {percent(0.001, 1)}" if 0 < share < 0.0005 else percent(share, 1)


def chance(probability: float | None) -> str:
    """Never rounded up to a certainty."""
    if probability is None:
        return NOTHING
    is_nearly_sure = 0.9995 <= probability < 1 - 1e-9
    return _digits(99.9 if is_nearly_sure else 100 * probability, "0.#") + "%"


def duration(span: timedelta) -> str:
    hours, minutes = divmod(round(span.total_seconds() / 60), 60)
    return f"{hours} h {minutes:02}" if hours else f"{minutes} min"


def _day(day: date, before: str, month: str, after: str) -> str:
    middle = f"{month} d" if Reader.style().dates == MONTH_FIRST else f"d {month}"
    return date_pattern(f"{before} {middle} {after}".strip()).apply(day, _ENGLISH)


def long_date(day: date, year: bool = True, weekday: bool = False) -> str:
    """5 January 2027"""
    return _day(day, "EEEE" * weekday, "MMMM", "y" * year)


def short_date(day: date, year: bool = True, weekday: bool = True) -> str:
    """Tue 5 Jan 2027"""
    return _day(day, "EEE" * weekday, "MMM", "y" * year)


def time_of_day(at: time | datetime) -> str:
    return date_pattern("HH:mm").apply(at, _ENGLISH)


def moment(instant: datetime | None, zone: tzinfo | None = None) -> str:
    """In the given zone, or else the reader's."""
    if instant is None:
        return NOTHING
    local = instant.astimezone(zone or Reader.zone())
    day = short_date(local, year=local.year != datetime.now(UTC).year)
    return f"{day} {time_of_day(local)} {local.tzname()}"


def clock(instant: datetime | None, zone: tzinfo | None = None) -> str:
    """It names the zone where that clock differs from the reader's."""
    if instant is None:
        return NOTHING
    local = instant.astimezone(zone or Reader.zone())
    is_ours = local.utcoffset() == instant.astimezone(Reader.zone()).utcoffset()
    return time_of_day(local) + ("" if is_ours else f"\N{NO-BREAK SPACE}{local.tzname()}")


def time_near(instant: datetime, zone: tzinfo, near: datetime, near_zone: tzinfo) -> str:
    """The clock time alone if date and zone are those of `near`, which the reader has just seen."""
    local, known = instant.astimezone(zone), near.astimezone(near_zone)
    is_alike = (local.date(), local.utcoffset()) == (known.date(), known.utcoffset())
    return clock(instant, zone) if is_alike else moment(instant, zone)


def window(opens: datetime | None, closes: datetime | None, zone: tzinfo, near: datetime) -> str:
    first, last = (at and time_near(at, zone, near, zone) for at in (opens, closes))
    if first and last:
        return f"{first}–{last}"
    return f"from {first}" if first else f"by {last}" if last else NOTHING
