"""Writing tens of thousands of rows, without the cost of model instances."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from operator import itemgetter
from secrets import token_hex
from time import time_ns
from typing import Any
from uuid import UUID

import msgspec
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import CharField, DateTimeField, JSONField
from django.db.models.expressions import RawSQL
from django.utils import timezone

from planning.carriers.models import Private
from planning.carriers.scoping import current_carrier

Row = Mapping[str, Any]  # By the fields' attribute names. All rows of a call have the same.
Columns = Mapping[str, Sequence[Any]]
MANY_ROWS = 1000
_BLANKS = {None: "NULL", "": "''", "[]": "'[]'", "{}": "'{}'"}


def insert(model: type[Private], rows: Sequence[Row], **shared: Any) -> None:
    """For the carrier in scope. A field that neither the rows nor `shared` name has its default."""
    if rows:
        _insert(model, {name: list(map(itemgetter(name), rows)) for name in rows[0]}, shared)


def upsert(model: type[Private], columns: Columns, key: str, overwritten: Iterable[str]) -> None:
    """A row whose `key` is stored already gives that row its values in the `overwritten` fields."""
    column = {field.name: _quoted(field.column) for field in model._meta.concrete_fields}
    changes = ", ".join(f"{column[name]} = EXCLUDED.{column[name]}" for name in overwritten)
    conflict = f" ON CONFLICT ({column['carrier']}, {column[key]}) DO UPDATE SET {changes}"
    _insert(model, columns, {}, conflict)


def _insert(
    model: type[Private], given: Columns, shared: dict[str, Any], conflict: str = ""
) -> None:
    now = timezone.now()
    shared = shared | {"carrier_id": current_carrier().pk, "created_at": now, "updated_at": now}
    size, fields, columns = len(next(iter(given.values()))), model._meta.concrete_fields, []
    for field in fields:
        values = given.get(field.attname) or [shared.get(field.attname, field.get_default())]
        if field.primary_key and field.attname not in given:
            columns.append(_new_ids(size))
        elif values.count(values[0]) == len(values):
            columns.append([preparer(field)(values[0])] * size)
        else:
            columns.append(list(map(preparer(field), values)))
    table, names = _quoted(model._meta.db_table), ", ".join(_quoted(f.column) for f in fields)
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # Most columns are blank throughout, and binding a value costs more than storing it.
            literals = [_BLANKS.get(c[0]) if c.count(c[0]) == size else None for c in columns]
            marks = ", ".join(literal or "%s" for literal in literals)
            bound = (c for c, literal in zip(columns, literals, strict=True) if not literal)
            statement = f"INSERT INTO {table} ({names}) VALUES ({marks}){conflict}"
            cursor.executemany(statement, zip(*bound, strict=True))  # type: ignore[arg-type]
            return
        # COPY knows no conflicts, so it then fills a table of its own.
        target = "given" if conflict else table
        if conflict:
            cursor.execute(f"CREATE TEMPORARY TABLE given (LIKE {table})")
        with cursor.copy(f"COPY {target} ({names}) FROM STDIN") as copy:
            for row in zip(*columns, strict=True):
                copy.write_row(row)
        if conflict:
            cursor.execute(f"INSERT INTO {table} ({names}) SELECT {names} FROM given{conflict}")
            cursor.execute("DROP TABLE given")
        if size >= MANY_ROWS:
            # Or the rest of this transaction is planned for a carrier with hardly any rows, and
            # each lookup goes through them all. Autovacuum cannot see them before the commit.
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table} (carrier_id)")


def update(model: type[Private], rows: Sequence[Row]) -> None:
    """Each row has the `id` of the stored one that takes its other values."""
    if not rows:
        return
    fields: list[Any] = [model._meta.get_field(name) for name in rows[0] if name != "id"]
    table, names = _quoted(model._meta.db_table), [_quoted(field.column) for field in fields]
    fields.append(model._meta.pk)
    columns = [list(map(preparer(f), map(itemgetter(f.attname), rows))) for f in fields]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            arrays = ", ".join(f"%s::{field.db_type(connection)}[]" for field in fields)
            cursor.execute(
                f"UPDATE {table} SET {', '.join(f'{name} = given.{name}' for name in names)} "
                f"FROM unnest({arrays}) AS given ({', '.join(names)}, id) "
                f"WHERE {table}.id = given.id",
                columns,
            )
        else:
            statement = f"UPDATE {table} SET {', '.join(f'{n} = %s' for n in names)} WHERE id = %s"
            cursor.executemany(statement, list(zip(*columns, strict=True)))


def among(texts: Iterable[str]) -> RawSQL:
    """For an `in` lookup with so many texts that Django would be slow to prepare each."""
    each = "jsonb_array_elements_text(%s::jsonb)"
    source = each if connection.vendor == "postgresql" else "json_each(%s)"
    return RawSQL(f"SELECT value FROM {source}", [msgspec.json.encode(list(texts)).decode()])


def preparer(field: Any) -> Callable[[Any], Any]:
    """From a field's value to the database's. Values repeat a lot, so each is converted once."""
    database = connections[DEFAULT_DB_ALIAS]
    is_sqlite = database.vendor == "sqlite"

    def converted(value: Any) -> Any:
        if isinstance(value, UUID):
            return value.hex if is_sqlite else value
        # The driver would make the text anew for each row.
        is_text = is_sqlite and isinstance(value, Decimal)
        return str(value) if is_text else field.get_db_prep_save(value, database)

    if isinstance(field, JSONField):
        return lambda value: msgspec.json.encode(value).decode()
    if isinstance(field, DateTimeField):
        return _instant_for_sqlite if is_sqlite else lambda value: value
    return (lambda value: value) if isinstance(field, CharField) else cache(converted)


def _instant_for_sqlite(value: datetime | None) -> str | None:
    """As Django would write it. Its own way, and `isoformat` too, are slow with a time zone."""
    if value is None:
        return None
    text = msgspec.to_builtins(value.astimezone(UTC))
    return f"{text[:10]} {text[11:-1]}"


def _new_ids(count: int) -> list[str]:
    """They begin with the time and rise, so that an index takes them at one place."""
    now, digits = f"{time_ns() // 10**6:012x}", token_hex(10 * count)
    return sorted(now + digits[start : start + 20] for start in range(0, len(digits), 20))


def _quoted(name: str | None) -> str:
    return connection.ops.quote_name(name or "")
