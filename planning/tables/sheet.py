from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal

from .errors import BadValue

# A BadValue stands for a cell that the reader could not make sense of.
Cell = str | float | Decimal | date | time | timedelta | BadValue | None


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: Sequence[Sequence[Cell]]
    separator: str = ""  # Of a text file.


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
