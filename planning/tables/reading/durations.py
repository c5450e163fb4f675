"""Telling how long a stop takes from when it is. "Loading time" and "Delivery time" head both."""

import re
from datetime import time, timedelta

from planning.tables.columns import Context
from planning.tables.errors import Question, quoted
from planning.tables.folding import key
from planning.tables.sheet import Cell

from . import dates, units
from .headers import Headers
from .layout import Layout, Source

LONGEST_STOP, SHORT_STOP = timedelta(hours=4), timedelta(hours=2)
APPOINTMENTS = {
    "pickup_minutes": "pickup_window",
    "delivery_minutes": "delivery_window",
    "handling_minutes": "",
    "transfer_minutes": "",
}
DURATIONS = {"ready": "pickup_minutes", "due": "delivery_minutes"}
_TIME_WORDS = ("time", "zeit", "tijd")


def tell_durations_from_times(layout: Layout, headers: Headers, context: Context) -> None:
    for source in layout.sources:
        if source.target in APPOINTMENTS and _has_times_of_day(source):
            other = APPOINTMENTS[source.target]
            text = f"{quoted(source.title)} should hold durations, but these may be times of day."
            options = {"yes": "They are durations"}
            if other in headers.labels and not layout.source(other):
                options["no"] = "They are appointments"
            if _ask(source, text, options, context) == "no":
                source.target = other
        elif DURATIONS.get(source.target) in headers.labels and _has_only_short_spans(source):
            other = DURATIONS[source.target]
            text = f"{quoted(source.title)} should hold times of day, but these may be durations."
            options = {"no": "They are times of day", "yes": "They are durations"}
            if not layout.source(other) and _ask(source, text, options, context) == "yes":
                source.target = other


def _ask(source: Source, text: str, options: dict[str, str], context: Context) -> str:
    return context.inquiry.ask(Question(f"durations.{source.title}", text, options), source.target)


def _has_times_of_day(source: Source) -> bool:
    cells = set(source.cells) - {None, ""}
    if any(not _is_a_number(c) and (_clock(c) or timedelta(0)) >= LONGEST_STOP for c in cells):
        return True
    if source.unit in units.TIME or source.title == source.target:
        return False
    # "0800", "1430" and "8.00" are as a dispatcher types times, and hardly minutes.
    typed = (re.fullmatch(r"(\d\d?)(\.?)[0-5]\d", _as_typed(cell)) for cell in cells)
    return any(m and 4 <= int(m[1]) < 24 and (m[2] or m[1][1:] or int(m[1]) > 5) for m in typed)


def _has_only_short_spans(source: Source) -> bool:
    if not key(source.title).endswith(_TIME_WORDS) or not source.sample:
        return False
    clocks = (_clock(cell) for cell in set(source.cells) - {None, ""})
    return all(clock and clock <= SHORT_STOP for clock in clocks)


def _is_a_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.fullmatch(r"[\d.,]+ ?h?", str(cell).strip()))


def _as_typed(cell: Cell) -> str:
    return str(cell).strip().removesuffix(".0" if isinstance(cell, float) else "")


def _clock(cell: Cell) -> timedelta | None:
    written = dates.parse(cell) if isinstance(cell, str | time | timedelta) else None
    return written.clock if written and not written.numbers else None
