"""Märchenau, the courier's made-up town, as a map that Groupage prepares like any other."""

import math
from collections.abc import Iterable
from itertools import count, product
from pathlib import Path
from tempfile import TemporaryDirectory

from planning.maps.preparing import prepare
from planning.maps.store import MADE_UP, Store

NAME, POSTCODE = "Märchenau", "00001"
CENTRE = 52.83, 9.82  # On a heath, where no real town is in the way.
COLUMNS, ROWS, RIVER = 19, 13, 5.5
ACROSS = (
    *("Gänse", "Frosch", "Raben", "Wolfs", "Esel", "Hasen", "Igel", "Fuchs", "Bären"),
    *("Schwanen", "Katzen", "Hahnen", "Ziegen"),
)
ALONG = (
    *("Spindel", "Brunnen", "Apfel", "Spiegel", "Kronen", "Turm", "Mühlen", "Rosen", "Erbsen"),
    *("Bohnen", "Stroh", "Gold", "Silber", "Glas", "Stiefel", "Zwergen", "Riesen", "Stern"),
    "Taler",
)
MAIN_ROWS, BRIDGES = (0, 3, 8, 12), (0, 4, 9, 14, 18)
Point = tuple[float, float]


def position(column: float, row: float) -> Point:
    """The grid is bent a little, as streets are."""
    east = (column - COLUMNS / 2 + 0.45 * math.sin(row / 2.1)) * 0.009
    north = (row - ROWS / 2 + 0.55 * math.sin(column / 2.6)) * 0.0048
    return round(CENTRE[0] + north, 6), round(CENTRE[1] + east, 6)


def door(column: int, row: int) -> tuple[str, Point]:
    return f"{ACROSS[row]}straße {2 * column + 1}", position(column + 0.5, row + 0.03)


def add_to(store: Store) -> None:
    if not store.current():
        with TemporaryDirectory() as folder:
            _write(file := Path(folder, MADE_UP))
            store.use(prepare(store, file))


def _write(path: Path) -> None:
    import osmium
    from osmium.osm.mutable import Node, Way

    nodes: dict[Point, Node] = {}
    ways: list[Way] = []
    ids = count(1)

    def node(at: Point, tags: dict[str, str] | None = None) -> int:
        return nodes.setdefault(at, Node(id=next(ids), location=at[::-1], tags=tags or {})).id or 0

    def way(points: Iterable[Point], **tags: str) -> None:
        ways.append(Way(id=len(ways) + 1, nodes=[node(position(*p)) for p in points], tags=tags))

    def area(west: float, south: float, east: float, north: float, **tags: str) -> None:
        way([(west, south), (east, south), (east, north), (west, north), (west, south)], **tags)

    for row, name in enumerate(ACROSS):
        kind = "secondary" if row in MAIN_ROWS else "residential"
        way(
            ((half / 2, row) for half in range(2 * COLUMNS - 1)), highway=kind, name=f"{name}straße"
        )
    for column, name in enumerate(ALONG):
        banks = range(math.ceil(RIVER)), range(math.ceil(RIVER), ROWS)
        for rows in (range(ROWS),) if column in BRIDGES else banks:
            kind = "secondary" if column in BRIDGES else "residential"
            way(((column, row) for row in rows), highway=kind, name=f"{name}weg")
    way(((half / 2 + 0.25, RIVER) for half in range(-6, 2 * COLUMNS + 4)), waterway="river")
    area(6.1, 8.1, 7.9, 9.9, leisure="park")
    area(14.1, 1.1, 16.9, 2.9, landuse="forest")
    area(0.1, 0.1, 3.9, 2.9, landuse="industrial")
    area(11.2, 10.2, 11.8, 10.8, natural="water")
    for column, row in product(range(COLUMNS - 1), range(ROWS)):
        address, at = door(column, row)
        parts = dict(zip(("street", "housenumber"), address.split(), strict=True))
        parts |= {"city": NAME, "postcode": POSTCODE}
        node(at, {f"addr:{key}": text for key, text in parts.items()})
    node(position(9.5, 6.5), {"place": "town", "name": NAME})
    with osmium.SimpleWriter(path) as writer:
        for each in sorted(nodes.values(), key=lambda each: each.id or 0):
            writer.add_node(each)
        for one in ways:
            writer.add_way(one)
