"""Many records at once, several times faster than through model instances."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime, time
from functools import cache
from itertools import islice
from typing import Any
from uuid import UUID, uuid4

from django.db import connection
from django.db.models import (
    DateField,
    DateTimeField,
    DecimalField,
    JSONField,
    QuerySet,
    TextField,
    TimeField,
)
from django.db.models.functions import Cast
from django.utils import timezone

from planning.carriers.scoping import current_carrier

from .models import InstantOrClock, Record
from .sql import preparer

BATCH = 2000


def rows_of(records: QuerySet[Any], only: Iterable[str] = ()) -> Iterator[Any]:
    """With `only`, the rows have just these columns."""
    model, names, expressions, readers = records.model, [], [], []
    for name in only or model.table.header:
        either = vars(model).get(name)
        for source in (
            (either.instant, either.clock) if isinstance(either, InstantOrClock) else [name]
        ):
            expression, read = _cheaply(model._meta.get_field(source))
            names.append(name)
            expressions.append(expression)
            readers.append(read)
    for values in records.values_list(*expressions):
        cells = zip(names, readers, values, strict=True)
        yield model.table.row_type(
            **{name: read(v) for name, read, v in cells if v not in (None, "")}
        )


def _cheaply(field: Any) -> tuple[Any, Callable[[Any], Any]]:
    """Times and amounts repeat a lot, so they come as text and each is parsed once."""
    if field.is_relation:
        return f"{field.name}__code", str
    if isinstance(field, DateTimeField):
        return Cast(field.name, TextField()), cache(_instant)
    if isinstance(field, DateField | TimeField | DecimalField):
        return Cast(field.name, TextField()), cache(field.to_python)
    return field.name, tuple if isinstance(field, JSONField) else field.to_python


def _instant(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=UTC)  # The connection is in UTC.


def store(model: type[Record], rows: Iterable[Any], location_ids: Mapping[str, UUID]) -> None:
    """Inserts each row, or updates the data of the record that has its key."""
    fields, quote = model._meta.concrete_fields, connection.ops.quote_name
    column = {field.name: quote(field.column or "") for field in fields}
    statement = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(column.values())}) "
        f"VALUES ({', '.join(['%s'] * len(fields))}) "
        f"ON CONFLICT ({column['carrier']}, {column[model.identity_field()]}) DO UPDATE SET "
        + ", ".join(f"{column[name]} = EXCLUDED.{column[name]}" for name in model.data_fields())
    )
    writers, rows = [_writer(model, field, location_ids) for field in fields], iter(rows)
    with connection.cursor() as cursor:
        while batch := list(islice(rows, BATCH)):
            cursor.executemany(statement, list(zip(*(map(w, batch) for w in writers), strict=True)))


def _writer(
    model: type[Record], field: Any, location_ids: Mapping[str, UUID]
) -> Callable[[Any], Any]:
    """From a row to the field's value in the database."""
    table, name, prepared = model.table, field.name, preparer(field)
    if field.primary_key:
        return lambda row: uuid4().hex
    if name == "identity":
        return table.identify
    if name in table.by_name and field.is_relation:
        codes = {code: prepared(pk) for code, pk in location_ids.items()}
        return lambda row: codes.get(getattr(row, name))
    if name in table.by_name:
        return lambda row: prepared(getattr(row, name))
    whole = name.rpartition("_")[0]
    if isinstance(vars(model).get(whole), InstantOrClock):
        kind = datetime if isinstance(field, DateTimeField) else time
        return lambda row: prepared(v if isinstance(v := getattr(row, whole), kind) else None)
    given = {
        "carrier": current_carrier().pk,
        "created_at": timezone.now(),
        "updated_at": timezone.now(),
    }
    constant = prepared(given.get(name) or field.get_default())
    return lambda row: constant
