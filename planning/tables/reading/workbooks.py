"""XLSX, XLS and ODS."""

import html
import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from planning.tables.errors import BadValue, TableError
from planning.tables.sheet import Sheet

from .limits import MAX_CELL_LENGTH, MAX_CELLS, check_size, check_unpacked

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MOST_SECONDS = 180
DAMAGED = "The workbook cannot be opened: it is damaged, locked by a password or no spreadsheet."
TOO_LARGE = f"The workbook spans more than {MAX_CELLS:,} cells. Look for a stray one far off."
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        check_unpacked(sum(part.file_size for part in archive.infolist()) if archive else 0)
        sheets = _in_own_process(content)
        for name, row, column in _error_cells(archive) if archive else ():
            with suppress(LookupError):
                sheets[name][row][column] = BadValue("The cell shows a formula's error.")
    except _ZIP_ERRORS as error:
        raise TableError.of(DAMAGED) from error
    for rows in sheets.values():
        for number, cells in enumerate(rows, 1):
            if any(isinstance(cell, str) and len(cell) > MAX_CELL_LENGTH for cell in cells):
                message = f"A cell is longer than {MAX_CELL_LENGTH:,} characters."
                raise TableError.of(message, row=number)
    return [Sheet(name, rows) for name, rows in sheets.items()]


def _in_own_process(content: bytes) -> dict[str, list[list]]:
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(MAX_CELLS)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise TableError.of("The workbook takes too long to open. Save it as CSV.") from error
    if re.search(rb"(?i)memory|limit exceeded", done.stderr):
        raise TableError.of(TOO_LARGE)
    if done.returncode:
        raise TableError.of(DAMAGED)
    sheets = pickle.loads(done.stdout)
    for _, rows, columns, cells in sheets:
        check_size(rows, columns)
        if cells is None:
            raise TableError.of(TOO_LARGE)
    return {name: cells for name, _, _, cells in sheets}


def _error_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int]]:
    """Those of an XLSX file, such as #N/A, which the library hands over as blank."""
    with suppress(KeyError):
        relations = _tags(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
        paths = {tag["Id"]: tag["Target"].removeprefix("/xl/") for tag in relations}
        for tag in _tags(archive.read("xl/workbook.xml"), "sheet"):
            cells = archive.read(f"xl/{paths[tag['r:id']]}")
            pattern = rb'<c r="([A-Z]{1,3})(\d{1,7})"[^<>]{0,60} t="e"'
            for letters, digits in re.findall(pattern, cells) if b' t="e"' in cells else ():
                column = sum((code - 64) * 26**at for at, code in enumerate(letters[::-1]))
                yield tag["name"], int(digits) - 1, column - 1


def _tags(xml: bytes, name: str) -> Iterator[dict[str, str]]:
    for tag in re.findall(rf"<{name} [^<>]{{0,2000}}>", xml.decode(errors="replace")):
        yield {key: html.unescape(value) for key, value in re.findall(r' ([\w:]+)="([^"]*)"', tag)}
