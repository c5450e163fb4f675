"""The one reader of files: bytes to a grid of cells, whatever program saved them."""

import codecs
import contextlib
import csv
import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from decimal import Decimal

from python_calamine import CalamineError, CalamineWorkbook

from .errors import TableError

Cell = str | float | Decimal | date | time | timedelta | None

MAX_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
SEPARATORS = ",;\t|"


@dataclass(frozen=True, slots=True)
class Sheet:
    header: list[str]
    header_row: int
    rows: list[tuple[int, Sequence[Cell]]]
    # Spreadsheets separate by semicolons where the comma is the decimal mark.
    points_may_group: bool = False
    notes: tuple[str, ...] = ()


def read_sheet(content: bytes) -> Sheet:
    if len(content) > MAX_BYTES:
        raise TableError.of(f"The file is larger than {MAX_BYTES >> 20} MB. Split it.")
    if content.startswith(WORKBOOK_SIGNATURES):
        return _sheet(_workbook_grid(content))
    text, notes = _decode(content)
    first_line = next((line for line in text.splitlines() if line.strip()), "")
    separator = max(SEPARATORS, key=first_line.count)
    sheet = _sheet(_text_grid(text, separator))
    return replace(sheet, points_may_group=separator == ";", notes=notes)


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _sheet(grid: Iterable[Sequence[Cell]]) -> Sheet:
    rows = [(number, row) for number, row in enumerate(grid, 1) if not all(map(is_blank, row))]
    if not rows:
        raise TableError.of("The file is empty.")
    header_row, header = rows[0]
    return Sheet([str(cell).strip() for cell in header], header_row, rows[1:])


def _workbook_grid(content: bytes) -> Sequence[Sequence[Cell]]:
    try:
        if content.startswith(b"PK"):
            parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
            if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
                raise TableError.of(f"The workbook unpacks to over {MAX_UNPACKED_BYTES >> 20} MB.")
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            return workbook.get_sheet_by_index(0).to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile, NotImplementedError) as error:
        raise TableError.of(
            "The workbook cannot be opened: it is damaged, locked by a password or no spreadsheet."
        ) from error


def _decode(content: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be assumed."""
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    assumed = "The file is not in UTF-8 and is read as Windows-1252. Check names with accents."
    for encoding, notes in (("utf-16" if is_utf16 else "utf-8-sig", ()), ("cp1252", (assumed,))):
        with contextlib.suppress(UnicodeDecodeError):
            if "\0" not in (text := content.decode(encoding)):
                return text, notes
    raise TableError.of("The file's encoding is unknown. Save it as “CSV UTF-8” or as XLSX.")


def _text_grid(text: str, separator: str) -> list[list[str]]:
    grid: list[list[str]] = []
    source = io.StringIO(text, newline="")
    try:
        for row in csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True):
            grid.append(row)
    except csv.Error as error:
        message = f"The row cannot be read ({error}). Look for a stray quotation mark."
        raise TableError.of(message, row=len(grid) + 1) from error
    return grid
