"""The SQLite files of a map, which are written once and then only read."""

import sqlite3
from pathlib import Path


def create(path: Path, schema: str) -> sqlite3.Connection:
    """A file that is left half written is never used, so it needs no journal."""
    database = sqlite3.connect(path)
    database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -100000; {schema}")
    return database


def open_to_read(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1&mode=ro", uri=True)
