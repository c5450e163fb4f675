"""One pass through an extract, for its addresses, streets and signs. It runs as a process."""

import sys
from array import array
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import osmium
import shapely

from .addresses.indexing import AddressIndex
from .sizes import Limits
from .steps import REFUSAL
from .store import Facts, Map
from .streets.indexing import AREAS, LINES, PLACES, StreetIndex

NO_CARS = {"footway", "path", "cycleway", "steps", "bridleway", "track", "pedestrian"}
SIGNS = "maxheight", "maxweight", "hazmat"
AREA_KEYS = {key for key, _ in AREAS}
KEYS = {"addr:housenumber", "place", *SIGNS, *AREA_KEYS, *(key for key, _ in LINES)}


class BadExtract(Exception):
    pass


class Reader:
    def __init__(self, of: Map) -> None:
        self.addresses, self.streets = AddressIndex(of.addresses), StreetIndex(of.streets)
        self.limits, self.on_roads = Limits(), array("d")
        self._wkb = osmium.geom.WKBFactory()

    def read(self, extract: Path) -> None:
        areas = osmium.filter.KeyFilter("addr:housenumber", *AREA_KEYS)
        found = osmium.FileProcessor(extract).with_locations().with_areas(areas)
        element: Any
        for element in found.with_filter(osmium.filter.KeyFilter(*KEYS)):
            tags = {tag.k: tag.v for tag in element.tags}
            if element.is_node():
                self._node(element, tags)
            elif element.is_way():
                self._way(element, tags)
            elif element.is_area():
                self._area(element, tags)

    def _node(self, node: Any, tags: dict[str, str]) -> None:
        if not node.location.valid():
            return
        position = node.lon, node.lat
        self.limits.note(tags)
        self.addresses.add_house(tags, position)
        if tags.get("place") in PLACES and "name" in tags:
            self.addresses.add_place(tags, position)
            self.streets.add(PLACES[tags["place"]], tags["name"], shapely.Point(position))

    def _way(self, way: Any, tags: dict[str, str]) -> None:
        # A way may leave the extract, and then lacks some of its nodes.
        points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
        if len(points) < 2:
            return
        if "addr:housenumber" in tags:
            self.addresses.add_house(tags, _middle(points))
        if "highway" in tags or "route" in tags:
            self.limits.note(tags)
        if look := next(filter(None, map(LINES.get, tags.items())), None):
            self.streets.add(look, tags.get("name", ""), shapely.LineString(points))
            if "highway" in tags and tags["highway"] not in NO_CARS:
                self.on_roads.extend(points[0])
            if "highway" in tags and "name" in tags:
                self.addresses.add_street(tags["name"], _halfway(points))

    def _area(self, area: Any, tags: dict[str, str]) -> None:
        look = next(filter(None, map(AREAS.get, tags.items())), None)
        is_house = "addr:housenumber" in tags and not area.from_way()
        if (look or is_house) and area.num_rings()[0]:
            shape = shapely.from_wkb(self._wkb.create_multipolygon(area))
            if look:
                self.streets.add(look, "", shape)
            if is_house:
                self.addresses.add_house(tags, shape.point_on_surface().coords[0])


def _middle(points: list[tuple[float, float]]) -> tuple[float, float]:
    east, north = zip(*points, strict=True)
    return (min(east) + max(east)) / 2, (min(north) + max(north)) / 2


def _halfway(points: list[tuple[float, float]]) -> tuple[float, float]:
    return _middle(points[(len(points) - 1) // 2 : len(points) // 2 + 1])


def read(of: Map, name: str) -> None:
    print("0% Reading the extract", flush=True)
    reader = Reader(of)
    try:
        reader.read(of.extract)
    except (RuntimeError, ValueError) as error:
        if "alloc" in str(error) or "temporarily" in str(error):
            raise
        raise BadExtract(f"{name} is damaged, or is no .osm.pbf file ({error}).") from error
    if not reader.on_roads:
        raise BadExtract(f"{name} has no roads.")
    print("60% Indexing the addresses", flush=True)
    houses, streets = reader.addresses.finish()
    print("75% Drawing the streets", flush=True)
    reader.streets.finish()
    points = np.array(reader.on_roads).reshape(-1, 2)
    east, north = points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()].tolist()
    facts = Facts(name, datetime.now(UTC), north, east, houses, streets, reader.limits)
    (of.folder / "facts.json").write_bytes(msgspec.json.encode(facts))


if __name__ == "__main__":
    try:
        read(Map(Path(sys.argv[1])), sys.argv[2])
    except BadExtract as error:
        sys.exit(f"{REFUSAL}{error}")
