"""Set above real use. Past them a file is refused before it costs much."""

from planning.tables.errors import TableError

MAX_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 250
MAX_CELLS = 25_000_000
MAX_CELL_LENGTH = 5000
MAX_FAULTS = 100_000
MAX_LOOKUPS = 2000  # Of towns, airports and addresses.


def check_size(rows: int, columns: int) -> None:
    sizes = {"rows": (rows, MAX_ROWS), "columns": (columns, MAX_COLUMNS)}
    for what, (count, most) in (sizes | {"cells": (rows * columns, MAX_CELLS)}).items():
        if count > most:
            raise TableError.of(f"The file has more than {most:,} {what}. Split it.")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TableError.of(f"The file unpacks to over {MAX_UNPACKED_BYTES >> 20} MB. Split it.")
