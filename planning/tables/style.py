from typing import NamedTuple

POINT, COMMA = "point", "comma"
DAY_FIRST, MONTH_FIRST = "day-first", "month-first"


class Style(NamedTuple):
    """How a carrier writes numbers and dates. Blank where it has not said."""

    decimal: str = ""
    dates: str = ""
