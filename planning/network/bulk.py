from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from functools import cache
from typing import Any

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

from .models import InstantOrClock


def rows_of(records: QuerySet[Any]) -> Iterator[Any]:
    """The records' typed rows, several times faster than through model instances."""
    model, names, expressions, readers = records.model, [], [], []
    for name in model.table.header:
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
