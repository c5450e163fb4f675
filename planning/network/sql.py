"""Writing tens of thousands of rows, without the cost of model instances."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from operator import itemgetter
from secrets import token_hex
from typing import Any
from uuid import UUID

import msgspec
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import JSONField
from django.db.models.expressions import RawSQL
from django.utils import timezone

from planning.carriers.models import Private
from planning.carriers.scoping import current_carrier

Row = Mapping[str, Any]  # By the fields' attribute names. All rows of a call have the same.


def insert(model: type[Private], rows: Sequence[Row], **shared: Any) -> None:
    """For the carrier in scope. A field that neither the rows nor `shared` name has its default."""
    if not rows:
        return
    shared |= {"carrier_id": current_carrier().pk, "created_at": timezone.now()}
    fields, columns = model._meta.concrete_fields, []
    for field in fields:
        name, prepare = field.attname, preparer(field)
        if name in rows[0]:
            columns.append(list(map(prepare, map(itemgetter(name), rows))))
        elif field.primary_key:
            columns.append(_new_ids(len(rows)))
        else:
            columns.append([prepare(shared.get(name, field.get_default()))] * len(rows))
    target = f"{_quoted(model._meta.db_table)} ({', '.join(_quoted(f.column) for f in fields)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for values in zip(*columns, strict=True):
                    copy.write_row(values)
        else:
            marks = ", ".join(["%s"] * len(fields))
            statement = f"INSERT INTO {target} VALUES ({marks})"
            cursor.executemany(statement, list(zip(*columns, strict=True)))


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

    @cache
    def converted(value: Any) -> Any:
        if isinstance(value, UUID):
            return value.hex if is_sqlite else value
        if isinstance(value, datetime) and is_sqlite:
            return value.astimezone(UTC).isoformat(" ").removesuffix("+00:00")  # As Django would.
        return field.get_db_prep_save(value, database)

    if isinstance(field, JSONField):
        return lambda value: msgspec.json.encode(value).decode()
    return converted


def _new_ids(count: int) -> list[str]:
    """Drawn at once, and sorted because an index takes them faster so."""
    digits = token_hex(16 * count)
    return sorted(digits[start : start + 32] for start in range(0, len(digits), 32))


def _quoted(name: str | None) -> str:
    return connection.ops.quote_name(name or "")
