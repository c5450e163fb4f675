"""Speeds by the hour, as shares of the usual: "Mon-Fri 07:00-09:00 60%; 22:00-05:00 110%"."""

import re
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from zoneinfo import ZoneInfo

from .columns import Context, Text
from .errors import BadValue, quoted
from .hours import Hours, open_around
from .sheet import Cell, says_nothing

LEAST_PERCENT, MOST_PERCENT = 10, 200
_PART = re.compile(r"[\s;,]*(.+?)[\s=]+(\d{1,4}) ?%")
_ALL_DAY = "00:00-00:00"


@dataclass(frozen=True, kw_only=True)
class Speeds(Text):
    max_length: int = 400

    def read(self, cell: Cell, context: Context) -> str:
        text = super().read(cell, context)
        if says_nothing(text):
            return ""
        if _PART.sub("", text).strip(" ;,."):
            raise BadValue(
                f"{quoted(text)} is not a list of speeds. Write it like Mon-Fri 07:00-09:00 60%."
            )
        parts = []
        for hours, percent in _PART.findall(text):
            if not LEAST_PERCENT <= int(percent) <= MOST_PERCENT:
                raise BadValue(f"{percent}% is not between {LEAST_PERCENT}% and {MOST_PERCENT}%.")
            parts.append(f"{Hours('', '').read(hours, context) or _ALL_DAY} {int(percent)}%")
        return str(super().read("; ".join(parts), context))


def shares_between(
    speeds: str, start: datetime, end: datetime, zone: ZoneInfo
) -> list[tuple[datetime, datetime, float]]:
    """Spans that cover that time, each with its share. Where hours overlap, the slowest holds."""
    stated = [
        (max(opens, start), min(closes, end), int(percent) / 100)
        for hours, percent in _PART.findall(speeds)
        for opens, closes in open_around(hours, start, end, zone)
        if start < closes and opens < end
    ]
    changes = sorted({start, end, *(time for a, b, _ in stated for time in (a, b))})
    return [
        (begins, ends, min((share for a, b, share in stated if a <= begins < b), default=1.0))
        for begins, ends in pairwise(changes)
    ]
