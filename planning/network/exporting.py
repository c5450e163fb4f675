from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse

from planning.carriers.downloads import download

from .bulk import rows_of
from .models import Record
from .records import places_of


def export(model: type[Record], records: QuerySet[Any], extension: str) -> HttpResponse:
    """A file that uploads again unchanged."""
    table, places = model.table, places_of()
    rows = [list(table.cells(row, places).values()) for row in rows_of(records)]
    return download(table.name, extension, {table.name: [table.header, *rows]})


def template(model: type[Record], extension: str) -> HttpResponse:
    table = model.table
    return download(
        f"{table.name}-template", extension, {table.name: [table.header, *table.examples]}
    )
