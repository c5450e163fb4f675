from collections.abc import Iterable

from django.http import HttpResponse

from planning.carriers.downloads import download

from .models import Record
from .records import places_of


def export(model: type[Record], records: Iterable[Record], extension: str) -> HttpResponse:
    """A file that uploads again unchanged."""
    table, places = model.table, places_of()
    rows = [list(table.cells(record.to_row(), places).values()) for record in records]
    return download(table.name, extension, {table.name: [table.header, *rows]})


def template(model: type[Record], extension: str) -> HttpResponse:
    table = model.table
    return download(
        f"{table.name}-template", extension, {table.name: [table.header, *table.examples]}
    )
