"""Changing one location, vehicle or request."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db.models import ProtectedError, RestrictedError

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.tables.columns import Context
from planning.tables.errors import TableError, quoted
from planning.tables.places import Places
from planning.tables.sheet import Cell

from .models import Location, Record
from .signals import work_changed

R = TypeVar("R", bound=Record)


def locations_by_code() -> dict[str, Location]:
    return {location.code: location for location in Location.objects.all()}


def places_of(locations: Mapping[str, Location] | None = None) -> Places:
    locations = locations_by_code() if locations is None else locations
    return Places(location.to_row() for location in locations.values())


@exclusive()
def save(record: R, cells: Mapping[str, Cell]) -> tuple[R, list[str]]:
    """Store a new or changed record, and say what was assumed. Cells not given stay as they are."""
    table, locations = record.table, locations_by_code()
    context = Context(places_of(locations))
    kept: dict[str, Any] = {}
    if not record._state.adding:
        record = _unlocked(record)
        kept = table.cells(record.to_row(), context.places)
    row = table.clean({**kept, **cells}, context)
    key = table.identify(row)
    if type(record).objects.filter(**{record.identity_field(): key}).exclude(pk=record.pk).exists():
        raise TableError.of(f"You have {quoted(key)} already.", table.key)
    record.fill(row, locations).save()
    work_changed.send(type(record))
    return record, context.notes


@exclusive()
def delete(record: Record) -> None:
    try:
        _unlocked(record).delete()
    except (ProtectedError, RestrictedError) as error:
        users = listed({f"{user._meta.verbose_name} {user}" for user in error.args[1]}, most=5)
        raise Refused(f"{record} cannot be deleted: it is used by {users}.") from error
    work_changed.send(type(record))


def _unlocked(record: R) -> R:
    """The record as it is now: a plan may have been accepted since the page was opened."""
    present = record.with_places().filter(pk=record.pk).first()
    if present is None:
        raise Refused(f"{record} has been deleted.")
    if present.why_locked:
        raise Refused(present.why_locked)
    return present
