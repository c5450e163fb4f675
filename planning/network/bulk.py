"""Many records at once, several times faster than through model instances."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, time
from functools import cache
from operator import attrgetter
from typing import Any
from uuid import UUID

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

from planning.tables.table import EXTRAS

from . import sql
from .models import InstantOrClock, Record, Request
from .models.record import from_json
from .signals import requests_stored

BATCH = 2000
NEVER = datetime.max.replace(tzinfo=UTC)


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
    return field.name, from_json if isinstance(field, JSONField) else field.to_python


def _instant(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=UTC)  # The connection is in UTC.


def store(model: type[Record], rows: Sequence[Any], location_ids: Mapping[str, UUID]) -> None:
    """Inserts each row, or updates the data of the record that has its key."""
    table, columns = model.table, dict[str, Sequence[Any]]()
    if not rows:
        return
    if model is Request:  # Two large indexes then take the rows page by page, and not at random.
        rows = sorted(rows, key=lambda row: row.due or NEVER)
    for field in model._meta.concrete_fields:
        name, whole = field.name, field.name.rpartition("_")[0]
        if name == "identity":
            columns[name] = list(map(table.identify, rows))
        elif name == EXTRAS.name:
            columns[name] = list(map(cache(dict), map(attrgetter(name), rows)))
        elif name in table.by_name:
            values = map(attrgetter(name), rows)
            columns[field.attname] = list(
                map(location_ids.get, values) if field.is_relation else values
            )
        elif isinstance(vars(model).get(whole), InstantOrClock):
            kind = datetime if isinstance(field, DateTimeField) else time
            columns[name] = [
                v if isinstance(v, kind) else None for v in map(attrgetter(whole), rows)
            ]
    sql.upsert(model, columns, model.identity_field(), model.data_fields())
    if model is Request:
        requests_stored.send(Request, rows=rows)
