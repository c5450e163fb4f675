"""Importing a file: all of its rows or none. A row whose key is known updates that record."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.tables.errors import Fault, TableError
from planning.tables.places import Places
from planning.tables.sheet import MAX_BYTES, read_sheet

from .models import Record, Upload
from .records import locations_by_code, places_of
from .signals import work_changed

UPLOAD_LIFETIME = timedelta(days=1)
Defaults = dict[str, str] | None


@dataclass(frozen=True, slots=True)
class Preview:
    new: list[Any]
    changed: list[Any]
    unchanged: int
    notes: list[str]
    places: Places

    @property
    def summary(self) -> str:
        return f"{len(self.new):,} new, {len(self.changed):,} changed, {self.unchanged:,} unchanged"


def content_of(file: UploadedFile) -> bytes:
    return file.read(MAX_BYTES + 1)  # One more, for the reader to refuse.


def keep_for_preview(model: type[Record], file: UploadedFile, defaults: Defaults) -> Upload:
    Upload.objects.filter(created_at__lt=timezone.now() - UPLOAD_LIFETIME).delete()
    return Upload.objects.create(
        table_name=model.table.name,
        file_name=file.name or "",
        content=content_of(file),
        defaults=defaults,
    )


def preview(model: type[Record], content: bytes, defaults: Defaults = None) -> Preview:
    """What importing would do, or TableError with every fault."""
    table, places = model.table, places_of()
    records = {getattr(record, model.identity_field()): record for record in model.with_places()}
    known = {key: record.to_row() for key, record in records.items()}
    reading = table.read(read_sheet(content), places, known, defaults)
    if not reading.rows:
        raise TableError.of("The file has a header but no rows.")
    new, changed, faults = [], [], []
    for number, row in reading.rows.items():
        key = table.identify(row)
        if key not in known:
            new.append(row)
        elif row != known[key]:
            changed.append(row)
            if records[key].why_locked:
                faults.append(Fault(records[key].why_locked, table.key, number))
    if faults:
        raise TableError(faults)
    return Preview(new, changed, len(reading.rows) - len(new) - len(changed), reading.notes, places)


@exclusive()
def import_file(
    model: type[Record], name: str, content: bytes, by: User | None, defaults: Defaults = None
) -> Preview:
    result, locations, carrier = (
        preview(model, content, defaults),
        locations_by_code(),
        current_carrier(),
    )
    model.objects.bulk_create(
        [model(carrier=carrier).fill(row, locations) for row in result.new + result.changed],
        batch_size=1000,
        update_conflicts=True,
        unique_fields=["carrier", model.identity_field()],
        update_fields=model.data_fields(),
    )
    work_changed.send(model)
    audit(by, f"Uploaded {model.table.name} from {name}: {result.summary}.")
    return result
