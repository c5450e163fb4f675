"""The reader's entry point."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from planning.formats import Style
from planning.tables.addresses import AddressBook
from planning.tables.columns import Context, Moment, Number, Place
from planning.tables.errors import Fault, Question, TableError, quoted
from planning.tables.geocoding import Geocoder
from planning.tables.inquiry import NEW_PLACES, Inquiry
from planning.tables.locating import confirmation
from planning.tables.locations import LOCATIONS
from planning.tables.places import LocationRow, Places
from planning.tables.rates import RATES
from planning.tables.requests import REQUESTS
from planning.tables.sheet import Columns, is_blank, says_nothing
from planning.tables.table import Row, Table

from . import ids, lines, positions
from .amounts import Amounts, with_unit
from .durations import tell_durations_from_times
from .gathering import gather
from .grids import Origin, unfolded
from .headers import WEIGHT_UNIT, WINDOWS, Headers, headers_of
from .ids import Stored
from .layout import Layout, Source, lay_out
from .lines import drop_totals, spread_merged
from .mapping import map_columns
from .moments import read_moments
from .opening import open_file
from .rows import Cells, Cleaned, clean_rows
from .sites import Sites
from .unknown import see_to_unknown

__all__ = ["NEW_PLACES", "Reading", "read_file"]


@dataclass(slots=True)
class Reading(Generic[Row]):
    """As far as it got. With any fault, its rows are not to be used."""

    rows: dict[int, Row] = field(default_factory=dict)  # By row number in the file.
    before: dict[int, Row] = field(default_factory=dict)  # As stored, where it is.
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # Answered or not.
    layout: Layout | None = None
    filled: list[str] = field(default_factory=list)  # The table's columns that the file gives.
    new_places: list[LocationRow] = field(default_factory=list)
    completed: dict[str, LocationRow] = field(default_factory=dict)  # Before they got an address.
    together: list[list[int]] = field(default_factory=list)  # Rows that stand or fall as one.
    is_numbered: bool = False  # The keys are ours, and not the file's.
    places: Places = field(default_factory=Places)  # With the new ones.
    origins: dict[int, Origin] = field(default_factory=dict)  # If a grid was unfolded into rows.

    @property
    def sources(self) -> list[Source]:
        return self.layout.sources if self.layout else []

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
    address_book: AddressBook | None = None,
    style: Style | None = None,
    on_progress: Callable[[float], None] = lambda fraction: None,
) -> Reading[Row]:
    """The new places that the file names are added to `places`."""
    inquiry = Inquiry(answers or {})
    context = Context(
        places or Places(),
        inquiry=inquiry,
        geocoder=geocoder,
        address_book=address_book,
        style=style or Style(),
    )
    reading, cleaned = Reading[Row](places=context.places), Cleaned[Row]()
    try:
        layout = reading.layout = _layout(content, headers_of(table), reading, context)
        columns = _columns(table, layout, reading, context)
        _key_rows(table, layout, columns, reading, stored, context)
        last = max(layout.numbers[-1:], default=1)
        rows = _rows(table, layout, columns, reading, context)
        cleaned = clean_rows(table, rows, context, stored, lambda at: on_progress(at / last))
    except TableError as error:
        cleaned.faults += error.faults
    reading.rows, reading.before = cleaned.rows, cleaned.before
    reading.faults = _by_the_files_titles(inquiry.faults + cleaned.faults, context)
    reading.notes = list(dict.fromkeys(context.notes))
    reading.questions = list(inquiry.asked.values())
    return reading


def _layout(content: bytes, headers: Headers, reading: Reading[Any], context: Context) -> Layout:
    sheets, origins = open_file(content, context, headers.recognised), {}
    for at, sheet in enumerate(sheets if headers.table is RATES else ()):
        sheets[at], origins[sheet.name] = unfolded(sheet, headers, context)
    layout = lay_out(sheets, headers, context)
    reading.origins = origins.get(layout.sheet.name, {})
    map_columns(layout, headers, context)
    see_to_unknown(layout, headers, context)
    drop_totals(headers.table, layout, context)
    spread_merged(headers.table, layout, context)
    tell_durations_from_times(layout, headers, context)
    # A whole column speaks for ours before any of its parts does.
    ranks = {"": 0, "name": 1, "town": 2, "street": 3}
    for source in sorted(layout.sources, key=lambda s: ranks.get(s.target.partition(":")[2], 4)):
        for name in WINDOWS.get(source.target) or [source.target.partition(":")[0]]:
            context.titles.setdefault(name, source.title)
    return layout


def _columns(table: Table[Any], layout: Layout, reading: Reading[Any], context: Context) -> Columns:
    """The cells of each of the table's columns that the file has, in the forms that they read."""
    columns: Columns = {s.target: s.cells for s in layout.sources if s.target in table.by_name}
    for name, cells in columns.items():
        if isinstance(table.by_name[name], Place) or getattr(table.by_name[name], "is_id", False):
            columns[name] = ids.name_ruined(cells)
    for name in columns.keys() & {
        "un_number",
        "pinned_to",
        "same_vehicle",
        "profile",
    }:  # A dash means none.
        columns[name] = [None if says_nothing(cell) else cell for cell in columns[name]]
    amounts = _amounts(table, layout, context)
    columns |= {name: cells for name, cells in amounts.items() if name in table.by_name}
    gather(table, layout, columns, context)
    _fill_in(table, layout, columns, context, times=False)
    if table is LOCATIONS:
        positions.complete_locations(layout, columns, context)
    sites = Sites(context)
    sites.read(table, layout, columns, amounts)
    reading.new_places = [context.places[code] for code in sites.new]
    reading.completed = sites.completed
    if sites.looked_up:
        context.inquiry.ask(confirmation(sites.looked_up))
    read_moments(table, layout, columns, context)
    _fill_in(table, layout, columns, context, times=True)
    return columns


