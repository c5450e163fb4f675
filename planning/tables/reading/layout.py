"""Finding the table in a file: its sheet, its header, and the rows that are data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from planning.formats import first_few
from planning.tables.columns import Context
from planning.tables.errors import Fault, Question, TableError, quoted
from planning.tables.folding import key
from planning.tables.sheet import Cell, Sheet, is_blank

from . import header_row, units
from .header_row import is_filler
from .headers import EITHER_END, Headers

SAMPLE_SIZE = 20


@dataclass(slots=True)
class Source:
    """A column of the file."""

    title: str
    cells: Sequence[Cell]
    position: int = 0
    target: str = ""
    unit: str = ""
    form: str = ""  # How its cells were understood.

    @property
    def sample(self) -> list[Cell]:
        return list(islice((cell for cell in self.cells if not is_blank(cell)), SAMPLE_SIZE))


@dataclass(slots=True)
class Layout:
    sheet: Sheet
    header_row: int  # 0 if there is none.
    numbers: list[int] = field(default_factory=list)  # Of the data's rows, as in a spreadsheet.
    sources: list[Source] = field(default_factory=list)
    unit_row: Sequence[Cell] = ()

    @property
    def is_like_our_csv(self) -> bool:
        mapped = (s for s in self.sources if s.target and not s.title.startswith(f"{s.target}:"))
        return self.sheet.separator == "," and all(s.title == s.target for s in mapped)

    def source(self, target: str) -> Source | None:
        return next((source for source in self.sources if source.target == target), None)

    def all_for(self, target: str) -> list[Source]:
        return [source for source in self.sources if source.target == target]


def lay_out(sheets: Sequence[Sheet], headers: Headers, context: Context) -> Layout:
    """The columns have their titles and cells, and no targets yet."""
    sheet = _choose(sheets, headers, context)
    at = header_row.chosen(sheet, headers, context)
    header = sheet.rows[at] if at >= 0 else [None] * max(map(len, sheet.rows))
    numbered = enumerate(sheet.rows[at + 1 :], at + 2)
    rows = [(n, row) for n, row in numbered if row != header and not is_filler(row)]
    layout = Layout(sheet, at + 1)
    layout.unit_row = rows.pop(0)[1] if rows and _are_units(rows[0][1]) else ()
    rows = _shown(rows, sheet, context)
    layout.numbers = [number for number, _ in rows]
    for number, row in rows:
        if len(row) > len(header) and sheet.separator and not is_filler(row[len(header) :]):
            message = "The row has more cells than the header. Look for a stray separator."
            context.inquiry.faults.append(Fault(message, row=number))
    titles = _titles(header, sheet.rows[at - 1] if at > 0 else (), headers)
    columns = zip_longest(header, *(row for _, row in rows))
    for position, (title, (head, *cells)) in enumerate(zip(titles, columns, strict=False)):
        source = Source(title, cells, position)
        if position < len(layout.unit_row):
            source.unit = units.as_unit(str(layout.unit_row[position] or "").strip("()[]{}- "))
        if source.sample or not is_blank(head):
            layout.sources.append(source)
    return layout


def _choose(sheets: Sequence[Sheet], headers: Headers, context: Context) -> Sheet:
    filled = {s.name: s for s in sheets if not all(map(is_filler, s.rows))}
    if not filled:
        raise TableError.of("The file is empty.")
    if len(filled) == 1:
        return next(iter(filled.values()))
    found = {name: s.rows[header_row.likeliest(s, headers)] for name, s in filled.items()}
    names = sorted(filled, key=lambda name: -headers.recognised(found[name]))
    complete = [name for name in names if _is_complete(found[name], headers)]
    clear = [name for name in names if key(name) == key(headers.table.name)] or complete
    question = Question(
        "sheet", "The workbook has several sheets. Which should be read?", {n: n for n in names}
    )
    if len(clear) != 1 or context.inquiry.answers.get("sheet") in filled:
        return filled[context.inquiry.ask(question)]
    context.notes.append(f"Of the sheets, {quoted(clear[0])} is read.")
    return filled[context.inquiry.assume(replace(question, assumed=clear[0]))]


def _is_complete(header: Sequence[Cell], headers: Headers) -> bool:
    targets = {headers.likely_target(str(cell)).partition(":")[0] for cell in header}
    if EITHER_END in targets:
        targets.add("destination")
    for end, place in (("pickup", "origin"), ("delivery", "destination")):
        targets |= {place} if end in targets else set()
    return headers.table.required <= targets


Rows = list[tuple[int, Sequence[Cell]]]


def _shown(rows: Rows, sheet: Sheet, context: Context) -> Rows:
    """A filter may have been left on by chance, so hidden rows count unless the user says not."""
    hidden = [number for number, _ in rows if number - 1 in sheet.hidden_rows]
    if not hidden:
        return rows
    which = first_few(hidden, 5)
    options = {"read": "Read them too", "skip": "Leave them out"}
    question = Question(
        "hidden", f"The sheet has hidden or filtered rows: {which}.", options, "read"
    )
    is_read = context.inquiry.assume(question) == "read"
    context.notes.append(
        f"Hidden or filtered rows are {'read too' if is_read else 'left out'}: {which}."
    )
    return [row for row in rows if is_read or row[0] - 1 not in sheet.hidden_rows]


def _titles(header: Sequence[Cell], above: Sequence[Cell], headers: Headers) -> list[str]:
    """A group's name above goes before a title that says too little: "Pickup" over "from"."""
    titles: list[str] = []
    group, has_groups = "", sum(not is_blank(cell) for cell in above) > 1
    for number, (cell, over) in enumerate(
        zip(header, [*above, *[""] * len(header)], strict=False), 1
    ):
        group = str(over).strip() if has_groups and not is_blank(over) else group
        title = "" if is_blank(cell) else " ".join(str(cell).split())
        if (title or not is_blank(over)) and group and headers.target_of(f"{group} {title}")[0]:
            title = f"{group} {title}".strip()
        title = title or f"Column {number}"
        titles.append(f"{title} #{number}" if title in titles else title)
    return titles


def _are_units(row: Sequence[Cell]) -> bool:
    cells = [units.as_unit(str(cell).strip("()[]{} ")) for cell in row if not is_blank(cell)]
    return (is_blank(row[0]) or len(cells) > 2) and all(
        cell in units.ALL or cell == "-" for cell in cells
    )
