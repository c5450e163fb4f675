"""Bytes to sheets of cells."""

import csv
import gzip
import io
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from planning.tables.columns import Context
from planning.tables.errors import TableError
from planning.tables.sheet import Cell, Sheet

from .encodings import decode
from .limits import MAX_BYTES, MAX_CELL_LENGTH, MAX_UNPACKED_BYTES, check_size, check_unpacked
from .workbooks import SIGNATURES, read_workbook

SEPARATORS = ",;\t|"
MAX_LINE_LENGTH = 200 * MAX_CELL_LENGTH
HEAD_ROWS = 40  # The header is among them.
Recognised = Callable[[Sequence[Cell]], int]  # How many of a row's cells name a column.


def open_file(content: bytes, context: Context, recognised: Recognised = len) -> list[Sheet]:
    if len(content) > MAX_BYTES:
        raise TableError.of(f"The file is larger than {MAX_BYTES >> 20} MB. Split it.")
    if content.startswith(b"\x1f\x8b"):
        content = _unzipped(content)
    if content.startswith(SIGNATURES):
        return read_workbook(content)
    if content.startswith(b"%PDF"):
        raise TableError.of("This is a PDF file. Save the table as CSV or as XLSX.")
    text = decode(content, context)
    separator = max(SEPARATORS, key=lambda mark: _merit(text[:100_000], mark, recognised))
    return [Sheet("", _rows(text, separator), separator)]


def _unzipped(content: bytes) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise TableError.of("The compressed file is damaged.") from error
    check_unpacked(len(content))
    return content


def _merit(start: str, separator: str, recognised: Recognised) -> tuple[int, int]:
    """The header decides. Where that is unknown, so do rows of one width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += csv.reader(
            start.splitlines()[:HEAD_ROWS], delimiter=separator, skipinitialspace=True
        )
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(map(recognised, rows), default=0), max(widths.values(), default=0)


def _lines(text: str) -> Iterator[str]:
    for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text):
        if line.end() - line.start() > MAX_LINE_LENGTH:
            raise TableError.of(f"A line is longer than {MAX_LINE_LENGTH:,} characters.")
        yield line[0]


def _rows(text: str, separator: str) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    shared: dict[str, str] = {}  # Cells repeat a lot, and need to be in memory only once.
    lines = _lines(text)
    width = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            if len(row) > width or not len(rows) % 1000:
                check_size(len(rows) + 1, width := max(width, len(row)))
            if max(map(len, row), default=0) > MAX_CELL_LENGTH:
                raise csv.Error(f"a cell is longer than {MAX_CELL_LENGTH:,} characters")
            rows.append(tuple(map(shared.setdefault, row, row)))
    except csv.Error as error:
        message = f"The row cannot be read ({error}). Look for a stray quotation mark."
        raise TableError.of(message, row=len(rows) + 1) from error
    check_size(len(rows), width)
    return rows
