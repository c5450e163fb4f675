"""Changing one location, vehicle or order, and deleting them."""

import hashlib
from collections.abc import Mapping
from typing import Any, TypeVar

from django.conf import settings
from django.core.cache import cache
from django.db.models import ProtectedError, QuerySet, RestrictedError

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.maps import store
from planning.tables.columns import Context, Place
from planning.tables.errors import TableError, quoted
from planning.tables.export import as_text
from planning.tables.geocoding import Geocoder, NeedsTime
from planning.tables.inquiry import Inquiry
from planning.tables.places import Places, loosely
from planning.tables.rates import RATES
from planning.tables.reading.headers import EXTRA_PREFIX
from planning.tables.sheet import Cell
from planning.tables.spelling import Codes
from planning.tables.table import EXTRAS, Table

from . import effects
from .bulk import rows_of
from .models import Location, Record
from .signals import work_changed

R = TypeVar("R", bound=Record)


class Overtaken(Refused):
    """Someone else has changed the very columns that an edit would change."""

    def __init__(self, texts: Mapping[str, str]) -> None:
        super().__init__("Someone has changed this since you opened it, and nothing is saved yet.")
        self.texts = texts  # As they are now.


def locations_by_code() -> dict[str, Location]:
    return {location.code: location for location in Location.objects.all()}


def places_of(locations: Mapping[str, Location] | None = None) -> Places:
    locations = locations_by_code() if locations is None else locations
    return Places(location.to_row() for location in locations.values())


@exclusive()
def save(
    record: R,
    cells: Mapping[str, Cell],
    answers: Mapping[str, str] | None = None,
    seen: Mapping[str, str] | None = None,
    geocoder: Geocoder | None = None,
) -> tuple[R, list[str]]:
    """Store a new or changed record, and say what was assumed or affected. Other cells stay.

    `seen` has the record's texts as its editor saw them, to notice what another has changed since.
    """
    table, old = record.table, None
    if not record._state.adding:
        record = _present(record)
        old = record.to_row()
    locations = _locations_for(record, old, cells)
    context = Context(places_of(locations), inquiry=Inquiry(answers or {}), geocoder=geocoder)
    if isinstance(record, Location):
        context.address_book = store.address_book()
        cells = Codes(context, but=old.code if old else "").respelled(cells)
    try:
        row = table.update(old, cells, context)
    except TableError:
        if old and record.why_locked and set(cells) & set(table.binding):
            raise Refused(record.why_locked) from None
        raise
    if old and (why := record.why_not(row)):
        raise Refused(why)
    if old and seen is not None:
        _require_as_seen(
            flat_texts(table, old, context.places), flat_texts(table, row, context.places), seen
        )
    key = table.identify(row)
    if type(record).objects.filter(**{record.identity_field(): key}).exclude(pk=record.pk).exists():
        named = str(row) if table is RATES else key.strip("|")
        raise TableError.of(f"You have {quoted(named)} already.", table.key)
    if faults := list(record.clashes({None: row}, filter(None, [old]))):
        raise TableError(faults)
    found = effects.effects_of(type(record), [effects.Edit(old, row)])
    effects.refuse_if_any(found)
    record.fill(row, locations).save()
    notes = context.notes + effects.carry_out(found)
    work_changed.send(type(record))
    return record, notes


def save_and_look_up(
    record: R,
    cells: Mapping[str, Cell],
    answers: Mapping[str, str],
    seen: Mapping[str, str] | None = None,
) -> tuple[R, list[str]]:
    """As `save`, with the address service, which is asked while no lock is held."""
    try:
        return save(record, cells, answers, seen, geocoder(most_lookups=0))
    except NeedsTime as unknown:
        service = geocoder()
        assert service
        service.find(*unknown.args)
        return save(record, cells, answers, seen, service)


def geocoder(most_lookups: float = float("inf")) -> Geocoder | None:
    url, contact = settings.NOMINATIM_URL, settings.NOMINATIM_CONTACT
    return Geocoder(url, cache, contact, most_lookups) if url else None


def flat_texts(table: Table[Any], row: Any, places: Places) -> dict[str, str]:
    """With each extra field under a name of its own, as in an export."""
    texts = {k: v for k, v in table.texts(row, places).items() if k not in Record.withheld()}
    extras = EXTRAS.entries(texts.pop(EXTRAS.name, ""))
    return texts | {f"{EXTRA_PREFIX}{title}": text for title, text in extras.items()}


def version_of(record: Record) -> str:
    """Changes with any of its columns."""
    texts = record.table.texts(record.to_row(), ends_of(record))
    texts = {name: text for name, text in texts.items() if name not in record.withheld()}
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:32]


def ends_of(record: Record) -> Places:
    ends = (getattr(record, name) for name in record.place_fields())
    return Places(end.to_row() for end in ends if end)


@exclusive()
def delete(record: Record) -> None:
    delete_all(type(record).objects.filter(pk=_present(record).pk))


@exclusive()
def delete_all(records: QuerySet[Any]) -> None:
    """All of them, or none."""
    model = records.model
    if locked := [record.why_locked for record in (model.locked() & records)[:3]]:
        raise Refused(" ".join(locked))
    rows = list(rows_of(records))
    found = effects.effects_of(model, [effects.Edit(row, None) for row in rows])
    effects.refuse_if_any(found)
    try:
        records.delete()
    except (ProtectedError, RestrictedError) as error:
        users = listed({f"{user._meta.verbose_name} {user}" for user in error.args[1]}, most=5)
        what = "Some of these" if rows[1:] else getattr(rows[0], model.table.key)
        raise Refused(
            f"{what} cannot be deleted: {'they are' if rows[1:] else 'it is'} used by {users}."
        ) from error
    effects.carry_out(found)
    work_changed.send(model)


def _locations_for(record: Record, old: Any, cells: Mapping[str, Cell]) -> dict[str, Location]:
    """Those that the record names or may mean. A location itself is compared with all others."""
    if isinstance(record, Location):
        return locations_by_code()
    columns = [column.name for column in record.table.columns if isinstance(column, Place)]
    given = (cell for name in columns for cell in (cells.get(name), getattr(old, name, None)))
    texts = {text for cell in given if (text := as_text(cell).strip())}
    codes = [text for text in texts if "\0" not in text]
    found = {place.code: place for place in Location.objects.filter(code__in=codes)}
    if words := set(map(loosely, texts - found.keys())):
        names = Location.objects.order_by().values_list("code", "name")
        codes = [code for code, name in names if words & {loosely(code), loosely(name)}]
        found |= {place.code: place for place in Location.objects.filter(code__in=codes[:500])}
    return found


def _present(record: R) -> R:
    """The record as it is now: a plan may have been accepted since the page was opened."""
    present = record.with_places().filter(pk=record.pk).first()
    if present is None:
        raise Refused(f"{record} has been deleted.")
    return present


def _require_as_seen(
    present: Mapping[str, str], wanted: Mapping[str, str], seen: Mapping[str, str]
) -> None:
    names = present.keys() | wanted.keys()
    if clashes := {
        name: text
        for name in names
        if (text := present.get(name, "")) not in (seen.get(name, ""), wanted.get(name, ""))
    }:
        raise Overtaken(clashes)
