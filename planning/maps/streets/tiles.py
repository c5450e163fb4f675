"""A tile of the street map. Shapes are stored in a square world of side 1, with y downwards."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import Any

import mapbox_vector_tile
import numpy as np
import shapely
from numpy.typing import NDArray

from planning.maps.database import open_to_read

LEAST_ZOOM, STORED_UP_TO, NAMED_FROM, MOST_ZOOM = 7, 12, 13, 14
EXTENT, MARGIN = 4096, 64
SQUARE = -MARGIN, -MARGIN, EXTENT + MARGIN, EXTENT + MARGIN
LAND_FROM = 9  # The zoom from which the world's outlines are too rough.
QUERY = """
SELECT layer, kind, name, shape FROM boxes JOIN shapes USING (id)
WHERE right >= ? AND bottom >= ? AND left <= ? AND top <= ? AND least_zoom <= ?
"""


def in_world(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    north = np.radians(degrees[:, 1].clip(-85, 85))
    return np.column_stack(
        [degrees[:, 0] / 360 + 0.5, 0.5 - np.arcsinh(np.tan(north)) / (2 * np.pi)]
    )


def tiles_over(
    zoom: int, left: float, top: float, right: float, bottom: float
) -> Iterator[tuple[int, int, int]]:
    columns, rows = (
        range(int(a * 2**zoom), int(b * 2**zoom) + 1) for a, b in ((left, right), (top, bottom))
    )
    return product([zoom], columns, rows)


def tile(path: Path, zoom: int, x: int, y: int) -> bytes:
    if not (LEAST_ZOOM <= zoom <= MOST_ZOOM and max(x, y) < 2**zoom):
        return b""
    with closing(open_to_read(path)) as database:
        if zoom > STORED_UP_TO:
            return draw(database, zoom, x, y)
        query = "SELECT content FROM tiles WHERE zoom = ? AND x = ? AND y = ?"
        return next((content for (content,) in database.execute(query, (zoom, x, y))), b"")


def draw(database: sqlite3.Connection, zoom: int, x: int, y: int) -> bytes:
    """Lines of one kind and name become one feature, which is quicker to encode and to label."""
    corners = ((np.reshape(SQUARE, (2, 2)) / EXTENT + (x, y)) / 2**zoom).ravel().tolist()
    if not (rows := database.execute(QUERY, (*corners, zoom)).fetchall()):
        return b""
    shapes = shapely.from_wkb([row[3] for row in rows])
    shapes = shapely.transform(shapes, lambda at: (at * 2**zoom - (x, y)) * EXTENT)
    shapes = shapely.clip_by_rect(shapes, *SQUARE)
    groups = defaultdict(list)
    for (layer, kind, name, _), shape in zip(rows, shapes, strict=True):
        is_named = layer == "places" or (layer == "roads" and zoom >= NAMED_FROM)
        groups[layer, kind, name * is_named].append(shape)
    coast = groups.pop(("ground", "coast", ""), [])
    if zoom >= LAND_FROM:
        groups |= _ground(coast, has_roads=any(layer == "roads" for layer, *_ in groups))
    layers: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for (layer, kind, name), own in groups.items():
        properties = {"kind": kind} | ({"name": name} if name else {})
        for shape in _joined(own, tolerance=1 if zoom == MOST_ZOOM else 5):
            layers[layer].append({"geometry": shape, "properties": properties})
    content: bytes = mapbox_vector_tile.encode(
        [{"name": name, "features": features} for name, features in layers.items()],
        default_options={"y_coord_down": True, "extents": EXTENT, "check_winding_order": False},
    )
    return content


def _joined(shapes: list[Any], tolerance: float) -> list[Any]:
    parts = shapely.get_parts(shapes)
    kinds = shapely.get_dimensions(parts)
    joined = list(parts[kinds == 0])
    if (kinds == 1).any():
        lines = shapely.line_merge(shapely.multilinestrings(parts[kinds == 1]))
        joined.append(shapely.simplify(lines, tolerance, preserve_topology=False))
    if (kinds == 2).any():
        areas = shapely.get_parts(
            shapely.simplify(parts[kinds == 2], tolerance, preserve_topology=False)
        )
        joined.append(
            shapely.orient_polygons(shapely.multipolygons(areas[~shapely.is_empty(areas)]))
        )
    return [shape for shape in joined if not shape.is_empty]


def _ground(coast: list[Any], has_roads: bool) -> dict[tuple[str, str, str], list[Any]]:
    """A coastline has the sea on its right. With none across it, a tile with roads is land."""
    square, lines = shapely.box(*SQUARE), [line for line in shapely.get_parts(coast) if line.length]
    faces = shapely.get_parts(
        shapely.polygonize([shapely.union_all([square.boundary, *lines], grid_size=0.01)])
    )
    if len(faces) < 2:
        return {("ground", "land", ""): [square]} if has_roads and not lines else {}
    ends = np.array([shapely.get_coordinates(line)[:2] for line in lines])
    along = ends[:, 1] - ends[:, 0]
    seaward = along[:, ::-1] * (-1, 1) / np.hypot(*along.T).clip(1e-9)[:, None]
    wet, dry = (shapely.points(ends.mean(axis=1) + side * seaward) for side in (0.2, -0.2))
    ground = defaultdict(list)
    for face in faces:
        is_sea = shapely.contains(face, wet).sum() > shapely.contains(face, dry).sum()
        ground["ground", "sea" if is_sea else "land", ""].append(face)
    return ground
