"""Ids that a spreadsheet has taken for numbers, and ids for the rows of a file that has none."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from itertools import chain, count
from typing import Any, Protocol

from planning.tables.columns import Context
from planning.tables.errors import BadValue, Question, quoted
from planning.tables.folding import fold
from planning.tables.sheet import Cell, is_blank

CODE_LENGTH = 40
EXACT_DIGITS = 15  # A spreadsheet keeps no more.
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?E\+\d\d?", re.IGNORECASE)
_WHOLE = re.compile(r"(\d+)(\.0)?")


class Stored(Protocol):
    """The rows that are there already."""

    def rows(self, keys: Collection[str]) -> Mapping[str, Any]: ...

    def numeric_keys(self) -> Iterable[str]:
        """Those that a spreadsheet would spoil, such as 0041 and 41.0."""

    def fresh_keys(self, count: int) -> list[str]:
        """For rows that bring none."""


def name_ruined(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Their last digits are lost, so that two orders may have become one."""
    ruined = {cell: _ruin(cell) for cell in set(cells) if _is_ruined(cell)}
    return [ruined.get(cell, cell) for cell in cells] if ruined else cells


def _is_ruined(cell: Cell) -> bool:
    if isinstance(cell, str):
        return "+" in cell and bool(_EXPONENT.fullmatch(cell.strip()))
    return isinstance(cell, date) or (isinstance(cell, float) and abs(cell) >= 10**EXACT_DIGITS)


def _ruin(cell: Cell) -> BadValue:
    what = "a date" if isinstance(cell, date) else "a rounded number"
    return BadValue(
        f"A spreadsheet has made {what} of this: {quoted(cell)}. "
        "Export it again, with the column formatted as text."
    )


def restore_ids(cells: Sequence[Cell], stored: Stored | None, context: Context) -> Sequence[Cell]:
    """A spreadsheet turns 0041 into 41 or 41.0. It does so to the whole column."""
    texts = {cell: str(cell).strip() for cell in cells}
    numbers = {cell: m[1] for cell, text in texts.items() if (m := _WHOLE.fullmatch(text))}
    intact = sum(bool(re.match(r"0\d+$|\d+\.\d*[1-9]\d*$", text)) for text in texts.values())
    if not numbers or intact > 2:
        return cells
    originals: dict[str, list[str]] = {}
    for key in stored.numeric_keys() if stored else ():
        originals.setdefault(key.removesuffix(".0").lstrip("0") or "0", []).append(key)
    spoilt = [digits for digits in numbers.values() if digits in originals]
    exact = stored.rows(spoilt) if stored else {}
    restored: dict[Cell, Cell] = {}
    for cell, digits in numbers.items():
        found = originals.get(digits, [])
        if not (isinstance(cell, str) and texts[cell] in found):
            restored[cell] = found[0] if len(found) == 1 and digits not in exact else digits
    if matched := [cell for cell, key in restored.items() if key != numbers[cell]]:
        if intact and not _are_the_same(texts[matched[0]], restored[matched[0]], context):
            return cells
        context.notes.append("Ids that have lost their leading zeros are matched to yours.")
    return [restored.get(cell, cell) for cell in cells]


def _are_the_same(text: str, stored: Cell, context: Context) -> bool:
    question = f"Is {quoted(text)} your {quoted(stored)}, without its leading zeros?"
    return context.inquiry.ask(Question("zeros", question, {"yes": "Yes", "no": "No"})) == "yes"


def numbered(size: int, stored: Stored | None, context: Context) -> Sequence[Cell]:
    references = stored.fresh_keys(size) if stored else [str(n) for n in range(1, size + 1)]
    if references:
        context.notes.append(
            f"The file has no references, so its rows are numbered from {references[0]}."
        )
    return references


def codes_for(names: Sequence[Cell], context: Context) -> Sequence[Cell]:
    """A name is its own code, shortened if need be. The same name gets the same code next time."""
    places, codes = context.places.by_code, dict[Cell, Cell]()
    by_name, taken = {place.name: code for code, place in places.items()}, set(map(fold, places))
    for cell in dict.fromkeys(names):
        name = " ".join(cell.split()) if isinstance(cell, str) else ""
        if len(name) > CODE_LENGTH:
            fresh = (code for code in shortened(name) if fold(code) not in taken)
            codes[cell] = code = by_name.get(name) or next(fresh)
            taken.add(fold(code))
    return [None if is_blank(cell) else codes.get(cell, cell) for cell in names]


def shortened(name: str, suffix: str = "") -> Iterable[str]:
    """Codes to choose from, without end."""
    suffixes = chain(["", suffix], (f"{suffix} {number}".strip() for number in count(2)))
    for ending in (f" {ending}".rstrip() for ending in suffixes):
        yield (name[: CODE_LENGTH - len(ending)].rstrip(" ,") + ending).strip()
