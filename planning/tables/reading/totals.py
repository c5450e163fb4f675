"""A last row of sums, which is no data."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

from planning.tables.columns import Context, Number
from planning.tables.errors import BadValue, Question
from planning.tables.folding import key
from planning.tables.sheet import Cell, is_blank
from planning.tables.table import Table

from . import numerals
from .amounts import amount
from .layout import Layout, Source
from .vocabulary import TOTALS

ROUNDING = Decimal("0.005")  # Of each cell, as a share of one unit.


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
