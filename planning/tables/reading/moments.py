"""The columns of dates and times: each with one order of day and month."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import Any

from planning.formats import DAY_FIRST, MONTH_FIRST
from planning.tables.clocks import ZONES
from planning.tables.columns import ClockTime, Context, Day, Moment
from planning.tables.errors import BadValue, Question, quoted
from planning.tables.inquiry import Inquiry
from planning.tables.sheet import Cell, Columns, says_nothing
from planning.tables.table import Table

from . import dates
from .dates import Window, Written
from .dating import Entries, Entry, date_rows, time_of_day
from .headers import WINDOWS
from .layout import Layout, Source
from .votes import Votes

ORDERS = {DAY_FIRST: "The day", MONTH_FIRST: "The month"}
Parsed = dict[Cell, Entry]


def read_moments(table: Table[Any], layout: Layout, columns: Columns, context: Context) -> None:
    """Adds to `columns`, which has the places already."""
    found: list[tuple[str, Source, Parsed]] = []
    for source in layout.sources:
        column = table.by_name.get(source.target)
        if source.target in WINDOWS:
            found += _windows(table, source, columns, context)
        elif source.target.endswith(":date") or isinstance(column, Moment | ClockTime | Day):
            parsed = {cell: _entry(cell, source, column) for cell in dict.fromkeys(source.cells)}
            if isinstance(column, Moment) and column.closes and source.title != column.name:
                _restore_midnights(parsed)
            found.append((source.target, source, parsed))
    votes = Votes(list(ORDERS), [(source, _proofs(parsed)) for _, source, parsed in found])
    entries: Entries = {}
    for target, source, parsed in found:
        order, offset = _order(source, parsed, votes, context), _offset_in_title(source)
        settled = {cell: _settled(cell, e, order, offset, source) for cell, e in parsed.items()}
        cells = [settled[cell] for cell in source.cells]
        if earlier := entries.get(target):  # From a window and from a column of its own.
            cells = [_either(*pair, source) for pair in zip(earlier, cells, strict=True)]
        entries[target] = cells
    date_rows(table, layout, entries, columns, context)


def _windows(
    table: Table[Any], source: Source, columns: Columns, context: Context
) -> list[tuple[str, Source, Parsed]]:
    ranges = {cell: _ranges(cell, context) for cell in dict.fromkeys(source.cells)}
    hours = f"{source.target}s"
    if hours in table.by_name and any(isinstance(r, list) and r[1:] for r in ranges.values()):
        columns.setdefault(hours, [_as_hours(ranges[cell]) for cell in source.cells])
    return [
        (name, source, {c: r[-side][side] if isinstance(r, list) else r for c, r in ranges.items()})
        for side, name in enumerate(WINDOWS[source.target])
    ]


def _entry(cell: Cell, source: Source, column: object) -> Entry:
    if cell is None or isinstance(cell, BadValue):
        return cell
    written = dates.parse(cell)
    # "08:00-12:00" would pass for a time with an offset.
    if written and not (written.offset and not written.numbers and dates.is_window(cell)):
        return written
    if says_nothing(cell):
        return None
    if isinstance(ranges := _ranges(cell, None), list) and isinstance(column, Moment):
        opens, closes = ranges[0]
        if not (opens if column.closes else closes):  # "by 12:00" under "Due".
            return opens or closes
    return BadValue(f"{quoted(cell)} is not a date or a time. Write it like 2027-01-14 06:30.")


def _restore_midnights(parsed: Parsed) -> None:
    """A workbook gives midnight as a bare date. Among times, that may close a window a day late."""
    if any(isinstance(cell, datetime) for cell in parsed):
        for cell, entry in parsed.items():
            if type(cell) is date and isinstance(entry, Written):
                parsed[cell] = entry._replace(clock=timedelta(0))


def _ranges(cell: Cell, context: Context | None) -> list[Window] | BadValue | None:
    if isinstance(cell, BadValue):
        return cell
    try:
        inquiry = context.inquiry if context else Inquiry()
        return None if says_nothing(cell) else dates.parse_window(cell, inquiry)
    except BadValue as error:
        return error


def _as_hours(ranges: object) -> str:
    several = ranges if isinstance(ranges, list) and len(ranges) > 1 else ()
    return " ".join(
        f"{time_of_day(a.clock):%H:%M}-{time_of_day(b.clock):%H:%M}" for a, b in several
    )


def _either(first: Entry, second: Entry, source: Source) -> Entry:
    if first and second and first != second and not isinstance(first, BadValue):
        return BadValue("Another column gives this time too, and differently.").under(source.title)
    return first or second


def _proofs(parsed: Parsed) -> dict[Cell, str]:
    orders = ((cell, e.orders) for cell, e in parsed.items() if isinstance(e, Written))
    return {cell: found[0] for cell, found in orders if len(found) == 1}


def _order(source: Source, parsed: Mapping[Cell, Entry], votes: Votes, context: Context) -> str:
    written = {cell: e for cell, e in parsed.items() if isinstance(e, Written)}
    marks = {entry.mark for entry in written.values()} - {""}
    unclear = [cell for cell, entry in written.items() if len(entry.orders) > 1]
    with_points = [cell for cell in unclear if written[cell].mark == "."]
    if in_title := re.search(r"\b(dd?|tt|jj|mm?)[-/.](dd?|tt|jj|mm?)\b", source.title.lower()):
        order = MONTH_FIRST if in_title[1][0] == "m" else DAY_FIRST
    elif (not unclear and marks != {"."}) or not marks:
        order = votes.commonest(source) or DAY_FIRST
    elif with_points == unclear and votes.by_column(source) != MONTH_FIRST:
        order = DAY_FIRST  # Hardly anybody writes the month first with points.
    elif not unclear or not with_points:
        order = votes.by_column(source) or _by_file(source, unclear[0], votes, context)
    else:
        order = votes.by_column(source) if with_points != unclear else ""
        order = order or _asked(source, unclear[0], votes, context)
    has_dates = any(entry.numbers for entry in written.values())
    which = f", {order.replace('-', ' ')}" if marks else ""
    source.form = f"Dates{which}" if has_dates else "Times of day" if written else ""
    return order


def _by_file(source: Source, cell: Cell, votes: Votes, context: Context) -> str:
    if context.inquiry.answers.get("dates") in ORDERS:
        return _asked(source, cell, votes, context)
    if order := votes.by_file(source, context.style.dates):
        words = order.replace("-", " ")
        context.notes.append(f"Dates such as {quoted(cell)} are read with the {words}.")
    return order or _asked(source, cell, votes, context)


def _asked(source: Source, cell: Cell, votes: Votes, context: Context) -> str:
    likely = votes.likeliest(source) or DAY_FIRST
    text = f"In {quoted(cell)}, does the day or the month come first?"
    question = Question("dates", text, ORDERS)
    answer = context.inquiry.ask(question, source.target)
    return answer if context.inquiry.answers.get("dates") in ORDERS else likely


def _offset_in_title(source: Source) -> timezone | None:
    hours = ZONES.get(source.unit) if source.unit != "z" else None
    return None if hours is None else timezone(timedelta(hours=hours))


def _settled(
    cell: Cell, entry: Entry, order: str, offset: timezone | None, source: Source
) -> Entry:
    """With its date in the order of year, month and day."""
    if not isinstance(entry, Written):
        return entry and entry.under(source.title)
    numbers = entry.numbers and _in_order(entry.numbers, bool(entry.mark) and order == MONTH_FIRST)
    if entry.numbers and not numbers:
        why = f" with the {order.replace('-', ' ')}, as in this column" * bool(entry.orders)
        return BadValue(f"{quoted(cell)} is no date{why}.").under(source.title)
    if numbers and not 1970 <= numbers[0] < 2200:
        message = f"{quoted(cell)} is not between the years 1970 and 2199."
        return BadValue(message).under(source.title)
    if numbers == entry.numbers and not offset:
        return entry
    return entry._replace(numbers=numbers, offset=entry.offset or offset)


@lru_cache(4096)
def _in_order(numbers: tuple[int, int, int], is_swapped: bool) -> tuple[int, int, int] | None:
    year, month, day = (numbers[0], numbers[2], numbers[1]) if is_swapped else numbers
    try:
        date(year, month, day)
    except ValueError:
        return None
    return year, month, day
