"""Zones of postcodes, such as “10-19, 281” or “LS, BD1-BD9”."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from .columns import Context, Text
from .errors import BadValue, quoted
from .sheet import Cell, says_nothing

DIGITS = 10
_TERM = re.compile(r"([A-Z]{0,2})(\d{0,10})(?:-(?:\1)?(\d{1,10}))?")
_BRITISH = re.compile(r"([A-Z]{1,2}\d[A-Z\d]?) ?\d[A-Z]{2}")


class Span(NamedTuple):
    """Digits alone are the start of a postcode. After letters they are a district's number."""

    letters: str
    first: int
    last: int

    @property
    def width(self) -> int:
        return self.last - self.first

    def holds(self, other: "Span") -> bool:
        is_within = self.first <= other.first and other.last <= self.last
        return self.letters == other.letters and is_within

    def clashes_with(self, other: "Span") -> bool:
        """One that lies wholly within another is the finer zone, and goes first."""
        meets = self.letters == other.letters and max(self[1], other[1]) <= min(self[2], other[2])
        return meets and self.holds(other) == other.holds(self)


@dataclass(frozen=True, kw_only=True)
class Postcodes(Text):
    max_length: int = 600
    is_id: bool = True

    def read(self, cell: Cell, context: Context) -> str:
        if says_nothing(text := super().read(cell, context)):
            return ""
        text = re.sub(r" ?(?:[-–]| TO | BIS ) ?", "-", text.upper().replace("*", ""))
        terms = dict.fromkeys(filter(None, re.split(r"[,;/ ]+", text)))
        for term in terms:
            _span(term)
        return str(super().read(", ".join(terms), context))


@lru_cache(maxsize=4096)
def spans_of(zone: str) -> tuple[Span, ...]:
    """Of a text as it is stored."""
    return tuple(map(_span, filter(None, zone.split(", "))))


def width_around(postcode: str, zone: str) -> float | None:
    """Of the zone's narrowest part that has the postcode. An empty zone has them all."""
    if not zone:
        return float("inf")
    spot = _spot(postcode)
    return min((span.width for span in spans_of(zone) if spot and span.holds(spot)), default=None)


@lru_cache(maxsize=4096)
def _spot(postcode: str) -> Span | None:
    text = re.sub(r"^[A-Z]{1,3}-", "", postcode.strip().upper())  # As in D-28195.
    if whole := _BRITISH.fullmatch(text):
        text = whole[1]
    elif text[:1].isdecimal():
        text = re.sub("[ -]", "", text)
    found = re.match(r"([A-Z]{0,2})([0-9]{1,10})", text)
    if found is None:
        return None
    number = int(found[2] if found[1] else found[2].ljust(DIGITS, "0"))
    return Span(found[1], number, number)


def _span(term: str) -> Span:
    found = _TERM.fullmatch(term) if term.isascii() else None
    if found is None or (found[3] and not found[2]):
        raise BadValue(f"{quoted(term)} is no postcode or range. Write it like 28, 10-19 or LS1-9.")
    letters, first, last = found[1], found[2], found[3] or found[2]
    if letters:
        span = Span(letters, int(first or 0), int(last or 10**DIGITS))
    elif len(first) == len(last):
        span = Span("", int(first.ljust(DIGITS, "0")), int(last.ljust(DIGITS, "9")))
    else:
        raise BadValue(f"Give both ends of {quoted(term)} as many digits, such as 01-19.")
    if span.last < span.first:
        raise BadValue(f"{quoted(term)} ends before it begins.")
    return span
