"""Going on with a file's sound rows, and handing the others back with their faults."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from planning.tables.columns import Place
from planning.tables.errors import BadValue, Fault, Question
from planning.tables.inquiry import Inquiry
from planning.tables.table import Table

from .files import Reading
from .gathering import shown
from .layout import Layout
from .unknown import ERRORS_TITLE

QUESTION, SKIP = "faulty", "skip"


@dataclass(frozen=True, slots=True)
class Leftovers:
    count: int = 0
    faults: list[Fault] = field(default_factory=list)
    grid: list[list[str]] = field(default_factory=list)  # As in the file, and then the faults.
    separator: str = ","


def set_aside_faulty(
    table: Table[Any], reading: Reading[Any], answers: Mapping[str, str]
) -> Leftovers:
    """Only if the user says so, and no fault or open question concerns the file as a whole."""
    faulty = {fault.row for fault in reading.faults}
    faulty |= {number for rows in reading.together if faulty.intersection(rows) for number in rows}
    if not faulty or None in faulty or not reading.layout or not reading.rows.keys() - faulty:
        return Leftovers()
    options = {"refuse": "Import nothing until they are mended", SKIP: "Import the sound rows"}
    inquiry = Inquiry(answers)
    answer = inquiry.assume(
        Question(QUESTION, "What about the rows with errors?", options, "refuse")
    )
    reading.questions += inquiry.asked.values()
    if answer != SKIP:
        return Leftovers()
    # With commas between our own titles, 1.250 would be read as ours, whatever it meant here.
    separator = reading.layout.sheet.separator or ";"
    leftovers = Leftovers(
        len(faulty), reading.faults, _grid(reading.layout, faulty, reading.faults), separator
    )
    reading.faults = []
    reading.rows = {number: row for number, row in reading.rows.items() if number not in faulty}
    reading.before = {number: row for number, row in reading.before.items() if number not in faulty}
    ends = [column.name for column in table.columns if isinstance(column, Place)]
    used = {getattr(row, name) for row in reading.rows.values() for name in ends}
    for place in reading.new_places:
        if place.code not in used:
            del reading.places.by_code[place.code]
    reading.new_places = [place for place in reading.new_places if place.code in used]
    reading.completed = {code: old for code, old in reading.completed.items() if code in used}
    return leftovers


def _grid(layout: Layout, numbers: set[int | None], faults: list[Fault]) -> list[list[str]]:
    messages = defaultdict(list)
    for fault in faults:
        name = fault.title or fault.column
        messages[fault.row].append(f"{name}: {fault.message}" if name else fault.message)
    sources = [source for source in layout.sources if source.title != ERRORS_TITLE]
    grid = [[*(source.title for source in sources), ERRORS_TITLE]]
    if layout.unit_row:
        units = dict(enumerate(layout.unit_row))
        grid.append([shown(units.get(source.position)) for source in sources])
    width = max(source.position for source in layout.sources) + 1
    for at, number in enumerate(layout.numbers):
        if number in numbers:
            cells = [
                "#ERROR" if isinstance(c := s.cells[at], BadValue) else shown(c) for s in sources
            ]
            why = " ".join(messages[number]) or "It belongs with a row that has an error."
            beyond = layout.sheet.rows[number - 1][width:] if layout.sheet.separator else ()
            grid.append([*cells, f"Row {number}. {why}", *map(shown, beyond)])
    return grid
