"""From each row's cells to typed rows, with every fault."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, Generic, Protocol

from planning.tables.columns import Column, Context
from planning.tables.errors import BadValue, Fault, TableError, quoted
from planning.tables.sheet import Cell, is_blank
from planning.tables.table import Reader, Row, Table, joined

from .limits import MAX_FAULTS

CHUNK = 2000
Cells = dict[str, Cell]


class Stored(Protocol):
    """The rows that are there already."""

    def rows(self, keys: Collection[str]) -> Mapping[str, Any]: ...
    def numeric_keys(self) -> Iterable[str]:
        """Those that a spreadsheet would spoil, such as 0041 and 41.0."""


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
    while (chunk := list(islice(lines, CHUNK))) and len(cleaned.faults) < MAX_FAULTS:
        keys = [_key(table, cells, context, readers) for _, cells in chunk]
        known = stored.rows(keys) if stored else {}
        for (number, cells), key in zip(chunk, keys, strict=True):
            if key and not table.rows_may_repeat and first_seen.setdefault(key, number) != number:
                message = f"{quoted(key)} is in row {first_seen[key]} too."
                cleaned.faults.append(Fault(message, table.key, number))
            if old := known.get(key):
                cleaned.before[number] = old
                cells = table.cells(old, context.places, without=cells) | cells
            try:
                cleaned.rows[number] = table.clean(cells, context, readers)
            except TableError as error:
                cleaned.faults += [replace(fault, row=number) for fault in error.faults]
        context.notes = list(dict.fromkeys(context.notes))
        on_row(chunk[-1][0])
    if table.link and not cleaned.faults:
        linked = table.link(list(cleaned.rows.values()), context)
        cleaned.rows = dict(zip(cleaned.rows, linked, strict=True))
    return cleaned


def restore_ids(cells: Iterable[Cell], stored: Stored | None, context: Context) -> list[Cell]:
    """A spreadsheet turns 0041 into 41 or 41.0. It does so to the whole column."""
    cells = list(cells)
    texts = {cell: str(cell).strip() for cell in cells}
    numbers = {c: m[1] for c, text in texts.items() if (m := re.fullmatch(r"(\d+)(\.0)?", text))}
    is_spoilt = numbers and not any(re.match(r"0\d", digits) for digits in numbers.values())
    if not is_spoilt or any(re.fullmatch(r"\d+\.\d*[1-9]\d*", text) for text in texts.values()):
        return cells
    originals: dict[str, list[str]] = {}
    for key in stored.numeric_keys() if stored else ():
        originals.setdefault(key.removesuffix(".0").lstrip("0") or "0", []).append(key)
    exact = (
        stored.rows([digits for digits in numbers.values() if digits in originals])
        if stored
        else {}
    )
    restored: dict[Cell, Cell] = {}
    for cell, digits in numbers.items():
        found = originals.get(digits, [])
        if isinstance(cell, str) and texts[cell] in found:
            continue
        restored[cell] = found[0] if len(found) == 1 and digits not in exact else digits
        if restored[cell] != digits:
            context.notes.append("Ids that have lost their leading zeros are matched to yours.")
    return [restored.get(cell, cell) for cell in cells]


def _remembering(column: Column) -> Reader:
    """Cells repeat a lot, so each is read once, or once for each place that it is local to."""
    values: dict[object, Any] = {}
    local_to = getattr(column, "local_to", "")

    def read(cell: Cell, context: Context) -> Any:
        place = context.values.get(local_to) if local_to else None
        key = (cell, place and context.places[place].time_zone) if local_to else cell
        if key not in values:
            values[key] = column.read(cell, context)
        return values[key]

    return read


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
    return joined(context.values.get(name) for name in names)
