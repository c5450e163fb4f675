"""XLSX, XLS and ODS."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

from planning.tables.errors import BadValue, TableError
from planning.tables.sheet import Area, Cell, Sheet

from .limits import MAX_CELL_LENGTH, MAX_CELLS, check_size, check_unpacked
from .workbook_marks import ERROR, UNCALCULATED, Marks

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MOST_SECONDS = 180
DAMAGED = "The workbook cannot be opened: it is damaged, locked by a password or no spreadsheet."
TOO_LARGE = f"The workbook spans more than {MAX_CELLS:,} cells. Look for a stray one far off."
FAULTS = {
    ERROR: "The cell shows a formula's error.",
    UNCALCULATED: "The cell's formula has no stored result. Open the file in a spreadsheet, "
    "have it recalculated, and save it.",
}
_IMPORT_ROOT = Path(__file__).parents[3]
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        check_unpacked(sum(part.file_size for part in archive.infolist()) if archive else 0)
    except _ZIP_ERRORS as error:
        raise TableError.of(DAMAGED) from error
    return [_sheet(*found) for found in _in_own_process(content)]


def _sheet(
    name: str, height: int, width: int, rows: list[list[Cell]] | None, marks: Marks
) -> Sheet:
    # The library ends a sheet at its last value, and a formula with no result has none.
    height = max([height, *(row + 1 for row, _ in marks.faulty)])
    width = max([width, *(column + 1 for _, column in marks.faulty)])
    check_size(height, width)
    if rows is None:
        raise TableError.of(TOO_LARGE)
    for number, cells in enumerate(rows, 1):
        if any(isinstance(cell, str) and len(cell) > MAX_CELL_LENGTH for cell in cells):
            message = f"A cell is longer than {MAX_CELL_LENGTH:,} characters."
            raise TableError.of(message, row=number)
    if marks.faulty:
        rows += [[] for _ in range(height - len(rows))]
        rows = [[*cells, *[""] * (width - len(cells))] for cells in rows]
    for (row, column), fault in marks.faulty.items():
        if row >= 0 and column >= 0:
            rows[row][column] = BadValue(FAULTS[fault])
    merged = [
        Area(top, left, min(bottom, height - 1), right)
        for top, left, bottom, right in marks.merged
        if top < height and left < width
    ]
    return Sheet(name, rows, merged=merged, hidden_rows=marks.hidden_rows)


def _in_own_process(content: bytes) -> list[tuple[str, int, int, Any, Marks]]:
    command = [sys.executable, "-m", f"{__package__}.workbook_process", str(MAX_CELLS)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=MOST_SECONDS, cwd=_IMPORT_ROOT
        )
    except subprocess.TimeoutExpired as error:
        raise TableError.of("The workbook takes too long to open. Save it as CSV.") from error
    if re.search(rb"(?i)memory|limit exceeded", done.stderr):
        raise TableError.of(TOO_LARGE)
    if done.returncode:
        raise TableError.of(DAMAGED)
    return list(pickle.loads(done.stdout))
