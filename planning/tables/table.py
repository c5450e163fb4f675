"""A table turns cells into typed rows: from files, forms and the API alike."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, TypeVar

from .columns import Column, Context, Extras, Flag, Tags
from .errors import BadValue, Fault, TableError
from .export import as_text
from .places import Places
from .sheet import Cell

Row = TypeVar("Row")
Reader = Callable[[Cell, Context], Any]
EXTRAS = Extras()


@dataclass(frozen=True)
class Table(Generic[Row]):
    """The first column is the key. `rules` sees a row's values, and may fill in those missing.

    It also sees a row with bad cells, so that all of its faults are named at once.
    """

    name: str
    row_type: type[Row]
    columns: tuple[Column, ...]
    rules: Callable[[Context], Iterable[Fault]]
    examples: tuple[Sequence[str], ...]
    identity: tuple[str, ...] = ()  # The columns that tell rows apart, if the key alone does not.
    rows_may_repeat: bool = False
    # Sees all the rows of a file in their order, and may complete them from each other.
    link: Callable[[list[Row], Context], list[Row]] | None = None
    outputs: tuple[str, ...] = ()  # Further columns of an export, which an upload passes over.
    # Columns for the invoice. They may change beneath accepted work, as descriptions may.
    billed: tuple[str, ...] = ()
    is_priced: bool = False  # Only those who may see prices may open it.

    @property
    def key(self) -> str:
        return self.columns[0].name

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def required(self) -> frozenset[str]:
        return frozenset(column.name for column in self.columns if column.required)

    @cached_property
    def planned_on(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns if not column.descriptive)

    @cached_property
    def binding(self) -> tuple[str, ...]:
        return tuple(name for name in self.planned_on if name not in self.billed)

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def identify(self, row: Row) -> str:
        if not self.identity:
            return as_text(getattr(row, self.key))
        return self.identity_of(getattr(row, name) for name in self.identity)

    def identity_of(self, values: Iterable[object]) -> str:
        """Where most parts may be blank, the blanks have to keep their places."""
        if not self.is_priced:
            return joined(values)
        return "|".join(as_text(v.normalize() if isinstance(v, Decimal) else v) for v in values)

    def clean(
        self,
        cells: Mapping[str, Cell],
        context: Context,
        readers: Mapping[str, Reader] | None = None,
    ) -> Row:
        """`readers` stand in for the columns' own."""
        values = context.values = {}
        faults = []
        for name, read in (readers or {c.name: c.read for c in self.columns}).items():
            cell = cells.get(name)
            try:
                if isinstance(cell, BadValue):
                    faults.append(Fault.of(cell, name))
                elif cell.strip() if isinstance(cell, str) else cell is not None:
                    values[name] = read(cell, context)
                elif name in self.required:
                    raise BadValue("This value is required.")
            except BadValue as error:
                faults.append(Fault.of(error, name))
        if faults or context.failed:
            context.failed = {fault.column for fault in faults if fault.column}
        for fault in self.rules(context):
            faults += [fault] * (fault.column not in context.failed)
        if faults:
            raise TableError(faults)
        return self.row_type(**values)

    def update(
        self,
        old: Row | None,
        cells: Mapping[str, Cell],
        context: Context,
        readers: Mapping[str, Reader] | None = None,
    ) -> Row:
        """The stored row with these cells. Its other columns and extra fields stay."""
        context.old = old
        if old is None:
            return self.clean(cells, context, readers)
        cells = self.cells(old, context.places, without=cells) | dict(cells)
        if stored := getattr(old, EXTRAS.name, ()):
            with suppress(BadValue):  # Cleaning reports it.
                cells[EXTRAS.name] = EXTRAS.cell(dict(stored) | EXTRAS.entries(cells[EXTRAS.name]))
        return self.clean(cells, context, readers)

    def plans_alike(self, first: Row, second: Row) -> bool:
        """Whether the two differ at most in what describes them."""
        return first == second or all(
            getattr(first, name) == getattr(second, name) for name in self.binding
        )

    def cells(self, row: Row, places: Places, without: Container[str] = ()) -> dict[str, Any]:
        """The row as it is exported: cleaning these cells gives the same row."""
        context = Context(places, values={name: getattr(row, name) for name in self.by_name})
        values = [(c, context.values[c.name]) for c in self.columns if c.name not in without]
        return {c.name: None if v is None else c.write(v, context) for c, v in values}

    def cells_of_json(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Of a row as JSON holds it, with lists, objects and booleans."""
        cells = {name: value for name, value in values.items() if name in self.by_name}
        for name, value in cells.items():
            column = self.by_name[name]
            if isinstance(column, Extras) and isinstance(value, Mapping):
                cells[name] = column.cell(value)
            elif isinstance(column, Tags) and isinstance(value, list):
                cells[name] = ",".join(map(str, value))
            elif isinstance(column, Flag) and isinstance(value, bool):
                cells[name] = str(value)
        return cells

    def texts(self, row: Row, places: Places) -> dict[str, str]:
        return {name: as_text(cell) for name, cell in self.cells(row, places).items()}


def joined(values: Iterable[object]) -> str:
    return " | ".join(text for text in map(as_text, values) if text)


def in_order(context: Context, *pairs: tuple[str, str]) -> Iterable[Fault]:
    """A fault for each pair of columns whose second value comes before its first."""
    values = context.values
    for earlier, later in pairs:
        if values.get(earlier) and values.get(later) and values[later] < values[earlier]:
            yield Fault(f"This is before {context.title_of(earlier)}.", later)
