"""Importing many rows: all of them or none. A row whose key is known updates that record."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec
from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_style, exclusive
from planning.carriers.services import audit
from planning.formats import moment
from planning.maps.store import address_book
from planning.network import bulk, effects
from planning.network.editing import geocoder
from planning.network.models import Import, Location, Record, Service
from planning.network.signals import work_changed
from planning.network.stored_rows import StoredRows, location_ids, stored_places, with_keys
from planning.tables.columns import Context
from planning.tables.errors import Fault, Question, TableError
from planning.tables.inquiry import Inquiry
from planning.tables.places import Places
from planning.tables.reading.files import Reading, read_file
from planning.tables.reading.grids import in_the_file
from planning.tables.reading.leftovers import Leftovers, set_aside_faulty
from planning.tables.reading.limits import MAX_BYTES
from planning.tables.reading.rows import Cells, clean_rows

from . import journal, retiming

LOCKED = "The carrier's accepted work forbids this change."


@dataclass(frozen=True, slots=True)
class Preview:
    """What importing would do, unless the reading has faults."""

    model: type[Record]
    reading: Reading[Any]
    places: Places
    new: dict[int, Any]  # By row number.
    changed: dict[int, Any]
    names_requests: bool = True  # The operator, who may upload for a carrier, is told only counts.
    leftovers: Leftovers = field(default_factory=Leftovers)
    digest: str = ""  # Of the file.
    entry: Import | None = None  # Once it is stored.

    @property
    def edits(self) -> Iterator[effects.Edit]:
        rows = self.new | self.changed
        return (effects.Edit(self.reading.before.get(at), row) for at, row in rows.items())

    @property
    def unchanged(self) -> int:
        return len(self.reading.rows) - len(self.new) - len(self.changed)

    @property
    def summary(self) -> str:
        left_out = f", {self.leftovers.count:,} left out" * bool(self.leftovers.count)
        counts = (
            f"{len(self.new):,} new, {len(self.changed):,} changed, {self.unchanged:,} unchanged"
        )
        return counts + left_out

    @property
    def basis(self) -> str:
        """Changes with any stored row that the file names."""
        return hashlib.sha256(msgspec.json.encode(self.reading.before)).hexdigest()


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
    places, answers, digest = stored_places(), answers or {}, hashlib.sha256(content).hexdigest()
    reading = read_file(
        model.table,
        content,
        places,
        answers,
        stored=StoredRows(model),
        geocoder=geocoder(most_lookups),
        address_book=address_book(),
        style=current_style(),
        on_progress=on_progress,
    )
    if model is Service:
        retiming.match(reading, places, answers.get(retiming.QUESTION), names_requests)
    if reading.is_numbered:
        _ask_if_repeated(reading, digest, answers)
    reading.faults += _locked(model, _changed(reading), names_requests)
    reading.faults += _clashes(model, reading, names_requests)
    leftovers = set_aside_faulty(model.table, reading, answers)
    reading.faults = in_the_file(reading.faults, reading.origins)
    return replace(
        _compared(model, reading, places, names_requests), leftovers=leftovers, digest=digest
    )


def preview_cells(
    model: type[Record], lines: Sequence[Cells], answers: Mapping[str, str] | None = None
) -> Preview:
    """For cells under our own names and in our own forms. Rows count from 1."""
    context = Context(stored_places(), inquiry=Inquiry(answers or {}), address_book=address_book())
    cleaned = clean_rows(model.table, enumerate(lines, 1), context, StoredRows(model))
    reading = Reading(cleaned.rows, cleaned.before, cleaned.faults, context.notes)
    if model is Service:
        retiming.refuse_doubles(reading, context.places)
    reading.faults += [*_locked(model, _changed(reading)), *model.clashes(reading.rows)]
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
    if faults := list(_locked(model, result.changed, result.names_requests)):
        raise TableError(faults)
    if faults := list(_clashes(model, reading, result.names_requests)):
        raise TableError(in_the_file(faults, reading.origins))
    edits, completed = (
        list(result.edits),
        [effects.Edit(old, result.places[code]) for code, old in reading.completed.items()],
    )
    require_as_stored(model, edits)
    require_as_stored(Location, completed)
    present, added = location_ids(), {place.code for place in reading.new_places}
    if added & present.keys() or result.places.by_code.keys() - added - present.keys():
        raise Refused("Your locations have changed meanwhile. Try again.")
    found = effects.effects_of(model, edits)
    if faults := list(_refusals(found, result.names_requests)):
        raise TableError(faults)
    places = [*(effects.Edit(None, place) for place in reading.new_places), *completed]
    bulk.store(Location, [edit.new for edit in places], {})
    write(model, edits, found)
    more = f", and {len(added):,} new locations" if added else ""
    audit(by, f"Uploaded {model._meta.verbose_name_plural} from {name}: {result.summary}{more}.")
    return replace(result, entry=journal.enter(model, name, result.digest, by, edits, places))


def write(
    model: type[Record], edits: Sequence[effects.Edit], found: Sequence[effects.Effect]
) -> None:
    if model is Service:
        retiming.rekey(edits)
    bulk.store(model, [edit.new for edit in edits], location_ids())
    effects.carry_out(found)
    work_changed.send(model)


def require_as_stored(model: type[Record], edits: Sequence[effects.Edit]) -> None:
    """Refuses to overwrite what someone has stored since each edit's old row was read."""
    identify = model.table.identify
    expected = {identify(edit.new): None for edit in edits if edit.new}
    expected |= {identify(edit.old): edit.old for edit in edits if edit.old}
    stored = StoredRows(model).rows(expected)
    if changed := [key for key, row in expected.items() if stored.get(key) != row]:
        raise Refused(
            f"These {model._meta.verbose_name_plural} have changed meanwhile: "
            f"{listed(changed)}. Try again."
        )


