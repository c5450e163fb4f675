"""How long a connection waits for another one's write, and how to tell that it gave up."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import OperationalError, connection

SQLITE_BUSY, POSTGRES_BUSY = 5, ("55P03", "40P01")  # The last is a deadlock.


def wait_at_most(milliseconds: int, database: Any = connection) -> int:
    """Returns what held before. On PostgreSQL, 0 is no limit."""
    database.ensure_connection()
    execute = database.connection.execute
    if database.vendor == "sqlite":
        (before,) = execute("PRAGMA busy_timeout").fetchone()
        execute(f"PRAGMA busy_timeout = {milliseconds:d}")
    else:
        (before,) = execute(
            "SELECT setting FROM pg_settings WHERE name = 'lock_timeout'"
        ).fetchone()
        execute(f"SET lock_timeout = {milliseconds:d}")
    return int(before)


@contextmanager
def without_waiting() -> Iterator[None]:
    """For a write that may as well be left out, outside any transaction."""
    before = wait_at_most(1)
    try:
        yield
    finally:
        wait_at_most(before)


def is_busy(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, is a lock that could not be had."""
    while error:
        if isinstance(error, OperationalError) and (
            getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == SQLITE_BUSY
            or getattr(error.__cause__, "sqlstate", None) in POSTGRES_BUSY
        ):
            return True
        error = error.__context__
    return False
