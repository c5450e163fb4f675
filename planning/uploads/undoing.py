"""Taking an import back, for as long as nothing has used or changed its rows."""

from collections.abc import Sequence
from contextlib import suppress

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.network import editing, effects
from planning.network.effects import Edit
from planning.network.models import Import, Location, Record, Request, RequestEvent
from planning.network.models.record import model_named
from planning.network.stored_rows import StoredRows, stored_places, with_keys
from planning.tables.errors import BadValue

from . import importing, journal


def recent(table_name: str = "") -> QuerySet[Import]:
    found = Import.objects.filter(created_at__gte=timezone.now() - journal.LIFETIME).defer("rows")
    return found.filter(table_name=table_name) if table_name else found


@exclusive()
def undo(entry: Import, by: User | None) -> None:
    """Its new rows go, and those that it changed are as they were."""
    entry.refresh_from_db()
    if entry.undone_at:
        raise Refused(f"The import of {entry} is undone already.")
    model = model_named(entry.table_name)
    try:
        edits, places = journal.edits_of(entry, model.table, stored_places())
        _take_back(model, edits)
    except (BadValue, Refused) as error:
        raise Refused(f"The import of {entry} cannot be undone. {error}") from error
    for edit in places:
        with suppress(Refused), exclusive():  # A location that has found another use stays.
            _take_back(Location, [edit])
    entry.undone_at, entry.rows = timezone.now(), b""
    entry.save()
    audit(by, f"Undid the upload of {model._meta.verbose_name_plural} from {entry}.")


def _take_back(model: type[Record], edits: Sequence[Edit]) -> None:
    identify = model.table.identify
    stored = StoredRows(model).rows([identify(edit.new) for edit in edits])
    # A row that it added and that someone has deleted since is as it should be.
    reverse = [Edit(e.new, e.old) for e in edits if e.old or identify(e.new) in stored]
    if changed := [identify(e.old) for e in reverse if stored.get(identify(e.old)) != e.old]:
        raise Refused(f"These have been changed since: {listed(changed)}.")
    restored = [edit for edit in reverse if edit.new]
    added = [identify(edit.old) for edit in reverse if not edit.new]
    _require_unused(model, added, restored)
    importing.require_as_stored(model, restored)
    found = effects.effects_of(model, restored)
    effects.refuse_if_any(found)
    importing.write(model, restored, found)
    for part in with_keys(model, added):
        editing.delete_all(part)


def _require_unused(model: type[Record], added: Sequence[str], restored: Sequence[Edit]) -> None:
    if model is not Request:
        return
    used: set[str] = set()
    for part in with_keys(model, added):
        events = RequestEvent.objects.filter(request__in=part)
        used.update(events.values_list("request__reference", flat=True))
    earlier = {edit.new.reference: edit.new for edit in restored}
    for part in with_keys(model, earlier):
        held = (Request.locked() & part).select_related(*model.place_fields())
        used.update(str(request) for request in held if request.why_not(earlier[str(request)]))
    if used:
        raise Refused(f"These have been planned or reported on: {listed(used)}.")
