"""Finding the table in a file: its sheet, its header, and the rows that are data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from planning.tables.columns import Context, Number
from planning.tables.errors import Fault, Question, TableError, quoted
from planning.tables.sheet import Cell, Sheet, is_blank

from . import units
from .headers import Headers, key
from .opening import HEAD_ROWS
from .vocabulary import TOTALS

SAMPLE_SIZE = 20
IGNORED = "-"  # The answer for a column that is not to be read.


@dataclass(slots=True)
class Source:
    """A column of the file."""

    title: str
    cells: Sequence[Cell]
    target: str = ""
    unit: str = ""
    form: str = ""  # How its cells were understood.

    @property
    def sample(self) -> list[Cell]:
        return list(islice((cell for cell in self.cells if not is_blank(cell)), SAMPLE_SIZE))


@dataclass(frozen=True, slots=True)
class Layout:
    header_row: int
    numbers: list[int]  # Of the data's rows, as in a spreadsheet.
    sources: list[Source]
    is_like_our_csv: bool

    def source(self, target: str) -> Source | None:
        return next((source for source in self.sources if source.target == target), None)


def lay_out(sheets: Sequence[Sheet], headers: Headers, context: Context) -> Layout:
    sheet = _choose(sheets, headers, context)
    at = _header_index(sheet, headers)
    header = sheet.rows[at]
    numbered = enumerate(sheet.rows[at + 1 :], at + 2)
    rows = [(n, row) for n, row in numbered if row != header and not _is_filler(row)]
    titles = _titles(header, sheet.rows[at - 1] if at else (), headers)
    stated_units: Sequence[Cell] = rows.pop(0)[1] if rows and _are_units(rows[0][1]) else ()
    for number, row in rows:
        if len(row) > len(header) and sheet.separator and not _is_filler(row[len(header) :]):
            message = "The row has more cells than the header. Look for a stray separator."
            context.inquiry.faults.append(Fault(message, row=number))
    columns = islice(zip_longest(header, *(row for _, row in rows)), len(header))
    sources = [Source(title, column[1:]) for title, column in zip(titles, columns, strict=True)]
    for source, unit in zip(sources, [*stated_units, *[""] * len(sources)], strict=False):
        source.target, source.unit = headers.target_of(source.title, source.sample)
        source.unit = units.as_unit(str(unit or "").strip("()[]- ")) or source.unit
    sources = [
        s for s, title in zip(sources, header, strict=True) if s.sample or not is_blank(title)
    ]
    _apply_answers(sources, headers, context)
    is_ours = sheet.separator == "," and all(s.title == s.target for s in sources if s.target)
    layout = Layout(at + 1, [number for number, _ in rows], sources, is_ours)
    _drop_totals(layout, headers, context)
    return layout


def _choose(sheets: Sequence[Sheet], headers: Headers, context: Context) -> Sheet:
    filled = {s.name: s for s in sheets if not all(map(_is_filler, s.rows))}
    if not filled:
        raise TableError.of("The file is empty.")
    if len(filled) == 1:
        return next(iter(filled.values()))
    found = {name: sheet.rows[_header_index(sheet, headers)] for name, sheet in filled.items()}
    names = sorted(filled, key=lambda name: -headers.recognised(found[name]))
    complete = [
        name
        for name in names
        if headers.table.required
        <= {headers.target_of(str(c))[0].partition(":")[0] for c in found[name]}
    ]
    clear = [name for name in names if key(name) == headers.table.name] or complete
    question = Question(
        "sheet", "The workbook has several sheets. Which should be read?", {n: n for n in names}
    )
    if len(clear) != 1 or context.inquiry.answers.get("sheet") in filled:
        return filled[context.inquiry.ask(question)]
    context.inquiry.asked["sheet"] = replace(question, assumed=clear[0])
    context.notes.append(f"Of the sheets, {quoted(clear[0])} is read.")
    return filled[clear[0]]


def _header_index(sheet: Sheet, headers: Headers) -> int:
    """The row that names most columns. Where hardly any does, the first of full width."""
    head = list(
        islice(((at, row) for at, row in enumerate(sheet.rows) if not _is_filler(row)), HEAD_ROWS)
    )
    at, row = max(head, key=lambda entry: headers.recognised(entry[1]))
    widths = {at: sum(not is_blank(cell) for cell in row) for at, row in head}
    full = max(widths.values())
    if headers.recognised(row) > 1 or widths[at] == full:
        return at
    return next(at for at, width in widths.items() if 2 * width > full)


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


def _apply_answers(sources: Sequence[Source], headers: Headers, context: Context) -> None:
    answers, rank = context.inquiry.answers, {}
    for source in sources:
        answer = answers.get(f"column.{source.title}", "")
        if twin := re.fullmatch(r"(.*) #\d+", source.title):
            source.target = headers.target_of(twin[1])[0]
        if answer == IGNORED or answer in headers.labels:
            source.target = answer.strip(IGNORED)
        elif answer:
            context.inquiry.faults.append(
                Fault(f"There is no column {quoted(answer)} to read {quoted(source.title)} as.")
            )
        source.unit = answers.get(f"unit.{source.title}") or source.unit
        # What the user says comes first, and then our own name for the column.
        rank[source.title] = (
            bool(answer),
            key(twin[1] if twin else source.title) == key(source.target),
        )
    for target in dict.fromkeys(source.target for source in sources if source.target):
        rivals = sorted((s for s in sources if s.target == target), key=lambda s: rank[s.title])
        if rivals[1:] and rank[rivals[-1].title] == rank[rivals[-2].title]:
            both = " and ".join(quoted(source.title) for source in rivals[-2:])
            hint = f"column.{rivals[-1].title}={IGNORED}"
            message = f"The column is there twice, as {both}. Leave one out, as with {hint}."
            context.inquiry.faults.append(Fault(message, target))
        for source in rivals[:-1]:
            source.target = ""


def _is_filler(row: Sequence[Cell]) -> bool:
    """Empty, or the fence around a table that was copied from a text."""
    return all(map(is_blank, row)) or (len(row) == 1 and str(row[0]).startswith("```"))


def _are_units(row: Sequence[Cell]) -> bool:
    cells = [units.as_unit(str(cell).strip("()[] ")) for cell in row if not is_blank(cell)]
    return (is_blank(row[0]) or len(cells) > 2) and all(
        cell in units.ALL or cell == "-" for cell in cells
    )


def _drop_totals(layout: Layout, headers: Headers, context: Context) -> None:
    """A last row with sums: it has at most a word for that where a real row has its names."""
    if len(layout.numbers) < 2:
        return
    columns = headers.table.by_name
    named = (
        s for s in layout.sources if s.target and not isinstance(columns.get(s.target), Number)
    )
    words = [key(str(source.cells[-1])) for source in named if not is_blank(source.cells[-1])]
    if (
        len(words) <= 1
        and set(words) <= set(TOTALS.split())
        and any(s.target for s in layout.sources)
    ):
        context.notes.append(f"Row {layout.numbers.pop()} is taken for totals, and left out.")
        for source in layout.sources:
            source.cells = source.cells[:-1]
