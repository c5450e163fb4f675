from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse

from planning.carriers.downloads import download
from planning.tables.places import Places
from planning.tables.reading.headers import EXTRA_PREFIX
from planning.tables.requests import REQUESTS
from planning.tables.table import EXTRAS, Table
from planning.tables.times import to_clock

from .bulk import rows_of
from .models import Record, Request
from .records import places_of


def export(model: type[Record], records: QuerySet[Any], extension: str) -> HttpResponse:
    """A file that uploads again unchanged."""
    table, places = model.table, places_of()
    rows, header = list(rows_of(records)), _header(table)
    grid = [list(table.cells(row, places, without=[EXTRAS.name]).values()) for row in rows]
    if model is Request:
        progress = _progress(records, places)
        grid = [cells + progress.get(cells[0], [None] * len(table.outputs)) for cells in grid]
    extras = [dict(getattr(row, EXTRAS.name, ())) for row in rows]
    titles = sorted(set().union(*extras))
    grid = [cells + list(map(own.get, titles)) for cells, own in zip(grid, extras, strict=True)]
    header += [*table.outputs, *(EXTRA_PREFIX + title for title in titles)]
    return download(table.name, extension, {table.name: [header, *grid]})


def _header(table: Table[Any]) -> list[str]:
    return [name for name in table.header if name != EXTRAS.name]


def _progress(requests: QuerySet[Request], places: Places) -> dict[str, list[object]]:
    """By reference, with each time local to its place as the others are."""

    def local(instant: datetime | None, code: str) -> datetime | None:
        return instant and to_clock(instant.replace(microsecond=0), places[code].zone)

    found = requests.values_list(
        "reference", "origin__code", "destination__code", *REQUESTS.outputs
    )
    return {
        reference: [status, local(picked_up, origin), local(delivered, destination)]
        for reference, origin, destination, status, picked_up, delivered in found
    }


def template(model: type[Record], extension: str) -> HttpResponse:
    table = model.table
    return download(
        f"{table.name}-template", extension, {table.name: [_header(table), *table.examples]}
    )
