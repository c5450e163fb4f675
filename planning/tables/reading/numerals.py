"""One written number: its digits, its unit, and the decimal mark that it proves."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from planning.formats import COMMA, POINT
from planning.tables.columns import Degrees, Number
from planning.tables.errors import BadValue, quoted
from planning.tables.sheet import Cell

from . import units

SIGNS = {POINT: ".", COMMA: ","}
_NUMERAL = re.compile(
    r"([^\d\s.,+-]{0,4}) ?([+-]?[\d.,' ]*\d(?:[.,]-?)?)([eE][+-]?\d{1,3})? ?(\D\S{0,11})?", re.ASCII
)
_GROUPED = re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([.,' ])\d{3}(\2\d{3})*)")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"([NSEW]?) ?{_PART} ?[°º]? ?"
    rf"(?:(?<=[°º ]){_PART} ?['′’] ?(?:{_PART} ?(?:[\"″”]|'')?)?)? ?([NSEW]?)"
)


class Numeral(NamedTuple):
    digits: str
    exponent: str
    unit: str
    per: str  # Of a rate, such as "/mi".

    def proves(self, column: Number) -> str:
        """The decimal mark, unless the digits could have either or need none."""
        digits = self.digits
        last = max(digits.rfind("."), digits.rfind(","))
        if last < 0:
            return ""
        mark, other = (POINT, COMMA) if digits[last] == "." else (COMMA, POINT)
        if digits.count(digits[last]) > 1:
            return other
        if not _EITHER.fullmatch(digits) or isinstance(column, Degrees):
            return mark
        if abs(int(digits.replace(digits[last], ""))) > column.most:
            return mark
        return other if not column.decimals and not digits.endswith("000") else ""

    def is_open(self, column: Number) -> bool:
        return bool(_EITHER.fullmatch(self.digits)) and not self.proves(column)

    def number(self, mark: str) -> Decimal:
        whole, _, fraction = self.digits.partition(SIGNS[mark])
        if not _GROUPED.fullmatch(whole) or not (fraction.isdecimal() or not fraction):
            raise BadValue(f"{quoted(self.digits)} does not fit a column with a decimal {mark}.")
        number = Decimal(f"{re.sub(r'[^0-9+-]', '', whole)}.{fraction}")
        return number.scaleb(int(self.exponent[1:])) if self.exponent else number

    def meanings(self) -> dict[str, str]:
        """By decimal mark, for one that is open."""
        return {mark: f"{self.number(mark).normalize():f}" for mark in SIGNS}


@lru_cache(maxsize=2**16, typed=True)
def split(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return None
    text = " ".join(unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'").split())
    match = _NUMERAL.fullmatch(text) if len(text) < 60 else None
    if not match or (match[1] and (match[4] or "/")[0] != "/"):
        return None
    if match[1] and match[1].lower() not in units.CURRENCIES:
        return None
    unit, slash, per = units.as_unit(match[1] + (match[4] or "")).partition("/")
    return Numeral(match[2].rstrip("-"), match[3] or "", "" if unit == "°" else unit, slash + per)


def degrees(cell: Cell, column: Degrees) -> Decimal | None:
    """Of "53.3 N" or "8°48'06\\" W". The letter has to fit the column."""
    match = _DEGREES.fullmatch(cell.strip().upper()) if isinstance(cell, str) else None
    if not match or not (match[1] or match[3] or match[5]):
        return None
    side = match[1] + match[5]
    whole, minutes, seconds = (Decimal((match[n] or "0").replace(",", ".")) for n in (2, 3, 4))
    if side not in ("", *("NS" if column.most == 90 else "EW")) or max(minutes, seconds) >= 60:
        raise BadValue(f"{quoted(cell)} is no {column.name}.")
    return (whole + minutes / 60 + seconds / 3600) * (-1 if side in ("S", "W") else 1)
