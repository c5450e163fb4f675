from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse

from planning.carriers.downloads import download
from planning.network.bulk import rows_of
from planning.network.editing import places_of
from planning.network.models import Account, Record, Request
from planning.tables.places import Places
from planning.tables.reading.headers import EXTRA_PREFIX
from planning.tables.requests import FIGURES, PROGRESS
from planning.tables.table import EXTRAS, Table
from planning.tables.times import to_clock


def export(model: type[Record], records: QuerySet[Any], extension: str) -> HttpResponse:
    """A file that uploads again unchanged."""
    table, places = model.table, places_of()
    rows, hidden = list(rows_of(records)), (EXTRAS.name, *model.withheld())
    header = [name for name in (*table.header, *table.outputs) if name not in hidden]
    grid = [list(table.cells(row, places, without=hidden).values()) for row in rows]
    if model is Request:
        progress, names = _progress(records, places), header[-len(set(table.outputs) - {*hidden}) :]
        grid = [[*cells, *map(progress.get(cells[0], {}).get, names)] for cells in grid]
    extras = [dict(getattr(row, EXTRAS.name, ())) for row in rows]
    titles = sorted(set().union(*extras))
    grid = [cells + list(map(own.get, titles)) for cells, own in zip(grid, extras, strict=True)]
    header += (EXTRA_PREFIX + title for title in titles)
    return download(table.name, extension, {table.name: [header, *grid]})


def _header(table: Table[Any]) -> list[str]:
    return [name for name in table.header if name != EXTRAS.name]


def _progress(requests: QuerySet[Request], places: Places) -> dict[str, dict[str, object]]:
    """By reference, with each time local to its place as the others are."""

    def local(instant: datetime | None, code: str) -> datetime | None:
        return instant and to_clock(instant.replace(microsecond=0), places[code].zone)

    sums = (f"account__{name}" for name in ("price_cents", "cost_cents", "co2e_grams"))
    found = requests.values_list("reference", "origin__code", "destination__code", *PROGRESS, *sums)
    outputs = {}
    for reference, origin, destination, status, picked_up, delivered, *figures in found:
        progress = status, local(picked_up, origin), local(delivered, destination)
        outputs[reference] = dict(zip(PROGRESS, progress, strict=True))
        if figures != [None] * len(figures):
            own = Account(price_cents=figures[0], cost_cents=figures[1], co2e_grams=figures[2])
            outputs[reference] |= {name: getattr(own, name) for name in FIGURES}
    return outputs


def template(model: type[Record], extension: str) -> HttpResponse:
    table = model.table
    return download(
        f"{table.name}-template", extension, {table.name: [_header(table), *table.examples]}
    )
