"""A message that has left the carrier, as a table that a dispatcher can read."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any

from planning.formats import moment, number

from .models import Disclosure

Row = dict[str, Any]
LONGEST_TEXT = 2000  # Only a picture is longer.
# By kind, for messages that need more than their own names and values.
ROWS_OF: dict[str, Callable[[Any], list[Row]]] = {}


def table_of(message: Disclosure) -> tuple[list[str], list[list[str]]]:
    """The titles and the rows. A message of one row stands upright."""
    content = ROWS_OF[message.kind](message.content) if message.kind in ROWS_OF else message.content
    rows = [dict(_cells(row)) for row in (content if isinstance(content, list) else [content])]
    titles = list(dict.fromkeys(title for row in rows for title in row))
    if len(rows) == 1:
        return ["Item", "Value"], [list(cell) for cell in rows[0].items()]
    return titles, [[row.get(title, "") for title in titles] for row in rows]


def _cells(value: Any, title: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _cells(inner, f"{title} {name.replace('_', ' ')}".strip())
    elif isinstance(value, list) and any(isinstance(inner, dict | list) for inner in value):
        for position, inner in enumerate(value, 1):
            yield from _cells(inner, f"{title} {position}")
    elif text := ", ".join(map(_text, value if isinstance(value, list) else [value])):
        yield title[:1].upper() + title[1:], text


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value, 5)
    if isinstance(value, str) and value[10:11] == "T":
        with suppress(ValueError):
            if (instant := datetime.fromisoformat(value)).tzinfo:
                return moment(instant)
    return "" if value is None else "a picture" if len(str(value)) > LONGEST_TEXT else str(value)
