"""A run freezes its rows, but a driver needs today's phone number and not that of the plan."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .models import Record
from .stored_rows import StoredRows


def as_described_now(model: type[Record], rows: Iterable[Any]) -> tuple[Any, ...]:
    """Unless the record has become another one since, as a request does for a second trip."""
    table, rows = model.table, tuple(rows)
    stored = StoredRows(model).rows([table.identify(row) for row in rows])
    names = [column.name for column in table.columns if column.descriptive]

    def described(row: Any) -> Any:
        now = stored.get(table.identify(row))
        if now is None or any(
            getattr(now, end) != getattr(row, end) for end in model.place_fields()
        ):
            return row
        return replace(row, **{name: getattr(now, name) for name in names if name != "approximate"})

    return tuple(map(described, rows))
