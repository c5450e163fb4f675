from calendar import day_abbr
from collections.abc import Iterator
from datetime import datetime

from planning.formats import moment, number
from planning.network.models import Record
from planning.tables.columns import (
    Choice,
    Context,
    Extras,
    Flag,
    Moment,
    Number,
    Place,
    Tags,
    Weekdays,
)
from planning.tables.export import as_text
from planning.tables.places import Places


def details(record: Record) -> Iterator[tuple[str, str]]:
    """The label and readable value of each column that is filled in."""
    for column in (c for c in record.table.columns if c.name not in record.withheld()):
        value = getattr(record, column.name)
        if value in (None, "", []) or (column.descriptive and not value):
            continue
        match column:
            case Place():
                yield (
                    column.label,
                    ", ".join(filter(None, [f"{value.label} ({value.code})", str(value.address)])),
                )
            case Extras():
                yield from sorted(value.items())
            case Flag() if column.descriptive:
                continue  # Its page says so in words.
            case Weekdays():
                yield column.label, " ".join(day_abbr[int(day) - 1] for day in value)
            case Choice():
                yield column.label, value.replace("_", " ")
            case Moment() if isinstance(value, datetime):
                yield column.label, moment(value, getattr(record, column.local_to).zone)
            case Number():
                yield column.label, number(value, column.decimals)
            case Tags():
                yield column.label, ", ".join(value)
            case _:
                yield column.label, as_text(column.write(value, Context(Places())))
