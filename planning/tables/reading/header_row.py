"""Which row of a sheet is its header. Rows count from 0 here."""

import re
from collections.abc import Sequence
from itertools import islice

from planning.tables.columns import Context
from planning.tables.errors import Question, TableError, quoted
from planning.tables.export import as_text
from planning.tables.sheet import Cell, Sheet, is_blank

from .headers import Headers
from .opening import HEAD_ROWS

QUESTION = "header"
NO_HEADER = "0"
OFFERED_ROWS = 12


def chosen(sheet: Sheet, headers: Headers, context: Context) -> int:
    """-1 for a file that has no header."""
    at, head = likeliest(sheet, headers), _head(sheet)
    answer = context.inquiry.answers.get(QUESTION, "")
    if answer and not (answer.isdecimal() and len(answer) < 9 and int(answer) <= len(sheet.rows)):
        raise TableError.of(f"The file has no row {quoted(answer)} to take for the header.")
    offered = sorted({*islice(head, OFFERED_ROWS), at, int(answer or 1) - 1} - {-1})
    options = {str(row + 1): f"Row {row + 1}: {_start_of(sheet.rows[row])}" for row in offered}
    options[NO_HEADER] = "None: the first row is data"
    row = sheet.rows[at]
    if 2 * _values(row) >= _width(row) or _values(row) > headers.recognised(row):
        text = f"Row {at + 1} looks more like data than like titles. Which row is the header?"
        return int(context.inquiry.ask(Question(QUESTION, text, options))) - 1
    question = Question(QUESTION, "Which row is the header?", options, str(at + 1))
    at = int(context.inquiry.assume(question)) - 1
    if any(earlier < at and _width(head[earlier]) >= _width(row) for earlier in head):
        context.notes.append(f"Row {at + 1} is the header, and the rows above it are left out.")
    return at


def likeliest(sheet: Sheet, headers: Headers) -> int:
    """The first row of the table's width, unless another is plainly a row of our titles."""
    head = _head(sheet)
    full = max(map(_width, head.values()))
    first = next(at for at, row in head.items() if 2 * _width(row) > full)

    def titles(at: int) -> int:
        # "A" and "DE" are French titles, and far more often a reference and a country.
        words = [cell for cell in head[at] if len(str(cell).strip()) > 2 or at == first]
        return headers.recognised(words) - _values(head[at])

    best = max(head, key=lambda at: (titles(at), at == first))
    is_plain = titles(best) >= 2 and 3 * titles(best) >= _width(head[best])
    at = best if is_plain or (_values(head[first]) and titles(best) > 0) else first
    # Where a title is merged with the cell below it, the lower row has the finer titles.
    return max([at, *(area.bottom for area in sheet.merged if area.top == at == area.bottom - 1)])


def is_filler(row: Sequence[Cell]) -> bool:
    """Empty, or the fence around a table that was copied from a text."""
    return all(map(is_blank, row)) or (len(row) == 1 and str(row[0]).startswith("```"))


def _head(sheet: Sheet) -> dict[int, Sequence[Cell]]:
    return dict(islice(((at, r) for at, r in enumerate(sheet.rows) if not is_filler(r)), HEAD_ROWS))


def _width(row: Sequence[Cell]) -> int:
    return sum(not is_blank(cell) for cell in row)


def _values(row: Sequence[Cell]) -> int:
    """How many of its cells are numbers, dates or times, which titles seldom are."""
    return sum(bool(re.fullmatch(r"[+-]?\d[\d .,:/T-]*", as_text(cell).strip())) for cell in row)


def _start_of(row: Sequence[Cell]) -> str:
    return quoted(", ".join(as_text(cell) for cell in row[:12] if not is_blank(cell)))
