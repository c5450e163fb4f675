"""A rate card kept as a grid, unfolded into a row for each price.

Either the titles are bands, as “up to 100 kg”, or the first column is and the titles are zones.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from planning.tables.columns import Context
from planning.tables.errors import BadValue, Fault
from planning.tables.export import as_text
from planning.tables.folding import fold
from planning.tables.rates import RATES
from planning.tables.sheet import Cell, Sheet, is_blank, says_nothing

from . import units
from .headers import Headers
from .opening import HEAD_ROWS

_UNITS = {
    **dict.fromkeys(units.WEIGHT, "kg"),
    **dict.fromkeys(units.LENGTH, "km"),
    **dict.fromkeys(
        ["pallet", "pallets", "plt", "plts", "pal", "palette", "paletten", "palettes"], "pallets"
    ),
    **dict.fromkeys(("ldm", "lm", "lademeter", "laadmeter"), "ldm"),
}
_WORDS = {"weight": "kg", "gewicht": "kg", "poids": "kg", "distance": "km", "entfernung": "km"}
_NUMBER = r"(\d(?:[\d.,' ]*\d)?)"
_BAND = re.compile(
    rf"(?:(up ?to|to|bis|tot|max\.?|<=?|≤|-)|(from|over|above|ab|uber|vanaf|>=?|≥))? ?{_NUMBER}"
    rf" ?(?:[a-z]* ?(?:[-–]|to|bis|tot) ?{_NUMBER})? ?(\+)? ?([a-z]*)\.? ?(\+)?"
)
Cells = dict[str, Cell]


class Origin(NamedTuple):
    """Of an unfolded row in the file."""

    row: int
    title: str


def unfolded(sheet: Sheet, headers: Headers, context: Context) -> tuple[Sheet, dict[int, Origin]]:
    """The same sheet, if it is a plain list."""
    for at, header in enumerate(sheet.rows[:HEAD_ROWS]):
        below = [row for row in sheet.rows[at + 1 :] if not all(map(is_blank, row))]
        if below and sum(not is_blank(cell) for cell in header) > 1:
            down, across = _axes(header, below, headers, context)
            if down or across:
                return _unfold(sheet, at, down, across, context)
            if headers.recognised(header) > 1:
                break
    return sheet, {}


def in_the_file(faults: Sequence[Fault], origins: dict[int, Origin]) -> list[Fault]:
    """With the grid's own rows and titles."""

    def located(fault: Fault) -> Fault:
        if not (origin := origins.get(fault.row or 0)):
            return fault
        title = origin.title if origin.title and fault.column in ("price", None) else fault.title
        return replace(fault, row=origin.row, title=title)

    if not origins:
        return list(faults)
    return list({(f.row, f.title, f.column, f.message): f for f in map(located, faults)}.values())


def _axes(
    header: Sequence[Cell], below: list[Sequence[Cell]], headers: Headers, context: Context
) -> tuple[dict[int, str], dict[int, Cells]]:
    """The columns of bands, each with its unit, and what each column of prices is for."""
    down, across = dict[int, str](), dict[int, Cells]()
    titles = [as_text(cell).strip() for cell in header]
    targets = [headers.likely_target(title) for title in titles]
    for at, title in enumerate(titles):
        cells = [row[at] for row in below if at < len(row) and not is_blank(row[at])]
        unit = _unit_in(title)
        is_free = targets[at] in ("", "zone") and not re.search(r"\d", title) and not down
        if is_free and cells and all(_band(cell, unit) for cell in cells):
            down[at] = unit
    corner = next(
        filter(None, (_unit_in(t) for at, t in enumerate(titles[:2]) if at not in down)), ""
    )
    is_plain = any(target.startswith("price") for target in targets)
    for at, title in enumerate(titles):
        is_free = bool(title) and at not in down and not targets[at] and not is_plain
        if is_free and (
            found := _band(header[at], corner) or (down and _zone(header[at], context))
        ):
            across[at] = found
    return (down if across or is_plain else {}), across


def _unit_in(title: str) -> str:
    words = [word for word in re.findall("[a-z]+", fold(title)) if len(word) > 1 and word != "to"]
    named = (word for word in words if word in _UNITS)
    return next(named, "") or next((_WORDS[word] for word in words if word in _WORDS), "")


def _band(cell: Cell, unit: str) -> Cells | None:
    """A number alone is where its band ends. Its text is left for the usual reader of amounts."""
    text = re.sub("[()]", "", " ".join(as_text(cell).lower().replace("ü", "u").split()))
    found = _BAND.fullmatch(text.removesuffix(".0") if isinstance(cell, float) else text)
    if not found or not (measure := _UNITS.get(unit := found[6] or unit)):
        return None
    is_open = found[2] or found[5] or found[7]
    ends = (found[3], found[4]) if found[4] else (found[3], None) if is_open else (None, found[3])
    suffix = f" {unit}" * (measure in ("kg", "km") and unit != measure)
    names = f"from_{measure}", f"to_{measure}"
    cells: Cells = {name: end and end + suffix for name, end in zip(names, ends, strict=True)}
    return cells | {names[1]: cell} if isinstance(cell, float) and not suffix else cells


def _zone(cell: Cell, context: Context) -> Cells | None:
    """Such as “10-19”, or “North (20-29)”."""
    named = re.fullmatch(r"(.+?) ?(?:\((.+)\)|: ?(.+))", title := as_text(cell).strip())
    codes = (named[2] or named[3]) if named else cell
    try:
        RATES.by_name["postcodes"].read(codes, context)
    except BadValue:
        return None
    return {"zone": named[1] if named else "", "postcodes": codes if title else None}


def _unfold(
    sheet: Sheet, top: int, down: dict[int, str], across: dict[int, Cells], context: Context
) -> tuple[Sheet, dict[int, Origin]]:
    header, lines, origins = sheet.rows[top], [], {}
    others = [at for at in range(len(header)) if at not in down and at not in across]
    for number, given in enumerate(sheet.rows[top + 1 :], top + 2):
        row, shared = [*given, *[None] * len(header)], Cells()
        for at, unit in down.items():
            shared |= _band(row[at], unit) or {}
        prices = {at: cells | {"price": row[at]} for at, cells in across.items()}
        for at, cells in (prices or {-1: {}}).items():
            if not (says_nothing(row[at]) if across else all(map(is_blank, row))):
                lines.append(([row[other] for other in others], shared | cells))
                origins[len(lines) + 1] = Origin(number, as_text(header[at]) * bool(across))
    names = [name for name in RATES.header if any(cells.get(name) for _, cells in lines)]
    names += ["price"] * bool(across and "price" not in names)
    rows = [[*own, *map(cells.get, names)] for own, cells in lines]
    titles = [*(header[at] for at in others), *names]
    if across:
        context.notes.append(f"The file is read as a grid of {len(rows):,} prices.")
    # With our own titles and commas, 1.250 would be read as ours, whatever it means here.
    return Sheet(sheet.name, [titles, *rows], sheet.separator and ";"), origins
