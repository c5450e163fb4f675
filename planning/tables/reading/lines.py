"""Rows that are no record of their own: an order's further lines, merged cells, and the sums."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from planning.tables.columns import Column, Context, Extras, Number, Tags, Text
from planning.tables.dimensions import DIMENSIONS
from planning.tables.errors import BadValue, Fault, Question, quoted
from planning.tables.folding import key
from planning.tables.sheet import Cell, Columns, is_blank
from planning.tables.table import Table

from . import numerals
from .amounts import amount
from .layout import Layout, Source
from .vocabulary import TOTALS

ROUNDING = Decimal("0.005")  # Of each cell, as a share of one unit.
QUESTION = "lines"
PRICES = ("revenue", "subcontract_price")
ADDED = (*(dimension.load for dimension in DIMENSIONS), *PRICES)
Lines = dict[int, list[int]]  # By an order's first row: its further rows. They count from 0.


def drop_totals(table: Table[Any], layout: Layout, context: Context) -> None:
    """It has at most a word for that where a real row has its names, and it adds up."""
    if len(layout.numbers) < 2:
        return
    filled = [source for source in layout.sources if not is_blank(source.cells[-1])]
    amounts = [(s, c) for s in filled if isinstance(c := table.by_name.get(s.target), Number)]
    others = [source for source in filled if source.title not in {s.title for s, _ in amounts}]
    words = [source for source in others if says_total(source.cells[-1])]
    names = [s for s in others if s not in words and (s.target or not _is_a_number(s.cells[-1]))]
    if any(source.target for source in names) or (names and not words):
        return
    number = layout.numbers[-1]
    if not all(_adds_up(source, column) for source, column in amounts):
        if not words:
            return
        text = f"Row {number} says {words[0].cells[-1]}, but is not the sum of the rows above."
        question = Question("totals", text, {"skip": "Leave it out", "read": "Read it as a row"})
        if context.inquiry.ask(question) == "read":
            return
    context.notes.append(f"Row {layout.numbers.pop()} is taken for totals, and left out.")
    for source in layout.sources:
        source.cells = source.cells[:-1]


def says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and key(cell.strip().partition(" (")[0]) in TOTALS


def _is_a_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(numerals.split(cell))


def _adds_up(source: Source, column: Number) -> bool:
    *cells, last = source.cells
    for mark in numerals.SIGNS:
        with suppress(BadValue):
            total = sum(_amounts(cells, mark, column))
            if abs(total - amount(last, mark, column)) <= ROUNDING * len(cells):
                return True
    return False


def _amounts(cells: Iterable[Cell], mark: str, column: Number) -> Iterable[Decimal]:
    for cell in cells:
        with suppress(BadValue):
            yield amount(cell, mark, column)


def find_lines(table: Table[Any], layout: Layout, columns: Columns, context: Context) -> Lines:
    """Rows with one reference, and those with none that go on from the row above."""
    keys, lines, first_rows = columns[table.key], defaultdict(list), dict[str, int]()
    order = None
    for at, cell in enumerate(keys):
        if not is_blank(cell) and not isinstance(cell, BadValue):
            order = first_rows.setdefault(" ".join(str(cell).split()), at)
        elif not (is_blank(cell) and is_blank(columns["destination"][at])) or any(
            says_total(source.cells[at]) for source in layout.sources
        ):
            order = None
        if order is not None and order != at:
            lines[order].append(at)
    if not lines:
        return {}
    text = "Some orders have several lines. Shall their amounts be added up?"
    question = Question(QUESTION, text, {"add": "Add them up", "refuse": "No, they are errors"})
    context.inquiry.asked[QUESTION] = question
    answer = context.inquiry.answers.get(QUESTION)
    if answer == "add":
        context.notes.append(f"The lines of an order are added up, in {len(lines):,} of them.")
        return dict(lines)
    for first, others in lines.items():
        for at in others:
            message = f"{quoted(keys[at])} is in row {layout.numbers[first]} too."
            if is_blank(keys[at]):
                message = f"This line seems to go on from row {layout.numbers[first]}."
            asked = None if answer == "refuse" else question
            message += " Shall an order's lines be added up?" * bool(asked)
            context.inquiry.faults.append(Fault(message, table.key, layout.numbers[at], asked))
    return dict(lines)


def add_up(
    table: Table[Any], lines: Lines, numbers: Sequence[int], columns: Columns, context: Context
) -> None:
    """Into each order's first row. A fault is given the row in which it lies."""
    for name, column in list(columns.items()) if lines else ():
        cells = columns[name] = list(column)
        for first, others in lines.items():
            given = [at for at in (first, *others) if not is_blank(cells[at])]
            for at in given:
                if fault := _fault(
                    table.by_name[name], cells[at], cells[given[0]], numbers[given[0]], context
                ):
                    context.inquiry.faults.append(replace(Fault.of(fault, name), row=numbers[at]))
            sound = [cells[at] for at in given if not isinstance(cells[at], BadValue)]
            cells[first] = _together(table.by_name[name], sound, context) if sound else cells[first]