def _ask_if_repeated(reading: Reading[Any], digest: str, answers: Mapping[str, str]) -> None:
    """Rows that we number cannot be recognised, so the same file would add them twice."""
    if earlier := Import.objects.filter(digest=digest, undone_at=None).defer("rows").first():
        text = f"This very file was imported on {moment(earlier.created_at)}. Add its rows again?"
        inquiry = Inquiry(answers)
        inquiry.ask(Question("again", text, {"yes": "Add them again"}))
        reading.questions += inquiry.asked.values()
        reading.faults += inquiry.faults


def _changed(reading: Reading[Any]) -> dict[int, Any]:
    return {at: row for at, row in reading.rows.items() if reading.before.get(at, row) != row}


def _compared(
    model: type[Record], reading: Reading[Any], places: Places, names_requests: bool = True
) -> Preview:
    new = {at: row for at, row in reading.rows.items() if at not in reading.before}
    if not reading.rows and not reading.faults:
        reading.faults.append(Fault("The file has a header but no rows."))
    result = Preview(model, reading, places, new, _changed(reading), names_requests)
    found = effects.effects_of(model, result.edits)
    reading.faults += _refusals(found, names_requests)
    shown = [effect for effect in found if effect.text and not effect.is_refused]
    reading.notes = [effect.message(names_requests) for effect in shown] + reading.notes
    return result


def _clashes(model: type[Record], reading: Reading[Any], says_why: bool) -> Iterator[Fault]:
    for fault in model.clashes(reading.rows):
        yield fault if says_why else replace(fault, message="It overlaps another row.")


def _refusals(found: Iterable[effects.Effect], names_requests: bool) -> Iterator[Fault]:
    return (Fault(effect.message(names_requests)) for effect in found if effect.is_refused)


def _locked(model: type[Record], rows: Mapping[int, Any], says_why: bool = True) -> Iterator[Fault]:
    numbers = {model.table.identify(row): number for number, row in rows.items()}
    for part in with_keys(model, numbers):
        for record in (model.locked() & part).select_related(*model.place_fields()).order_by():
            if why := record.why_not(rows[numbers[str(record)]]):
                yield Fault(why if says_why else LOCKED, model.table.key, numbers[str(record)])
