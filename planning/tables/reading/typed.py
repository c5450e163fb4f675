"""What is typed into a form, read by the rules of a file that has just that one cell."""

from datetime import date, datetime, time
from decimal import Decimal

from planning.formats import COMMA, MONTH_FIRST, Style
from planning.tables.columns import ClockTime, Column, Day, Moment, Number
from planning.tables.errors import BadValue, quoted
from planning.tables.sheet import Cell, says_nothing

from . import dates, numerals
from .amounts import amount
from .dating import time_of_day


def typed_cell(column: Column, text: str, style: Style) -> Cell:
    try:
        if isinstance(column, Number):
            return None if says_nothing(text) else typed_number(column, text, style)
        if isinstance(column, Moment | Day | ClockTime):
            return None if says_nothing(text) else _moment(text, style)
    except BadValue as error:
        return error
    return text


def typed_number(column: Number, text: str, style: Style) -> Decimal:
    numeral = numerals.split(text)
    if not (numeral and numeral.is_open(column)):
        return amount(text, "", column)
    if not style.decimal:
        fraction, whole = sorted(numeral.meanings().values(), key=lambda n: abs(Decimal(n)))
        raise BadValue(
            f"{quoted(text)} could mean {whole} or {fraction}. Write {whole} or {numeral.digits}0, "
            "or choose a decimal mark in the carrier's settings."
        )
    return amount(text, style.decimal, column)


def as_typed(number: str, column: Number, style: Style) -> str:
    """For a form to show, so that it reads back as the same number."""
    text = number.replace(".", ",") if style.decimal == COMMA else number
    numeral = numerals.split(text)
    return f"{text}0" if numeral and numeral.is_open(column) and not style.decimal else text


def _moment(text: str, style: Style) -> str | date | time:
    written = dates.parse(text)
    if written is None:
        return text  # Its column says how to write it.
    orders = written.orders
    if len(orders) > 1 and written.mark != "." and not style.dates:
        raise BadValue(
            f"In {quoted(text)}, does the day or the month come first? Write it like 2027-01-14, "
            "or choose an order in the carrier's settings."
        )
    order = orders[0] if len(orders) == 1 else "" if written.mark == "." else style.dates
    try:
        day = written.day(order == MONTH_FIRST)
    except ValueError:
        return text
    if written.clock is None or not day:
        return day or (
            time_of_day(written.clock)
            if written.clock is not None and not written.clock.days
            else text
        )
    return (
        datetime.combine(day, time.min, written.offset) + written.clock if day.year < 9999 else text
    )
