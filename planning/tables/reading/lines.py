"""Several lines of one order, made into one row."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from planning.tables.columns import Column, Context, Extras, Tags, Text
from planning.tables.dimensions import DIMENSIONS
from planning.tables.errors import BadValue, Fault, Question, quoted
from planning.tables.sheet import Cell, Columns, is_blank
from planning.tables.table import Table

from .layout import Layout
from .totals import says_total

QUESTION = "lines"
PRICES = ("revenue", "subcontract_price")
ADDED = (*(dimension.load for dimension in DIMENSIONS), *PRICES)
Lines = dict[int, list[int]]  # By an order's first row: its further rows. They count from 0.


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