def _fault(column: Column, cell: Cell, first: Cell, row: int, context: Context) -> BadValue | None:
    if isinstance(cell, BadValue):
        return cell
    if column.name in ADDED or isinstance(column, Extras):
        try:
            column.read(cell, context)
        except BadValue as error:
            return error
    elif not _is_joined(column) and not isinstance(first, BadValue) and cell != first:
        return BadValue(f"This differs from row {row}, which is a line of the same order.")
    return None


def _is_joined(column: Column) -> bool:
    return isinstance(column, Tags) or column.descriptive or column.name == "un_number"


def _together(column: Column, cells: Sequence[Any], context: Context) -> Cell:
    distinct = list(dict.fromkeys(cells))
    if column.name in ADDED and all(isinstance(cell, Decimal) for cell in cells):
        is_repeated = column.name in PRICES and len(distinct) == 1 < len(cells)
        return cells[0] if is_repeated and _counts_once(column, context) else sum(cells, Decimal(0))
    if isinstance(column, Extras) and not any(_fault(column, c, c, 0, context) for c in cells):
        texts: dict[str, list[str]] = defaultdict(list)
        for title, text in (pair for cell in cells for pair in column.entries(cell).items()):
            texts[title] += [str(text)] * bool(text)
        return column.cell({title: "; ".join(dict.fromkeys(own)) for title, own in texts.items()})
    if isinstance(column, Text) and _is_joined(column) and distinct[1:]:
        return "; ".join(map(str, distinct))
    return cells[0]


def _counts_once(column: Column, context: Context) -> bool:
    title = context.titles.get(column.name, column.name)
    text = f"The lines of an order have the same amount in {quoted(title)}. Whose is it?"
    options = {"order": "The whole order's", "line": "Each line's, to be added up"}
    return context.inquiry.ask(Question(f"lines.{title}", text, options), column.name) == "order"


def spread_merged(table: Table[Any], layout: Layout, context: Context) -> None:
    """Down its rows a cell holds for each. Across columns it cannot mean two things."""
    index = (
        {number - 1: at for at, number in enumerate(layout.numbers)} if layout.sheet.merged else {}
    )
    for source in (source for source in layout.sources if source.target and index):
        cells = source.cells = list(source.cells)
        for area in layout.sheet.merged:
            if area.top < layout.header_row or not area.left <= source.position <= area.right:
                continue
            value = layout.sheet.rows[area.top][area.left]
            rows = [index[row] for row in range(area.top, area.bottom + 1) if row in index]
            if is_blank(value):
                continue
            if source.position > area.left:
                value = BadValue("The cell is merged with the one to its left.")
            elif rows[1:] and source.target in ADDED and not _holds_for_each(source, context):
                rows = rows[:1]
            for at in rows:
                cells[at] = value


def _holds_for_each(source: Source, context: Context) -> bool:
    text = f"{quoted(source.title)} has an amount that is merged over several rows. Whose is it?"
    options = {"each": "Each row has that much", "once": "It counts once, in the first row"}
    question = Question(f"merged.{source.title}", text, options)
    return context.inquiry.ask(question, source.target) == "each"