def _amounts(table: Table[Any], layout: Layout, context: Context) -> Columns:
    """By target, with the latitudes and longitudes of places."""
    known = {column.name: column for column in positions.DEGREES}
    found = []
    for source in layout.sources:
        column = table.by_name.get(source.target) or known.get(source.target.partition(":")[2])
        if source.target == "weight_kg" and (units := layout.source(WEIGHT_UNIT)):
            source = replace(source, cells=list(map(with_unit, source.cells, units.cells)))
        if isinstance(column, Number):
            found.append((source, column))
    amounts = Amounts(layout, found, context)
    return {source.target: amounts.read(source, column) for source, column in found}


def _fill_in(
    table: Table[Any], layout: Layout, columns: Columns, context: Context, times: bool
) -> None:
    for column in table.columns:
        value = context.inquiry.answers.get(f"value.{column.name}")
        if value and isinstance(column, Moment) == times:
            cells = columns.get(column.name, [None] * len(layout.numbers))
            columns[column.name] = [value if is_blank(cell) else cell for cell in cells]


def _key_rows(
    table: Table[Any],
    layout: Layout,
    columns: Columns,
    reading: Reading[Any],
    stored: Stored | None,
    context: Context,
) -> None:
    if table is LOCATIONS and "code" not in columns and "name" in columns:
        columns["code"] = ids.codes_for(columns["name"], context)
    reading.is_numbered = (
        table is REQUESTS and table.key not in columns and "destination" in columns
    )
    if reading.is_numbered:
        columns[table.key] = ids.numbered(len(layout.numbers), stored, context)
    reading.filled = list(columns)
    _require_columns(table, layout, columns)
    if not table.identity and table.key in columns and not reading.is_numbered:
        columns[table.key] = ids.restore_ids(columns[table.key], stored, context)


def _rows(
    table: Table[Any], layout: Layout, columns: Columns, reading: Reading[Any], context: Context
) -> Iterator[tuple[int, Cells]]:
    orders = lines.find_lines(table, layout, columns, context) if table is REQUESTS else {}
    if context.inquiry.answers.get(lines.QUESTION) == "add":
        lines.add_up(table, orders, layout.numbers, columns, context)
    reading.together = [
        [layout.numbers[at] for at in (first, *more)] for first, more in orders.items()
    ]
    if table.link:  # Each leg of a service may be completed from the one before.
        services: dict[object, list[int]] = {}
        for number, cell in zip(layout.numbers, columns[table.key], strict=True):
            services.setdefault(cell, []).append(number)
        reading.together = list(services.values())
    further = {layout.numbers[at] for more in orders.values() for at in more}
    rows = zip(layout.numbers, zip(*columns.values(), strict=True), strict=False)
    return ((n, dict(zip(columns, cells, strict=True))) for n, cells in rows if n not in further)


def _require_columns(table: Table[Any], layout: Layout, columns: Columns) -> None:
    titles, faults = quoted(", ".join(source.title for source in layout.sources)), []
    for column in table.columns:
        if column.required and column.name not in columns:
            advice = f", or give a value for all rows (value.{column.name})" * (
                column.name != table.key
            )
            message = f"The header {titles} lacks this column. Map one to it{advice}."
            faults.append(Fault(message, column.name, layout.header_row or None))
    if faults or not columns:
        raise TableError(faults or [Fault(f"The header {titles} has none of our columns.")])


def _by_the_files_titles(faults: list[Fault], context: Context) -> list[Fault]:
    """In the order of rows. A cell that fills two of our columns is named once."""
    named: dict[object, Fault] = {}
    for fault in sorted(faults, key=lambda fault: fault.row or 0):
        title = fault.title or (context.titles.get(fault.column, "") if fault.column else "")
        named.setdefault(
            (fault.row, title or fault.column, fault.message), replace(fault, title=title)
        )
    return list(named.values())
