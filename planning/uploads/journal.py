"""What each import stored and what that replaced, kept so that it can be undone."""

import zlib
from collections.abc import Sequence
from datetime import timedelta
from operator import attrgetter
from typing import Any

import msgspec
from django.contrib.auth.models import User

from planning.network.effects import Edit
from planning.network.models import Import, Location, Record
from planning.tables.columns import Context
from planning.tables.export import guard
from planning.tables.places import Places
from planning.tables.table import EXTRAS, Table

LIFETIME = timedelta(days=30)


def enter(
    model: type[Record],
    name: str,
    digest: str,
    by: User | None,
    edits: Sequence[Edit],
    places: Sequence[Edit],
) -> Import | None:
    if not edits and not places:
        return None
    rows = {"rows": _packed(model.table, edits), "places": _packed(Location.table, places)}
    new = sum(edit.old is None for edit in edits)
    return Import.objects.create(
        table_name=model.table.name,
        file_name=name[:255],
        uploader=by.username if by else "",
        digest=digest,
        new=new,
        changed=len(edits) - new,
        rows=zlib.compress(msgspec.json.encode(rows), 1),
    )


def edits_of(entry: Import, table: Table[Any], places: Places) -> tuple[list[Edit], list[Edit]]:
    """Of its own table, and of the locations. Raises BadValue if a place of theirs is gone."""
    rows = msgspec.json.decode(zlib.decompress(entry.rows))
    return _unpacked(table, rows["rows"], places), _unpacked(Location.table, rows["places"], places)


def _packed(table: Table[Any], edits: Sequence[Edit]) -> dict[str, Any]:
    """With the header, so that it can be read when the table has gained columns."""
    values = attrgetter(*table.header)
    pairs = [(edit.old and values(edit.old), values(edit.new)) for edit in edits]
    return {"header": table.header, "edits": pairs}


def _unpacked(table: Table[Any], packed: dict[str, Any], places: Places) -> list[Edit]:
    context = Context(places)

    def row(values: list[Any] | None) -> Any:
        if values is None:
            return None
        named = dict(zip(packed["header"], values, strict=True))
        named[EXTRAS.name] = dict(named.get(EXTRAS.name, ()))
        return table.row_type(**_read(table, table.cells_of_json(named), context))

    return [Edit(row(old), row(new)) for old, new in packed["edits"]]


def _read(table: Table[Any], cells: dict[str, Any], context: Context) -> dict[str, Any]:
    """Without the table's rules, which would fill in anew what was stored."""
    context.values = {}
    for name, cell in cells.items():
        if cell not in (None, ""):
            text = guard(cell) if isinstance(cell, str) and cell.startswith("'") else cell
            context.values[name] = table.by_name[name].read(text, context)
    return context.values
