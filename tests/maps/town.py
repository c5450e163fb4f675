"""A made-up town along one high street, which has an obstacle between each two of its places.

    WEST ── a bridge of 3 m ── MIDDLE ── no dangerous goods ── EAST ── 7.5 t ── END

Each stretch is 2.1 km long, and each obstacle has a way round that is 2.2 km longer.
"""

from itertools import count
from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Way

from planning.maps.preparing import prepare
from planning.maps.store import Store
from tests.once import once

NORTH, STEP = 50.0, 0.03
PLACES = {code: (NORTH, 8 + STEP * at) for at, code in enumerate(("WEST", "MIDDLE", "EAST", "END"))}
OBSTACLES = {"maxheight": "3"}, {"hazmat": "no"}, {"maxweight": "7.5"}
DIRECT_KM, ROUND_KM = 2.15, 4.37
HOUSES = (
    ("Hauptstraße", "1", "Weststadt", "11111", 8.001),
    ("Hauptstraße", "7", "Weststadt", "11111", 8.005),
    ("Hauptstraße", "12-14", "Weststadt", "11111", 8.008),
    ("Hauptstraße", "1", "Ostdorf", "22222", 8.088),
    ("Müllerweg", "3a", "Ostdorf", "22222", 8.061),
    ("Feldweg", "5", "Ostdorf", "22222", 8.075),
    ("Felsweg", "5", "Ostdorf", "22222", 8.082),
    ("Saint John Street", "20", "", "", 8.062),
    ("<b>Bold</b> Lane", "2", "Ostdorf", "22222", 8.065),
)


def write(path, obstacles=OBSTACLES):
    nodes, ways, ids = {}, [], count(1)

    def node(north, east, **tags):
        at = round(east, 6), round(north, 6)
        return nodes.setdefault(at, Node(id=next(ids), location=at, tags=tags)).id

    def way(points, **tags):
        ways.append(Way(id=len(ways) + 1, nodes=[node(*point) for point in points], tags=tags))

    for (_, west), obstacle in zip(PLACES.values(), obstacles, strict=False):
        start, before, after, end = ((NORTH, west + STEP * third / 3) for third in range(4))
        for part, tags in (((start, before), {}), ((before, after), obstacle), ((after, end), {})):
            way(part, highway="secondary", name="Hauptstraße", **tags)
        corners = [(NORTH + 0.01, east) for _, east in (before, after)]
        way([before, *corners, after], highway="secondary", name="Umweg")
    way([(49.995, 7.9), (49.995, 8.2)], natural="coastline")  # With the sea to its south.
    for street, number, town, postcode, east in HOUSES:
        tags = {"street": street, "housenumber": number, "city": town, "postcode": postcode}
        node(NORTH + 0.0002, east, **{f"addr:{key}": text for key, text in tags.items() if text})
    for name, east in (("Weststadt", 8.002), ("Ostdorf", 8.08)):
        node(NORTH - 0.001, east, place="village", name=name)
    with osmium.SimpleWriter(path) as writer:
        for each in sorted(nodes.values(), key=lambda each: each.id):
            writer.add_node(each)
        for each in ways:
            writer.add_way(each)
    return Path(path)


@once
def prepared(folder):
    """A data folder in which the town is the map in use."""
    store = Store(folder / "maps")
    store.use(prepare(store, write(folder / "town.osm.pbf")))


def locations():
    rows = [f"{code},{north},{east},UTC" for code, (north, east) in PLACES.items()]
    far = ["FIELD,49.996,8.0,UTC", "ABROAD,50.5,8.0,UTC"]
    return "\n".join(["code,latitude,longitude,time_zone", *rows, *far])
