"""The reader's entry point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from planning.tables.columns import Context, Flag, Number
from planning.tables.errors import BadValue, Fault, Question, TableError, quoted
from planning.tables.geocoding import Geocoder
from planning.tables.inquiry import Inquiry
from planning.tables.places import LocationRow, Places
from planning.tables.sheet import Cell, is_blank
from planning.tables.table import Row, Table

from .amounts import decimal_marks, read_amounts
from .dating import Columns
from .headers import headers_of
from .layout import Layout, Source, lay_out
from .moments import read_moments
from .opening import open_file
from .rows import Cleaned, Stored, clean_rows, restore_ids
from .sites import Sites

NEW_PLACES = "new_places"


@dataclass(slots=True)
class Reading(Generic[Row]):
    """As far as it got. With any fault, its rows are not to be used."""

    rows: dict[int, Row] = field(default_factory=dict)  # By row number in the file.
    before: dict[int, Row] = field(default_factory=dict)  # As stored, where it is.
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # Answered or not.
    sources: list[Source] = field(default_factory=list)
    filled: list[str] = field(default_factory=list)  # The table's columns that the file gives.
    new_places: list[LocationRow] = field(default_factory=list)

    def checked(self) -> "Reading[Row]":
        if self.faults:
            raise TableError(self.faults)
        return self


def read_file(
    table: Table[Row],
    content: bytes,
    places: Places | None = None,
    answers: Mapping[str, str] | None = None,
    *,
    stored: Stored | None = None,
    geocoder: Geocoder | None = None,
    on_progress: Callable[[float], None] = lambda fraction: None,
) -> Reading[Row]:
    """The new places that the file names are added to `places`."""
    context = Context(places or Places(), inquiry=Inquiry(answers or {}), geocoder=geocoder)
    reading, headers, cleaned = Reading[Row](), headers_of(table), Cleaned[Row]()
    try:
        layout = lay_out(open_file(content, context, headers.recognised), headers, context)
        reading.sources, sites = layout.sources, Sites(context)
        columns = _columns(table, layout, sites, context)
        reading.filled, reading.new_places = list(columns), sites.new
        _confirm_places(sites, context)
        _require_columns(table, layout, columns)
        if not table.identity and table.key in columns:
            columns[table.key] = restore_ids(columns[table.key], stored, context)
        rows = zip(layout.numbers, zip(*columns.values(), strict=True), strict=False)
        lines = ((number, dict(zip(columns, cells, strict=True))) for number, cells in rows)
        last = max(layout.numbers[-1:], default=1)
        cleaned = clean_rows(table, lines, context, stored, lambda at: on_progress(at / last))
    except TableError as error:
        cleaned.faults += error.faults
    reading.rows, reading.before = cleaned.rows, cleaned.before
    reading.faults = sorted(context.inquiry.faults + cleaned.faults, key=lambda f: f.row or 0)
    reading.notes = list(dict.fromkeys(context.notes))
    reading.questions = list(context.inquiry.asked.values())
    return reading


def _columns(table: Table[Any], layout: Layout, sites: Sites, context: Context) -> Columns:
    """The cells of each of the table's columns that the file has, in the forms that they read."""
    columns: Columns = {}
    amounts = [
        (s, c) for s in layout.sources if isinstance(c := table.by_name.get(s.target), Number)
    ]
    marks = {mark for source, column in amounts for mark in decimal_marks(source.cells, column)}
    for source in layout.sources:
        if source.target in table.by_name:
            columns[source.target] = source.cells
        elif not source.target and source.title in table.outputs:
            context.notes.append(
                f"The column {quoted(source.title)} is ignored: only reports set it."
            )
        elif not source.target and f"column.{source.title}" not in context.inquiry.answers:
            context.notes.append(
                f"The column {quoted(source.title)} is not one of ours and is ignored."
            )
    for source, column in amounts:
        elsewhere = marks or ({"."} if layout.is_like_our_csv else set())
        columns[column.name] = read_amounts(source, column, elsewhere, context)
    if days := [
        (s.target[-1], s.cells) for s in layout.sources if s.target.startswith("weekdays:")
    ]:
        columns["weekdays"] = [_weekdays(days, row, context) for row in range(len(layout.numbers))]
    for name in table.header:
        if value := context.inquiry.answers.get(f"value.{name}"):
            cells = columns.get(name, [None] * len(layout.numbers))
            columns[name] = [value if is_blank(cell) else cell for cell in cells]
    sites.read(table, layout, columns)
    read_moments(table, layout, columns, context)
    if table.key == "code" and "name" in columns:
        columns.setdefault("code", columns["name"])
    return columns


def _weekdays(days: Sequence[tuple[str, Sequence[Cell]]], row: int, context: Context) -> Cell:
    try:
        filled = ((day, cells[row]) for day, cells in days if not is_blank(cells[row]))
        return "".join(day for day, cell in filled if Flag("", "").read(cell, context))
    except BadValue as error:
        return error


def _confirm_places(sites: Sites, context: Context) -> None:
    """A slip in a code can be the name of a town or an airport somewhere."""
    if names := sites.looked_up:
        shown = ", ".join(map(quoted, names[:5])) + " and more" * (len(names) > 5)
        text = f"There is no location {shown} yet. Shall what was looked up be used?"
        context.inquiry.ask(Question(NEW_PLACES, text, {"yes": "Use them"}))


def _require_columns(table: Table[Any], layout: Layout, columns: Columns) -> None:
    titles = quoted(", ".join(source.title for source in layout.sources))
    faults = [
        Fault(
            f"The header {titles} lacks this column. Map one to it, or give a value for all.",
            name,
            layout.header_row,
        )
        for name in table.header
        if name in table.required and name not in columns
    ]
    if faults or not columns:
        raise TableError(faults or [Fault(f"The header {titles} has none of our columns.")])
