"""Stored records as typed rows, looked up by their keys."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import CharField, Q, QuerySet
from django.utils import timezone

from planning.carriers.scoping import current_carrier
from planning.tables.places import Places

from . import bulk, sql
from .models import Location, Record


@dataclass(frozen=True, slots=True)
class StoredRows:
    model: type[Record]

    def rows(self, keys: Collection[str]) -> dict[str, Any]:
        found = (row for part in with_keys(self.model, keys) for row in bulk.rows_of(part))
        return {self.model.table.identify(row): row for row in found}

    def numeric_keys(self) -> Iterable[str]:
        key = self.model.table.key
        # A regular expression would be run in Python for each row, on SQLite.
        likely = Q(**{f"{key}__startswith": "0"}) | Q(**{f"{key}__endswith": ".0"})
        found = self.model.objects.filter(likely).order_by().values_list(key, flat=True)
        return (text for text in found if str(text).removesuffix(".0").isdecimal())

    def fresh_keys(self, count: int) -> list[str]:
        key = self.model.table.key
        prefix = f"{timezone.localdate(timezone=current_carrier().zone):%y%m%d}-"
        taken = self.model.objects.filter(**{f"{key}__startswith": prefix}).order_by()
        numbers = (text.removeprefix(prefix) for text in taken.values_list(key, flat=True))
        last = max(
            (int(text) for text in numbers if text.isdecimal() and len(text) < 10), default=0
        )
        return [f"{prefix}{last + number:03}" for number in range(1, count + 1)]


def with_keys(model: type[Record], keys: Collection[str]) -> Iterator[QuerySet[Any]]:
    listed = [str(key) for key in keys if key]
    field = model.identity_field()
    is_text = isinstance(model._meta.get_field(field), CharField)
    for first in range(0, len(listed), bulk.BATCH):
        keys = listed[first : first + bulk.BATCH]
        # The database compares texts with texts alone.
        among = {f"{field}__in": sql.among(keys) if is_text else keys}
        yield model.objects.filter(**among).order_by()


def stored_places() -> Places:
    return Places(bulk.rows_of(Location.objects.all()))


def location_ids() -> dict[str, Any]:
    return dict(Location.objects.values_list("code", "pk"))


def places_named(texts: Iterable[object]) -> Places:
    """Those with these codes. Only a text that is no code calls for all the others."""
    codes = {str(text) for text in texts if text}
    found = Places(StoredRows(Location).rows(codes).values())
    return found if len(found.by_code) == len(codes) else stored_places()


def as_described_now(model: type[Record], rows: Iterable[Any]) -> tuple[Any, ...]:
    """Unless the record has become another one since, as an order does for a second trip."""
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
