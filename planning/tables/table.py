"""A table turns cells into typed rows: from files, forms and the API alike."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from .columns import Column, Context
from .errors import BadValue, Fault, TableError, quoted
from .export import as_text
from .places import Places
from .sheet import Cell, Sheet, is_blank

Row = TypeVar("Row")


@dataclass(frozen=True, slots=True)
class Reading(Generic[Row]):
    rows: dict[int, Row]  # By row number in the file.
    notes: list[str]


@dataclass(frozen=True)
class Table(Generic[Row]):
    """The first column is the key. `rules` sees a row's values, and may fill in those missing."""

    name: str
    row_type: type[Row]
    columns: tuple[Column, ...]
    rules: Callable[[Context], Iterable[Fault]]
    examples: tuple[Sequence[str], ...]
    identity: tuple[str, ...] = ()  # The columns that tell rows apart, if the key alone does not.
    rows_may_repeat: bool = False
    # Sees all the rows of a file in their order, and may complete them from each other.
    link: Callable[[list[Row], Context], list[Row]] | None = None

    @property
    def key(self) -> str:
        return self.columns[0].name

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]

    def identify(self, row: Row) -> str:
        return _joined(getattr(row, name) for name in self.identity or [self.key])

    def clean(self, cells: Mapping[str, Cell], context: Context) -> Row:
        context.values, faults = {}, []
        for column in self.columns:
            cell = cells.get(column.name)
            try:
                if not is_blank(cell):
                    context.values[column.name] = column.read(cell, context)
                elif column.required:
                    raise BadValue("This value is required.")
            except BadValue as error:
                faults.append(Fault(str(error), column.name))
        if faults := faults or list(self.rules(context)):
            raise TableError(faults)
        return self.row_type(**context.values)

    def cells(self, row: Row, places: Places) -> dict[str, Any]:
        """The row as it is exported: cleaning these cells gives the same row."""
        context = Context(places, values={name: getattr(row, name) for name in self.header})
        values = [(column, context.values[column.name]) for column in self.columns]
        return {c.name: None if v is None else c.write(v, context) for c, v in values}

    def texts(self, row: Row, places: Places) -> dict[str, str]:
        return {name: as_text(cell) for name, cell in self.cells(row, places).items()}

    def read(
        self,
        sheet: Sheet,
        places: Places,
        known: Mapping[str, Row] | None = None,
        defaults: Mapping[str, Cell] | None = None,
    ) -> Reading[Row]:
        """Every row, or TableError with every fault.

        A row whose key is `known` keeps its values in the columns that the file lacks.
        """
        context = Context(places, sheet.points_may_group, notes=list(sheet.notes))
        positions = self._positions(sheet, context)
        rows: dict[int, Row] = {}
        first_seen: dict[str, int] = {}
        faults: list[Fault] = []
        for number, line in sheet.rows:
            cells = {name: line[at] if at < len(line) else None for name, at in positions.items()}
            cells |= {n: v for n, v in (defaults or {}).items() if is_blank(cells.get(n))}
            key = self._key_of(cells, context)
            if key and not self.rows_may_repeat and first_seen.setdefault(key, number) != number:
                faults.append(
                    Fault(f"{quoted(key)} is in row {first_seen[key]} too.", self.key, number)
                )
            try:
                _check_width(line, sheet)
                kept = self.cells(known[key], places) if known and key in known else {}
                rows[number] = self.clean(kept | cells, context)
            except TableError as error:
                faults += [replace(fault, row=number) for fault in error.faults]
        if faults:
            raise TableError(faults)
        if self.link:
            rows = dict(zip(rows, self.link(list(rows.values()), context), strict=True))
        return Reading(rows, list(dict.fromkeys(context.notes)))

    def _key_of(self, cells: Mapping[str, Cell], context: Context) -> str:
        """What `identify` will give for the row. Empty if a cell is bad, which cleaning reports."""
        names, context.values = self.identity or (self.key,), {}
        try:
            for column in self.columns:
                if column.name in names and not is_blank(cell := cells.get(column.name)):
                    context.values[column.name] = column.read(cell, context)
        except BadValue:
            return ""
        return _joined(context.values.get(name) for name in names)

    def _positions(self, sheet: Sheet, context: Context) -> dict[str, int]:
        positions: dict[str, int] = {}
        faults = []
        for at, title in enumerate(sheet.header):
            name = re.sub(r"[\s_-]+", "_", title.lower())
            if name in positions:
                faults.append(Fault("The column is there twice.", name, sheet.header_row))
            elif name in self.header:
                positions[name] = at
            elif title:
                context.notes.append(
                    f"The column {quoted(title)} is not one of ours and is ignored."
                )
        for column in self.columns:
            if column.required and column.name not in positions:
                found = quoted(", ".join(filter(None, sheet.header)))
                message = f"The header lacks this column. The first row is the header: {found}."
                faults.append(Fault(message, column.name, sheet.header_row))
        if faults:
            raise TableError(faults)
        return positions


def _joined(values: Iterable[object]) -> str:
    return " | ".join(text for text in map(as_text, values) if text)


def _check_width(line: Sequence[Cell], sheet: Sheet) -> None:
    if not all(map(is_blank, line[len(sheet.header) :])):
        raise TableError.of("The row has more cells than the header. Look for a stray separator.")


def in_order(values: Mapping[str, Any], *pairs: tuple[str, str]) -> Iterable[Fault]:
    """A fault for each pair of columns whose second value comes before its first."""
    for earlier, later in pairs:
        if values.get(earlier) and values.get(later) and values[later] < values[earlier]:
            yield Fault(f"This is before {earlier.replace('_', ' ')}.", later)
