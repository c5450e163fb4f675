"""Reads a workbook from standard input, and pickles its visible sheets to standard output.

The library lays a sheet out in full, so a small file with one far-off cell can ask for gigabytes,
and it aborts when it gets none. Hence a process of its own.
"""

import contextlib
import io
import pickle
import sys
from typing import Any

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    MergedCellsNotSupported,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from .workbook_marks import Marks, marks_of

MOST_MEMORY = 3 * 2**30


def read(content: bytes, most_cells: int) -> list[tuple[str, int, int, Any, Marks]]:
    """Each sheet's name, size, cells and marks. Too many cells are left out."""
    sheets, all_marks = [], marks_of(content)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        for about in workbook.sheets_metadata:
            if (about.typ, about.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
                sheet, merged = _with_merged_cells(workbook, about.name)
                rows, columns = (last + 1 for last in sheet.end or (-1, -1))
                most_cells -= rows * columns
                cells = sheet.to_python(skip_empty_area=False) if most_cells >= 0 else None
                marks = all_marks.get(about.name, Marks())
                marks.merged += [(*first, *last) for first, last in merged]
                sheets.append((about.name, rows, columns, cells, marks))
    return sheets


def _with_merged_cells(workbook: CalamineWorkbook, name: str) -> tuple[CalamineSheet, list[Any]]:
    try:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=True)
    except MergedCellsNotSupported:  # Those of an ODS file are among its marks.
        return workbook.get_sheet_by_name(name, load_merged_cells=False), []
    return sheet, sheet.merged_cell_ranges


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError):  # Not every system has such limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    pickle.dump(read(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout.buffer)
