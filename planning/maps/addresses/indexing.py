"""Gathering an extract's houses into streets, each of one town."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby, product
from pathlib import Path
from typing import NamedTuple

from planning.maps.database import create

from .spelling import key_of, postcode_key

Position = tuple[float, float]  # Longitude and latitude.
SCHEMA = """
CREATE TABLE streets (
    id INTEGER PRIMARY KEY, key, name, town, is_town_guessed, postcode, longitude, latitude
);
CREATE TABLE houses (
    street, number, postcode, longitude, latitude, PRIMARY KEY (street, number, longitude)
) WITHOUT ROWID;
CREATE TABLE towns (key, street, is_stated, PRIMARY KEY (key, street)) WITHOUT ROWID;
CREATE TABLE postcodes (key, street, is_stated, PRIMARY KEY (key, street)) WITHOUT ROWID;
CREATE TEMP TABLE found (key, name, number, town, suburb, postcode, longitude, latitude);
"""
# How far from its middle a place's name may be used for an address.
REACH_KM = {"city": 12, "town": 6, "village": 3, "suburb": 2.5, "quarter": 1.5, "hamlet": 1}
TOWNS = ("city", "town", "village")
SAME_STREET_KM = 3
SMALL_CELL, LARGE_CELL = 0.004, 0.2  # Degrees.


class Found(NamedTuple):
    """A house or, with no number, a piece of a street."""

    key: str
    name: str
    number: str
    town: str
    suburb: str
    postcode: str
    longitude: float
    latitude: float

    @property
    def position(self) -> Position:
        return self.longitude, self.latitude


class Place(NamedTuple):
    name: str
    kind: str
    position: Position


class AddressIndex:
    def __init__(self, path: Path) -> None:
        self._database = create(path, SCHEMA)
        self._places: dict[tuple[int, int], list[Place]] = defaultdict(list)
        self._towns: dict[tuple[int, int], str] = {}  # As the houses there state it.

    def add_house(self, tags: Mapping[str, str], position: Position) -> None:
        street, number = (
            tags.get("addr:street") or tags.get("addr:place"),
            tags.get("addr:housenumber"),
        )
        if street and number:
            town, suburb, postcode = (
                tags.get(f"addr:{n}", "") for n in ("city", "suburb", "postcode")
            )
            self._add(Found(key_of(street), street, number, town, suburb, postcode, *position))
            if town:
                self._towns[_cell(position, SMALL_CELL)] = town

    def add_street(self, name: str, position: Position) -> None:
        self._add(Found(key_of(name), name, "", "", "", "", *position))

    def add_place(self, tags: Mapping[str, str], position: Position) -> None:
        self._places[_cell(position, LARGE_CELL)].append(
            Place(tags["name"], tags["place"], position)
        )

    def finish(self) -> tuple[int, int]:
        """How many houses and streets there are."""
        database = self._database
        everything = map(
            Found._make, database.execute("SELECT * FROM found WHERE key != '' ORDER BY key")
        )
        for _, namesakes in groupby(everything, lambda found: found.key):
            for town, parts in self._streets(list(namesakes)):
                self._store(town, parts)
        database.executescript("CREATE INDEX by_key ON streets (key); DROP TABLE found")
        [counts] = database.execute("SELECT (SELECT count(*) FROM houses), count(*) FROM streets")
        database.close()
        return counts[0], counts[1]

    def _add(self, found: Found) -> None:
        self._database.execute("INSERT INTO found VALUES (?, ?, ?, ?, ?, ?, ?, ?)", found)

    def _streets(self, namesakes: list[Found]) -> Iterator[tuple[str, list[Found]]]:
        """Those of one name belong together if they are of one town and near each other."""
        by_town: dict[str, list[list[Found]]] = defaultdict(list)
        for found in sorted(namesakes, key=lambda found: not found.town):
            streets = by_town[found.town or self._town_at(found.position)]
            near = (s for s in streets if km_apart(s[0].position, found.position) < SAME_STREET_KM)
            if (street := next(near, None)) is None:
                streets.append(street := [])
            street.append(found)
        return ((town, street) for town, streets in by_town.items() for street in streets)

    def _town_at(self, position: Position) -> str:
        """That of the houses around, or else the nearest."""
        around = (self._towns.get(cell) for cell in _cells_around(position, SMALL_CELL))
        if stated := next(filter(None, around), None):
            return stated
        towns = [place for place in self._places_around(position) if place.kind in TOWNS]
        return (
            min(towns, key=lambda p: km_apart(p.position, position) / REACH_KM[p.kind]).name
            if towns
            else ""
        )

    def _places_around(self, position: Position) -> Iterator[Place]:
        cells = _cells_around(position, LARGE_CELL)
        return (place for cell in cells for place in self._places.get(cell, ()))

    def _store(self, town: str, parts: list[Found]) -> None:
        houses, run = [part for part in parts if part.number], self._database.execute
        on_road = [part for part in parts if not part.number] or houses
        mean = (
            sum(p.longitude for p in on_road) / len(on_road),
            sum(p.latitude for p in on_road) / len(on_road),
        )
        middle = min((part.position for part in on_road), key=lambda at: km_apart(at, mean))
        [(name, _)] = Counter(part.name for part in on_road).most_common(1)
        postcodes = Counter(house.postcode for house in houses if house.postcode)
        usual, is_guessed = max(postcodes, key=postcodes.__getitem__, default=""), not parts[0].town
        values = parts[0].key, name, town, is_guessed, usual, *middle
        street = run("INSERT INTO streets VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", values).lastrowid
        for house in houses:
            row = street, house.number, house.postcode, *house.position
            run("INSERT OR IGNORE INTO houses VALUES (?, ?, ?, ?, ?)", row)
        near = (
            p
            for p in self._places_around(middle)
            if km_apart(p.position, middle) <= REACH_KM[p.kind]
        )
        names = dict.fromkeys((place.name for place in near), False)
        names |= dict.fromkeys([town, *(house.suburb for house in houses)], True)
        for other, is_stated in sorted(names.items(), key=lambda pair: pair[1]):
            run("INSERT OR REPLACE INTO towns VALUES (?, ?, ?)", (key_of(other), street, is_stated))
        for postcode in postcodes:
            run(
                "INSERT OR IGNORE INTO postcodes VALUES (?, ?, TRUE)",
                (postcode_key(postcode), street),
            )


def km_apart(one: Position, other: Position) -> float:
    """For short ways."""
    east = (one[0] - other[0]) * math.cos(math.radians(one[1]))
    return 111.2 * math.hypot(east, one[1] - other[1])


def _cell(position: Position, degrees: float) -> tuple[int, int]:
    return math.floor(position[0] / degrees), math.floor(position[1] / degrees)


def _cells_around(position: Position, degrees: float) -> Iterator[tuple[int, int]]:
    """Its own comes first."""
    column, row = _cell(position, degrees)
    return ((column + east, row + north) for east, north in product((0, -1, 1), repeat=2))
