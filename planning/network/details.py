from collections.abc import Iterator
from datetime import datetime

from planning.carriers.templatetags.pages import moment, number
from planning.tables.columns import Context, Moment, Number, Place, Tags
from planning.tables.export import as_text
from planning.tables.places import Places

from .models import Record


def details(record: Record) -> Iterator[tuple[str, str]]:
    """The label and readable value of each column that is filled in."""
    for column in record.table.columns:
        value = getattr(record, column.name)
        if value in (None, "", []):
            continue
        match column:
            case Place():
                yield column.label, f"{value.label} ({value.code})"
            case Moment() if isinstance(value, datetime):
                yield column.label, moment(value, getattr(record, column.local_to).zone)
            case Number():
                yield column.label, number(value, column.decimals)
            case Tags():
                yield column.label, ", ".join(value)
            case _:
                yield column.label, as_text(column.write(value, Context(Places())))
