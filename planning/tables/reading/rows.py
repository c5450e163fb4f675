"""From each row's cells to typed rows, with every fault."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, Generic

from planning.tables.columns import Column, Context, Moment
from planning.tables.errors import BadValue, Fault, TableError, quoted
from planning.tables.locations import LOCATIONS
from planning.tables.sheet import Cell, is_blank
from planning.tables.spelling import Codes
from planning.tables.table import Reader, Row, Table

from .ids import Stored
from .limits import MAX_FAULTS

CHUNK = 2000
Cells = dict[str, Cell]


@dataclass(slots=True)
class Cleaned(Generic[Row]):
    rows: dict[int, Row] = field(default_factory=dict)  # By row number in the file.
    before: dict[int, Row] = field(default_factory=dict)  # As stored, where it is.
    faults: list[Fault] = field(default_factory=list)


def clean_rows(
    table: Table[Row],
    lines: Iterable[tuple[int, Cells]],
    context: Context,
    stored: Stored | None = None,
    on_row: Callable[[int], None] = lambda number: None,
) -> Cleaned[Row]:
    """A row whose key is stored keeps its values in the columns that it lacks."""
    readers = {column.name: _remembering(column) for column in table.columns}
    cleaned, first_seen, lines = Cleaned[Row](), dict[str, int](), iter(lines)
    codes = Codes(context) if table is LOCATIONS else None
    while (chunk := list(islice(lines, CHUNK))) and len(cleaned.faults) < MAX_FAULTS:
        if codes:
            chunk = [(number, codes.respelled(cells)) for number, cells in chunk]
        keys = [_key(table, cells, context, readers) for _, cells in chunk]
        known = stored.rows(keys) if stored else {}
        given = table.required.union(*(cells for _, cells in chunk))
        needed = {name: read for name, read in readers.items() if name in given}
        for (number, cells), key in zip(chunk, keys, strict=True):
            if key and not table.rows_may_repeat and first_seen.setdefault(key, number) != number:
                message = f"{quoted(key)} is in row {first_seen[key]} too."
                cleaned.faults.append(Fault(message, table.key, number))
            if old := known.get(key):
                cleaned.before[number] = old
            try:
                cleaned.rows[number] = table.update(old, cells, context, readers if old else needed)
            except TableError as error:
                cleaned.faults += [replace(fault, row=number) for fault in error.faults]
        context.notes[:] = dict.fromkeys(context.notes)
        on_row(chunk[-1][0])
    if len(cleaned.faults) >= MAX_FAULTS:
        cleaned.faults.append(Fault(f"Reading has stopped after {MAX_FAULTS:,} errors."))
    if table.link:
        linked = table.link(list(cleaned.rows.values()), context)
        cleaned.rows = dict(zip(cleaned.rows, linked, strict=True))
    return cleaned


def _remembering(column: Column) -> Reader:
    """Cells repeat a lot, so each is read once. A moment also depends on its place."""
    values: dict[object, Any] = {}

    def read(cell: Cell, context: Context) -> Any:
        if (value := values.get(cell)) is None:
            value = values[cell] = column.read(cell, context)
        return value

    return column.read if isinstance(column, Moment) else read


def _key(table: Table[Any], cells: Cells, context: Context, readers: Mapping[str, Reader]) -> str:
    """What `identify` will give for the row. Empty if a cell is bad, which cleaning reports."""
    names, context.values = table.identity or (table.key,), {}
    try:
        for name in names:
            if isinstance(cell := cells.get(name), BadValue):
                return ""
            if not is_blank(cell):
                context.values[name] = readers[name](cell, context)
    except BadValue:
        return ""
    return (
        str(context.values.get(table.key, ""))
        if not table.identity
        else table.identity_of(context.values.get(name) for name in names)
    )
