"""Cells to files that a spreadsheet opens as they are meant. Text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from decimal import Decimal

import xlsxwriter

Grid = Iterable[Sequence[object]]

# Apostrophes before the sign count too, so that text which starts with '= comes back whole.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
WORKSHEET_ROWS = 2**20


class TooLong(Exception):
    """A worksheet would drop the rest without a word."""


def guard(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def as_text(cell: object) -> str:
    match cell:
        case None:
            return ""
        case datetime():
            return cell.isoformat(" ", "seconds" if cell.second else "minutes")
        case time():
            return cell.isoformat("minutes")
        case Decimal():
            return f"{cell:f}"
    return str(cell)


def to_csv(grid: Grid, separator: str = ",") -> bytes:
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(
        [guard(cell) if isinstance(cell, str) else as_text(cell) for cell in row] for row in grid
    )
    return output.getvalue().encode("utf-8-sig")  # Excel needs the mark to see UTF-8.


def to_xlsx(sheets: Mapping[str, Grid]) -> bytes:
    """A worksheet per grid, each with its first row as the header."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        moment = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for name, grid in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, 30, 18)  # Wide enough for a date and time.
            for y, row in enumerate(grid):
                if y >= WORKSHEET_ROWS:
                    raise TooLong
                for x, cell in enumerate(row):
                    if isinstance(cell, int | float | Decimal):
                        sheet.write_number(y, x, cell)
                    elif _is_plain_moment(cell):
                        sheet.write_datetime(y, x, cell, moment)
                    elif text := as_text(cell):
                        # The reader drops a guard, so text that starts like one needs another.
                        text = guard(text) if text.startswith("'") else text
                        sheet.write_string(y, x, text, None if y else bold)
            sheet.freeze_panes(1, 0)
    return output.getvalue()


def _is_plain_moment(cell: object) -> bool:
    """Workbooks know no offsets, and cannot tell midnight from a bare date."""
    return isinstance(cell, datetime) and not cell.tzinfo and cell.time() != time.min
