"""Importing many rows: all of them or none. A row whose key is known updates that record."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.cache import cache
from django.core.files.uploadedfile import UploadedFile

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.tables.columns import Context
from planning.tables.errors import Fault, TableError
from planning.tables.geocoding import Geocoder
from planning.tables.places import Places
from planning.tables.reading.files import Reading, read_file
from planning.tables.reading.limits import MAX_BYTES
from planning.tables.reading.rows import Cells, clean_rows

from . import bulk, effects, retiming
from .models import Location, Record, Service
from .signals import work_changed


@dataclass(frozen=True, slots=True)
class Preview:
    """What importing would do, unless the reading has faults."""

    model: type[Record]
    reading: Reading[Any]
    places: Places
    new: dict[int, Any]  # By row number.
    changed: dict[int, Any]
    names_requests: bool = True  # The operator, who may upload for a carrier, is told only counts.

    @property
    def edits(self) -> Iterator[effects.Edit]:
        rows = self.new | self.changed
        return (effects.Edit(self.reading.before.get(at), row) for at, row in rows.items())

    @property
    def unchanged(self) -> int:
        return len(self.reading.rows) - len(self.new) - len(self.changed)

    @property
    def summary(self) -> str:
        return f"{len(self.new):,} new, {len(self.changed):,} changed, {self.unchanged:,} unchanged"


@dataclass(frozen=True, slots=True)
class StoredRows:
    model: type[Record]

    def rows(self, keys: Collection[str]) -> dict[str, Any]:
        found = (
            self.model.objects.filter(**among).order_by() for among in _among(self.model, keys)
        )
        return {self.model.table.identify(row): row for part in found for row in bulk.rows_of(part)}

    def numeric_keys(self) -> Iterable[str]:
        key = self.model.table.key
        numeric = self.model.objects.filter(**{f"{key}__regex": r"^(0[0-9]+|[0-9]+[.]0)$"})
        return numeric.order_by().values_list(key, flat=True)


def content_of(file: UploadedFile) -> bytes:
    return file.read(MAX_BYTES + 1)  # One more, for the reader to refuse.


def preview(
    model: type[Record],
    content: bytes,
    answers: Mapping[str, str] | None = None,
    most_lookups: float = float("inf"),
    on_progress: Callable[[float], None] = lambda fraction: None,
    names_requests: bool = True,
) -> Preview:
    """Raises NeedsTime if more than `most_lookups` addresses would have to be asked for."""
    places, geocoder = _places(), None
    if settings.NOMINATIM_URL:
        geocoder = Geocoder(settings.NOMINATIM_URL, cache, settings.NOMINATIM_CONTACT, most_lookups)
    reading = read_file(
        model.table,
        content,
        places,
        answers,
        stored=StoredRows(model),
        geocoder=geocoder,
        on_progress=on_progress,
    )
    if model is Service:
        retiming.match(reading, places, (answers or {}).get(retiming.QUESTION))
    return _compared(model, reading, places, names_requests)


def preview_cells(model: type[Record], lines: Sequence[Cells]) -> Preview:
    """For cells under our own names and in our own forms. Rows count from 1."""
    context = Context(_places())
    cleaned = clean_rows(model.table, enumerate(lines, 1), context, StoredRows(model))
    reading = Reading(cleaned.rows, cleaned.before, cleaned.faults, context.notes)
    if model is Service:
        retiming.refuse_doubles(reading, context.places)
    return _compared(model, reading, context.places)


def import_file(
    model: type[Record],
    name: str,
    content: bytes,
    by: User | None,
    answers: Mapping[str, str] | None = None,
) -> Preview:
    return store(preview(model, content, answers), name, by)


@exclusive()
def store(result: Preview, name: str, by: User | None) -> Preview:
    """The reading took no lock, so whatever it relied on is looked at again."""
    model, reading = result.model, result.reading.checked()
    rows = result.new | result.changed
    if faults := list(_locked(model, rows)):
        raise TableError(faults)
    present, added = _location_ids(), {place.code for place in reading.new_places}
    if added & present.keys() or result.places.by_code.keys() - added - present.keys():
        raise Refused("Your locations have changed meanwhile. Try again.")
    found = effects.effects_of(model, _as_stored(result))
    if faults := list(_refusals(found, result.names_requests)):
        raise TableError(faults)
    bulk.store(Location, reading.new_places, {})
    if model is Service:
        retiming.rekey(result.edits)
    bulk.store(model, rows.values(), _location_ids())
    effects.carry_out(found)
    work_changed.send(model)
    places = f", and {len(added):,} new locations" if added else ""
    audit(by, f"Uploaded {model.table.name} from {name}: {result.summary}{places}.")
    return result


def _compared(
    model: type[Record], reading: Reading[Any], places: Places, names_requests: bool = True
) -> Preview:
    new = {at: row for at, row in reading.rows.items() if at not in reading.before}
    changed = {at: row for at, row in reading.rows.items() if reading.before.get(at, row) != row}
    reading.faults += _locked(model, changed)
    if not reading.rows and not reading.faults:
        reading.faults.append(Fault("The file has a header but no rows."))
    result = Preview(model, reading, places, new, changed, names_requests)
    found = effects.effects_of(model, result.edits)
    reading.faults += _refusals(found, names_requests)
    shown = [effect for effect in found if effect.text and not effect.is_refused]
    reading.notes = [effect.message(names_requests) for effect in shown] + reading.notes
    return result


def _refusals(found: Iterable[effects.Effect], names_requests: bool) -> Iterator[Fault]:
    return (Fault(effect.message(names_requests)) for effect in found if effect.is_refused)


def _as_stored(result: Preview) -> Iterator[effects.Edit]:
    """Against the rows as they are now, which someone may have changed since the reading."""
    identify, edits = result.model.table.identify, list(result.edits)
    stored = StoredRows(result.model).rows([identify(edit.old or edit.new) for edit in edits])
    for edit in edits:
        yield replace(edit, old=stored.get(identify(edit.old or edit.new)))


def _locked(model: type[Record], rows: Mapping[int, Any]) -> Iterator[Fault]:
    if model.locked().exists():
        numbers = {model.table.identify(row): number for number, row in rows.items()}
        for among in _among(model, numbers):
            for record in model.locked().filter(**among):
                yield Fault(record.why_locked, model.table.key, numbers[str(record)])


def _among(model: type[Record], keys: Collection[str]) -> Iterator[dict[str, list[str]]]:
    listed = list(keys)
    for first in range(0, len(listed), bulk.BATCH):
        yield {f"{model.identity_field()}__in": listed[first : first + bulk.BATCH]}


def _places() -> Places:
    return Places(bulk.rows_of(Location.objects.all()))


def _location_ids() -> dict[str, Any]:
    return dict(Location.objects.values_list("code", "pk"))
