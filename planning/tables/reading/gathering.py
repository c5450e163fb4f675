"""Our columns that gather several of the file's: skills, weekdays, remarks and extra fields."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from planning.tables.columns import Context, Flag
from planning.tables.errors import BadValue
from planning.tables.export import as_text
from planning.tables.sheet import Cell, Columns, is_blank, says_nothing
from planning.tables.table import EXTRAS, Table

from .headers import EXTRA, EXTRA_PREFIX, NEED, REMARKS, need_named
from .layout import Layout, Source

_FLAG = Flag("", "")


def gather(table: Table[Any], layout: Layout, columns: Columns, context: Context) -> None:
    if days := [source for source in layout.sources if source.target.startswith("weekdays:")]:
        columns["weekdays"] = _ticked(days, lambda source: source.target[-1], "", context)
    if needs := layout.all_for(NEED):
        ticked = _ticked(needs, lambda source: need_named(source.title), ",", context)
        columns["skills"] = _joined([columns.get("skills", [None] * len(ticked)), ticked], ",")
        for source in needs:
            source.form = f"Yes gives “{need_named(source.title)}”"
    for name in REMARKS:
        if len(sources := layout.all_for(name)) > 1:
            columns[name] = _joined([_with_title(source) for source in sources], "; ")
    if extras := layout.all_for(EXTRA):
        titles = [source.title.removeprefix(EXTRA_PREFIX).strip() for source in extras]
        rows = zip(*(source.cells for source in extras), strict=True)
        columns[EXTRAS.name] = [_extras(titles, extras, row) for row in rows]


def _ticked(
    sources: Sequence[Source], word_for: Callable[[Source], str], between: str, context: Context
) -> Sequence[Cell]:
    def words(source: Source) -> list[Cell]:
        @cache
        def word(cell: Cell) -> Cell:
            try:
                if isinstance(cell, BadValue):
                    raise cell
                return (
                    word_for(source)
                    if not says_nothing(cell) and _FLAG.read(cell, context)
                    else None
                )
            except BadValue as error:
                return error.under(source.title)

        return list(map(word, source.cells))

    return _joined(list(map(words, sources)), between)


def _with_title(source: Source) -> list[Cell]:
    return [
        cell if is_blank(cell) or isinstance(cell, BadValue) else f"{source.title}: {shown(cell)}"
        for cell in source.cells
    ]


def _joined(columns: Sequence[Sequence[Cell]], between: str) -> list[Cell]:
    @cache
    def join(*cells: Cell) -> Cell:
        bad = next((cell for cell in cells if isinstance(cell, BadValue)), None)
        return bad or between.join(shown(cell) for cell in cells if not is_blank(cell))

    return list(map(join, *columns))


def _extras(titles: Sequence[str], sources: Sequence[Source], row: Sequence[Cell]) -> Cell:
    for source, cell in zip(sources, row, strict=True):
        if isinstance(cell, BadValue):
            return cell.under(source.title)
    return EXTRAS.cell(dict(zip(titles, map(shown, row), strict=True)))


def shown(cell: Cell) -> str:
    """As a spreadsheet shows it: 41 and not 41.0."""
    return as_text(cell).removesuffix(".0" if isinstance(cell, float) else "")
