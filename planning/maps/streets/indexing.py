"""What of an extract is drawn, from which zoom on, and storing it so that a tile finds it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from planning.maps.database import create

from .tiles import MOST_ZOOM, STORED_UP_TO, draw, in_world, tiles_over

SCHEMA = """
CREATE TABLE shapes (id INTEGER PRIMARY KEY, layer, kind, name, shape);
CREATE VIRTUAL TABLE boxes USING rtree (id, left, right, top, bottom, least_zoom, most_zoom);
CREATE TABLE tiles (zoom, x, y, content, PRIMARY KEY (zoom, x, y));
"""
AT_ONCE = 10_000
LEAST_PIXELS = 6  # Across an area, before it is drawn.


class Look(NamedTuple):
    layer: str
    kind: str
    zoom: int


def _roads(kind: str, zoom: int, highways: str) -> dict[tuple[str, str], Look]:
    return {("highway", highway): Look("roads", kind, zoom) for highway in highways.split()}


LINES = {
    **_roads("motorway", 7, "motorway trunk"),
    **_roads("main", 9, "primary"),
    **_roads("main", 10, "secondary"),
    **_roads("main", 12, "motorway_link trunk_link primary_link secondary_link"),
    **_roads("street", 11, "tertiary"),
    **_roads("street", 12, "tertiary_link unclassified residential living_street road"),
    **_roads("lane", 14, "service pedestrian track"),
    ("railway", "rail"): Look("roads", "rail", 12),
    ("waterway", "river"): Look("water", "river", 9),
    ("waterway", "canal"): Look("water", "river", 12),
    ("natural", "coastline"): Look("ground", "coast", 9),
}
AREAS = {
    **dict.fromkeys([("natural", "water"), ("waterway", "riverbank")], Look("water", "lake", 8)),
    **dict.fromkeys(
        [("natural", "wood"), ("landuse", "forest"), ("leisure", "park")],
        Look("cover", "green", 10),
    ),
    **dict.fromkeys(
        [("landuse", "industrial"), ("landuse", "commercial")], Look("cover", "works", 11)
    ),
}
PLACES = {
    kind: Look("places", kind, zoom)
    for kind, zoom in {
        "city": 11,
        "town": 11,
        "village": 11,
        "suburb": 12,
        "quarter": 14,
        "hamlet": 13,
    }.items()
}


class StreetIndex:
    def __init__(self, path: Path) -> None:
        self._database = create(path, SCHEMA)
        self._waiting: list[tuple[Look, str, shapely.Geometry]] = []
        self._count, self._stored_tiles = 0, set[tuple[int, int, int]]()

    def add(self, look: Look, name: str, shape: shapely.Geometry) -> None:
        self._waiting.append((look, name, shape))
        if len(self._waiting) == AT_ONCE:
            self._store()

    def finish(self) -> None:
        """A tile that shows a wide region takes too long to draw while a page waits."""
        self._store()
        for tile in sorted(self._stored_tiles):
            self._database.execute(
                "INSERT INTO tiles VALUES (?, ?, ?, ?)", (*tile, draw(self._database, *tile))
            )
        self._database.commit()
        self._database.close()

    def _store(self) -> None:
        shapes = shapely.transform(
            np.array([shape for *_, shape in self._waiting], object), in_world
        )
        rows = zip(
            self._waiting,
            shapely.to_wkb(shapes),
            shapely.bounds(shapes).tolist(),
            shapely.area(shapes),
            strict=True,
        )
        for (look, name, _), content, (left, top, right, bottom), area in rows:
            visible = np.log2(LEAST_PIXELS / 512 / np.sqrt(area)) if area else 0
            zoom = min(MOST_ZOOM, max(look.zoom, int(np.ceil(visible))))
            self._count += 1
            self._database.execute(
                "INSERT INTO shapes VALUES (?, ?, ?, ?, ?)",
                (self._count, look.layer, look.kind, name, content),
            )
            box = self._count, left, right, top, bottom, zoom, zoom
            self._database.execute("INSERT INTO boxes VALUES (?, ?, ?, ?, ?, ?, ?)", box)
            for each in range(zoom, STORED_UP_TO + 1):
                self._stored_tiles.update(tiles_over(each, left, top, right, bottom))
        self._waiting.clear()
