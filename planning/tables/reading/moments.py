"""The columns of dates and times: each with one order of day and month."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

from planning.tables.columns import ClockTime, Context, Day, Moment
from planning.tables.errors import BadValue, Question, quoted
from planning.tables.sheet import Cell, is_blank
from planning.tables.table import Table

from . import dates
from .amounts import NOTHING
from .dates import Written
from .dating import Columns, Dating, Entry, plain
from .headers import ANY_DATE, WINDOWS
from .layout import Layout, Source

SAME_DATE = {"pickup_until": "ready", "deliver_from": "due"}


def read_moments(table: Table[Any], layout: Layout, columns: Columns, context: Context) -> None:
    """Adds to `columns`, which has the places already."""
    entries = _entries(table, layout, columns, context)
    for column in table.columns:
        name, times = column.name, entries.get(column.name)
        own_dates = entries.get(f"{name}:date")
        if isinstance(column, Moment) and (times or own_dates):
            days = own_dates or entries.get(f"{SAME_DATE.get(name)}:date") or entries.get(ANY_DATE)
            dating = Dating(table, column, columns, context, is_own_date=bool(own_dates))
            columns[name] = list(
                dating.cells(times or repeat(None), days or repeat(None), len(layout.numbers))
            )
        elif times and isinstance(column, ClockTime | Day):
            columns[name] = [plain(entry, isinstance(column, Day)) for entry in times]


def _entries(
    table: Table[Any], layout: Layout, columns: Columns, context: Context
) -> dict[str, Sequence[Entry]]:
    """By target, with every date in the order of year, month and day."""
    found: list[tuple[str, Source, dict[Cell, Entry]]] = []
    for source in layout.sources:
        target, distinct = source.target, dict.fromkeys(source.cells)
        if target in WINDOWS:
            ranges = {cell: _ranges(cell) for cell in distinct}
            for side, name in enumerate(WINDOWS[target]):
                found.append(
                    (
                        name,
                        source,
                        {
                            c: r[-side][side] if isinstance(r, list) else r
                            for c, r in ranges.items()
                        },
                    )
                )
            if f"{target}s" in table.by_name and any(
                isinstance(r, list) and r[1:] for r in ranges.values()
            ):
                columns.setdefault(f"{target}s", [_as_hours(ranges[cell]) for cell in source.cells])
        elif target.endswith(":date") or isinstance(
            table.by_name.get(target), Moment | ClockTime | Day
        ):
            found.append((target, source, {cell: _entry(cell) for cell in distinct}))
    in_file = {order for *_, parsed in found for order in _proven_orders(parsed.values())}
    entries: dict[str, Sequence[Entry]] = {}
    for target, source, parsed in found:
        is_month_first = _is_month_first(source, parsed, in_file, context)
        settled = {cell: _settle(cell, entry, is_month_first) for cell, entry in parsed.items()}
        entries[target] = [settled[cell] for cell in source.cells]
    return entries


def _entry(cell: Cell) -> Entry:
    if isinstance(cell, BadValue) or is_blank(cell) or str(cell).strip().lower() in NOTHING:
        return cell if isinstance(cell, BadValue) else None
    return dates.parse(cell) or BadValue(
        f"{quoted(cell)} is not a date or a time. Write it like 2027-01-14 06:30."
    )


def _ranges(cell: Cell) -> list[tuple[Written, Written]] | BadValue | None:
    try:
        ranges = None if is_blank(cell) else dates.parse_window(cell)
    except BadValue as error:
        return error
    # Without its date, a window's end follows its start, also past midnight.
    return ranges and [(opens, closes._replace(numbers=None, mark="")) for opens, closes in ranges]


def _as_hours(ranges: object) -> str:
    several = ranges if isinstance(ranges, list) and len(ranges) > 1 else ()
    return " ".join(f"{plain(a, False):%H:%M}-{plain(b, False):%H:%M}" for a, b in several)


def _proven_orders(entries: Iterable[Entry]) -> set[bool]:
    """True for month first."""
    written = (e.numbers for e in entries if isinstance(e, Written) and e.numbers and e.mark)
    return {second > 12 for _, second, first in written if (first > 12) != (second > 12)}


def _is_month_first(
    source: Source, parsed: Mapping[Cell, Entry], in_file: set[bool], context: Context
) -> bool:
    written = {cell: e for cell, e in parsed.items() if isinstance(e, Written)}
    marks = {entry.mark for entry in written.values()} - {""}
    unclear = [
        c for c, e in written.items() if e.mark and e.numbers and e.numbers[1] != e.numbers[2]
    ]
    orders = _proven_orders(parsed.values()) or in_file
    # Nobody writes the month first with points.
    is_month_first = orders == {True}
    if unclear and len(orders) != 1 and marks != {"."} and not _proven_orders(parsed.values()):
        text = f"In {quoted(unclear[0])}, does the day or the month come first?"
        question = Question("dates", text, {"day-first": "The day", "month-first": "The month"})
        is_month_first = context.inquiry.ask(question, source.target) == "month-first"
    has_dates = any(entry.numbers for entry in written.values())
    order = f", {'month' if is_month_first else 'day'} first" if marks else ""
    source.form = f"Dates{order}" if has_dates else "Times of day" if written else ""
    return is_month_first


def _settle(cell: Cell, entry: Entry, is_month_first: bool) -> Entry:
    try:
        day = entry.day(is_month_first) if isinstance(entry, Written) else None
    except ValueError:
        order = f" with the {'month' if is_month_first else 'day'} first, as in this column"
        return BadValue(f"{quoted(cell)} is no date{order * bool(getattr(entry, 'mark', ''))}.")
    if day and not 1970 <= day.year < 2200:
        return BadValue(f"{quoted(cell)} is not between the years 1970 and 2199.")
    if day and isinstance(entry, Written) and entry.mark:
        return Written((day.year, day.month, day.day), entry.clock, entry.offset)
    return entry
