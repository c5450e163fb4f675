"""A column of numbers, with one decimal mark and whatever units."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from planning.tables.columns import Context, Degrees, Number
from planning.tables.errors import BadValue, Fault, Question, quoted
from planning.tables.sheet import Cell, is_blank

from . import units
from .layout import Source

MARKS = {".": "point", ",": "comma"}
NOTHING = ("-", "–", "—", "n/a", "na", "n.a.", "null", "k.a.", "n.v.t.")
# A duration this long may well be a time of day, under a title such as "Ladezeit".
CLOCK_LIKE_MINUTES = 4 * 60
_AMOUNT = re.compile(
    r"([^\d\s.,+-]{0,4}) ?([+-]?[\d.,' ]*\d(?:[.,]-?)?)([eE][+-]?\d{1,3})? ?(\D\S{0,11})?", re.ASCII
)
_DURATION = re.compile(r"(\d{1,3}) ?(?::|h ?)([0-5]\d)(?::([0-5]\d))? ?(?:h|min|m)?", re.ASCII)


class Amount(NamedTuple):
    digits: str
    exponent: str
    unit: str


def decimal_marks(cells: Iterable[Cell], column: Number) -> set[str]:
    """Those that the cells prove."""
    amounts = filter(None, map(_split, set(cells)))
    return set(filter(None, (_proven_mark(amount.digits, column) for amount in amounts)))


def read_amounts(
    source: Source, column: Number, elsewhere: set[str], context: Context
) -> Sequence[Cell]:
    """`elsewhere` are the decimal marks that the rest of the file shows."""
    distinct, known = dict.fromkeys(source.cells), units.units_of(column)
    if known and source.unit not in ("", *known) and not re.search("[:/]|^per|^pro", source.unit):
        hint = f"unit.{source.title}={next(iter(known))}"
        message = f"The unit {quoted(source.unit)} is not known here. Choose one, as with {hint}."
        context.inquiry.faults.append(Fault(message, column.name))
    mark = _mark(source, column, elsewhere, context)
    values = {cell: _value(cell, mark, known, source, context) for cell in distinct}
    stated = {amount.unit for amount in map(_split, distinct) if amount} - {""}
    currencies = {
        units.CURRENCIES[unit] for unit in stated | {source.unit} if unit in units.CURRENCIES
    }
    if len(currencies) > 1:
        context.inquiry.faults.append(Fault("The column mixes currencies.", column.name))
    elif currencies:
        context.notes.append(f"Amounts in {currencies.pop().upper()} are taken as they are.")
    clocks = [v for c, v in values.items() if ":" in str(c) and isinstance(v, Decimal)]
    if known is units.TIME and clocks and min(clocks) >= CLOCK_LIKE_MINUTES:
        text = f"{quoted(source.title)} should hold durations, but these may be times of day."
        context.inquiry.ask(
            Question(f"durations.{source.title}", text, {"yes": "They are durations"}), column.name
        )
    choices = units.short_names(known)
    unit = (
        source.unit
        if source.unit in known
        else ""
        if stated or clocks or not choices
        else choices[0]
    )
    if unit in choices and not source.unit and source.title != column.name and unit != "%":
        context.notes.append(f"{quoted(source.title)} names no unit, and is taken to be in {unit}.")
    source.form = ", ".join(
        filter(None, [f"Numbers with a decimal {MARKS[mark]}", unit.strip("%")])
    )
    return [values[cell] for cell in source.cells]


@lru_cache(maxsize=2**16, typed=True)
def _split(cell: Cell) -> Amount | None:
    if not isinstance(cell, str):
        return None
    text = " ".join(unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'").split())
    match = _AMOUNT.fullmatch(text) if len(text) < 60 else None
    if not match or (match[1] and (match[4] or match[1].lower() not in units.CURRENCIES)):
        return None
    unit = units.as_unit(match[1] or match[4] or "").partition("/")[0]
    return Amount(match[2].rstrip("-"), match[3] or "", "" if unit == "°" else unit)


def _proven_mark(digits: str, column: Number) -> str:
    marks = re.findall("[.,]", digits)
    if not marks:
        return ""
    other = "," if marks[-1] == "." else "."
    if marks.count(marks[-1]) > 1:
        return other
    if not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", digits) or isinstance(column, Degrees):
        return marks[-1]
    if abs(int(re.sub("[.,]", "", digits))) > column.most:
        return marks[-1]
    return other if not column.decimals and not digits.endswith("000") else ""


def _mark(source: Source, column: Number, elsewhere: set[str], context: Context) -> str:
    amounts = {cell: amount for cell in dict.fromkeys(source.cells) if (amount := _split(cell))}
    proven = Counter(filter(None, (_proven_mark(a.digits, column) for a in amounts.values())))
    unclear = [cell for cell, amount in amounts.items() if re.search("[.,]", amount.digits)]
    if proven or not unclear:
        return proven.most_common(1)[0][0] if proven else "."
    key = f"decimal.{source.title}"
    if len(elsewhere) == 1 and key not in context.inquiry.answers:
        mark = next(iter(elsewhere))
        context.notes.append(
            f"{quoted(source.title)} is read with a decimal {MARKS[mark]}, like the rest."
        )
        return mark
    digits = amounts[unclear[0]].digits
    options = {name: f"{_number(digits, mark):f}" for mark, name in MARKS.items()}
    options = {
        name: text.rstrip("0").rstrip(".") if "." in text else text
        for name, text in options.items()
    }
    meanings = " or ".join(options.values())
    text = f"{quoted(unclear[0])} could mean {meanings}. Which is the decimal mark?"
    answer = context.inquiry.ask(
        Question(key, text, {n: f"A {n}: {v}" for n, v in options.items()}), column.name
    )
    return "." if answer == "point" else ","


def _number(digits: str, mark: str) -> Decimal:
    whole, _, fraction = digits.partition(mark)
    if not re.fullmatch(
        r"[+-]?(\d*|[1-9]\d{0,2}([.,' ])\d{3}(\2\d{3})*)", whole
    ) or not re.fullmatch(r"\d*", fraction):
        raise BadValue(f"{quoted(digits)} does not fit a column with a decimal {MARKS[mark]}.")
    return Decimal(f"{re.sub(r'[^0-9+-]', '', whole)}.{fraction}")


def _value(cell: Cell, mark: str, known: units.Units, source: Source, context: Context) -> Cell:
    if is_blank(cell) or isinstance(cell, BadValue):
        return cell
    if str(cell).strip().lower() in NOTHING:
        context.notes.append(f"{quoted(cell)} in {quoted(source.title)} is read as blank.")
        return None
    size = known.get(source.unit, Decimal(1))
    if isinstance(cell, float | int | Decimal) and not isinstance(cell, bool):
        number = Decimal(repr(cell) if isinstance(cell, float) else cell)
        return number * size if number.is_finite() else str(cell)
    if known is units.TIME and isinstance(cell, timedelta):
        return Decimal(round(cell.total_seconds())) / 60
    if (
        known is units.TIME
        and isinstance(cell, str | time)
        and (span := _DURATION.fullmatch(str(cell).strip().partition(".")[0]))
    ):
        return 60 * int(span[1]) + int(span[2]) + Decimal(span[3] or 0) / 60
    amount = _split(cell)
    if amount is None or amount.unit not in ("", *known):
        return BadValue(f"{quoted(cell)} is not a number. Write it like 1250.5.")
    try:
        number = _number(amount.digits, mark).scaleb(int(amount.exponent[1:] or 0))
    except BadValue as error:
        return error
    return number * (known[amount.unit] if amount.unit else size)
