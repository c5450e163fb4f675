from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from .errors import BadValue

# A BadValue stands for a cell that the reader could not make sense of.
Cell = str | float | Decimal | date | time | timedelta | BadValue | None
Columns = dict[str, Sequence[Cell]]
NOTHING = ("-", "--", "–", "—", "n/a", "na", "n.a.", "null", "none", "k.a.", "n.v.t.")
_BLANKS = frozenset(["", *NOTHING])


class Area(NamedTuple):
    """Of merged cells. It counts from 0, and both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: Sequence[Sequence[Cell]]
    separator: str = ""  # Of a text file.
    merged: Sequence[Area] = ()
    hidden_rows: Collection[int] = ()


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def says_nothing(cell: Cell) -> bool:
    """Blank, or what people write where they have no number or time."""
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _BLANKS)
