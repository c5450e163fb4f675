"""A workbook's merged cells, whose value is stored only in their first."""

from typing import Any

from planning.tables.columns import Context
from planning.tables.errors import BadValue, Question, quoted
from planning.tables.sheet import is_blank
from planning.tables.table import Table

from .layout import Layout, Source
from .lines import ADDED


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
