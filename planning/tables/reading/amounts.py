"""The columns of numbers, each with one decimal mark and whatever units."""

import re
from collections.abc import Iterable, Sequence
from datetime import time, timedelta
from decimal import Decimal

from planning.formats import COMMA, POINT
from planning.tables.columns import Context, Degrees, Number
from planning.tables.errors import BadValue, Fault, Question, quoted
from planning.tables.folding import key
from planning.tables.sheet import Cell, is_blank, says_nothing
from planning.tables.synonyms import PRIORITIES

from . import numerals, units
from .layout import Layout, Source
from .numerals import SIGNS, Numeral
from .votes import Votes

_DURATION = re.compile(
    r"(\d{1,3}) ?(?::|h ?)([0-5]\d|\d(?=:)|\d(?= ?m))(?::([0-5]?\d))? ?(?:h|min|m)?", re.ASCII
)


class Amounts:
    def __init__(
        self, layout: Layout, sources: Iterable[tuple[Source, Number]], context: Context
    ) -> None:
        self._layout, self._context, proofs = layout, context, []
        self._numerals: dict[str, dict[Cell, Numeral]] = {}
        for source, column in sources:
            found = {cell: n for cell in dict.fromkeys(source.cells) if (n := numerals.split(cell))}
            self._numerals[source.title] = found
            # Positions are pasted from maps, with points, whatever the rest of the file has.
            if not isinstance(column, Degrees):
                marks = {cell: mark for cell, n in found.items() if (mark := n.proves(column))}
                proofs.append((source, marks))
        self._votes = Votes(list(SIGNS), proofs)

    def read(self, source: Source, column: Number) -> Sequence[Cell]:
        context, known, found = self._context, units.units_of(column), self._numerals[source.title]
        if (
            known
            and source.unit not in ("", *known)
            and not re.search("[:/]|^per|^pro", source.unit)
        ):
            hint = f"unit.{source.title}={next(iter(known))}"
            message = (
                f"The unit {quoted(source.unit)} is not known here. Choose one, as with {hint}."
            )
            context.inquiry.faults.append(Fault(message, column.name))
        mark = "" if isinstance(column, Degrees) else self._mark(source, column)
        values = {cell: self._value(cell, mark, source, column) for cell in set(source.cells)}
        stated = {numeral.unit for numeral in found.values()}
        self._note_currency(stated | {source.unit}, column)
        choices, unit = units.short_names(known), source.unit if source.unit in known else ""
        is_bare = "" in stated or any(isinstance(cell, float) for cell in values)
        if choices and is_bare and not source.unit and choices[0] != "%":
            unit = choices[0]
            if source.title != column.name:
                context.notes.append(
                    f"{quoted(source.title)} names no unit, and is taken to be in {unit}."
                )
        source.form = ", ".join(
            filter(None, [f"Numbers with a decimal {mark}" * bool(mark), unit.strip("%")])
        )
        return [values[cell] for cell in source.cells]

    def _value(self, cell: Cell, mark: str, source: Source, column: Number) -> Cell:
        if is_blank(cell) or isinstance(cell, BadValue):
            return cell
        if says_nothing(cell):
            self._context.notes.append(
                f"{quoted(cell)} in {quoted(source.title)} is read as blank."
            )
            return None
        if column.name == "priority" and (priority := PRIORITIES.get(key(str(cell)))):
            self._context.notes.append(f"The priority {quoted(cell)} is read as {priority}.")
            return Decimal(priority)
        try:
            value = amount(cell, mark, column, source.unit)
        except BadValue as error:
            return error
        return value / units.per(source.title, column) if "_per_" in column.name else value

    def _note_currency(self, stated: set[str], column: Number) -> None:
        currencies = {units.CURRENCIES[unit] for unit in stated if unit in units.CURRENCIES}
        if len(currencies) > 1:
            self._context.inquiry.faults.append(Fault("The column mixes currencies.", column.name))
        elif currencies:
            self._context.notes.append(
                f"Amounts in {currencies.pop().upper()} are taken as they are."
            )

    def _mark(self, source: Source, column: Number) -> str:
        context, votes, found = self._context, self._votes, self._numerals[source.title]
        question_key = f"decimal.{source.title}"
        unclear = {cell: numeral for cell, numeral in found.items() if numeral.is_open(column)}
        if not unclear:
            return votes.commonest(source) or POINT
        if context.inquiry.answers.get(question_key) not in SIGNS:
            if mark := votes.by_column(source):
                return mark
            custom = POINT if self._layout.is_like_our_csv else context.style.decimal
            if mark := votes.by_file(source, custom, self._favoured(unclear.values())):
                cell, numeral = next(iter(unclear.items()))
                meaning = numeral.meanings()[mark]
                context.notes.append(
                    f"{quoted(source.title)} has a decimal {mark}: {cell} is {meaning}."
                )
                return mark
        cell, numeral = next(iter(unclear.items()))
        meanings, likely = numeral.meanings(), votes.likeliest(source) or POINT
        either = " or ".join(meanings.values())
        text = f"{quoted(cell)} could mean {either}. Which is the decimal mark?"
        marks = sorted(meanings, key=lambda mark: mark != likely)
        options = {mark: f"A {mark}: {meanings[mark]}" for mark in marks}
        return context.inquiry.ask(Question(question_key, text, options), column.name)

    def _favoured(self, unclear: Iterable[Numeral]) -> str:
        """Three digits mostly follow a thousands mark. Something else has to say so too."""
        marks = {COMMA if "." in numeral.digits else POINT for numeral in unclear}
        if len(marks) > 1:
            return ""
        mark = marks.pop()
        all_found = (n.digits for found in self._numerals.values() for n in found.values())
        has_groups = any("." in digits and "," in digits for digits in all_found)
        fits_separator = self._layout.sheet.separator == {COMMA: ";", POINT: ","}[mark]
        return mark if has_groups or fits_separator else ""


