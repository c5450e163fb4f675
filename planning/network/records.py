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

from . import effects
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
    """Store a new or changed record, and say what was assumed or affected. Other cells stay."""
    table, locations = record.table, locations_by_code()
    context = Context(places_of(locations))
    kept: dict[str, Any] = {}
    old = None
    if not record._state.adding:
        record = _unlocked(record)
        old = record.to_row()
        kept = table.cells(old, context.places)
    row = table.clean({**kept, **cells}, context)
    key = table.identify(row)
    if type(record).objects.filter(**{record.identity_field(): key}).exclude(pk=record.pk).exists():
        raise TableError.of(f"You have {quoted(key)} already.", table.key)
    found = effects.effects_of(type(record), [effects.Edit(old, row)])
    effects.refuse_if_any(found)
    record.fill(row, locations).save()
    notes = context.notes + effects.carry_out(found)
    work_changed.send(type(record))
    return record, notes


@exclusive()
def delete(record: Record) -> None:
    record = _unlocked(record)
    found = effects.effects_of(type(record), [effects.Edit(record.to_row(), None)])
    effects.refuse_if_any(found)
    try:
        record.delete()
    except (ProtectedError, RestrictedError) as error:
        users = listed({f"{user._meta.verbose_name} {user}" for user in error.args[1]}, most=5)
        raise Refused(f"{record} cannot be deleted: it is used by {users}.") from error
    effects.carry_out(found)
    work_changed.send(type(record))


def _unlocked(record: R) -> R:
    """The record as it is now: a plan may have been accepted since the page was opened."""
    present = record.with_places().filter(pk=record.pk).first()
    if present is None:
        raise Refused(f"{record} has been deleted.")
    if present.why_locked:
        raise Refused(present.why_locked)
    return present