def amount(cell: Cell, mark: str, column: Number, unit: str = "") -> Decimal:
    """In the column's own unit. With no `mark`, the cell has to prove its own."""
    known = units.units_of(column)
    size = known.get(unit, Decimal(1))
    if isinstance(cell, float | int | Decimal) and not isinstance(cell, bool):
        number = Decimal(repr(cell) if isinstance(cell, float) else cell)
        if number.is_finite():
            return number * size
    if known is units.TIME and (minutes := _duration(cell)) is not None:
        return minutes
    if isinstance(column, Degrees) and (degrees := numerals.degrees(cell, column)) is not None:
        return degrees
    numeral = numerals.split(cell)
    if numeral is None or numeral.unit not in ("", *known):
        raise BadValue(f"{quoted(cell)} is not a number. Write it like 1250.5.")
    number = numeral.number(mark or numeral.proves(column) or POINT)
    number *= known[numeral.unit] if numeral.unit else size
    return number / units.per(numeral.per, column) if numeral.per else number


def with_unit(cell: Cell, unit: Cell) -> Cell:
    """A weight with the unit that another column gives it."""
    if says_nothing(unit) or says_nothing(cell) or isinstance(cell, BadValue):
        return cell
    if (size := units.WEIGHT.get(units.as_unit(str(unit)))) is None:
        return BadValue(f"{quoted(unit)} is no unit of weight.")
    return (
        f"{cell} {unit}"
        if isinstance(cell, str)
        else Decimal(repr(cell)) * size
        if isinstance(cell, float)
        else cell
    )


def _duration(cell: Cell) -> Decimal | None:
    if isinstance(cell, timedelta):
        return Decimal(round(cell.total_seconds())) / 60
    if isinstance(cell, str | time) and (
        span := _DURATION.fullmatch(str(cell).strip().partition(".")[0])
    ):
        return 60 * int(span[1]) + int(span[2]) + Decimal(span[3] or 0) / 60
    return None
