"""Looking an address up. A typo is forgiven only where nothing else can be meant."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from planning.maps.database import open_to_read
from planning.tables.addresses import Address, Exactness, Match, without_postcode

from .indexing import km_apart
from .spelling import digits_of, key_of, keys_of, numbers_in, parts_of, postcode_key, readings_of

MOST_MATCHES, MOST_NAMESAKES = 6, 200
SAME_PLACE_KM = 0.15
NEIGHBOURS = 10  # By how much a house number may differ.
LEAST_FOR_A_TYPO = 6  # Letters. In a shorter name, one typo gives another name too easily.
# What counts against a match, in typos.
TOWN_NEARBY, OTHER_TOWN, OTHER_POSTCODE = 0.6, 2, 1.2
MISSING = {Exactness.HOUSE: 0, Exactness.NEIGHBOUR: 0.7, Exactness.STREET: 0.9}
CLEAR_LEAD = 0.55


class Street(NamedTuple):
    id: int
    key: str
    name: str
    town: str
    is_town_guessed: bool
    postcode: str
    longitude: float
    latitude: float


class Area(NamedTuple):
    """The streets that go by one town's name or have one postcode, and how well that fits."""

    streets: dict[str, list[tuple[Street, bool]]]  # By key. With whether their houses state it.
    typos: float
    is_meant: bool


class Addresses:
    """For one thread, and one file or page."""

    def __init__(self, path: Path) -> None:
        self._path, self._database = path, open_to_read(path)
        self._areas, self._listed = cache(self._areas_for), cache(self._listed_under)

    def find(self, address: Address) -> list[Match]:
        if not (address := self._in_parts(address)).street:
            return []
        distinct: list[tuple[float, Match]] = []
        for against, match in sorted(self._candidates(address), key=lambda pair: pair[0]):
            if not any(_is_same(match, better) for _, better in distinct):
                distinct.append((against, match))
        matches = [match for _, match in distinct[:MOST_MATCHES]]
        has_rival = len(distinct) > 1 and distinct[1][0] < distinct[0][0] + CLEAR_LEAD
        if matches and matches[0].is_sure and not has_rival:
            return matches[:1]
        return [match._replace(is_sure=False) for match in matches]

    def suggest(self, typed: str, town: str = "") -> list[Match]:
        """For a text that may stop in the middle of a word."""
        address = self._in_parts(Address(typed, town=town))
        found, (name, number) = self.find(address), readings_of(address.street)[0]
        if len(start := key_of(name)) >= 3:
            near = (own for area in self._areas(address.town, "") for own in area.streets.values())
            streets = [street for own in near for street, _ in own if start in street.key]
            streets = streets or self._streets("key BETWEEN ? AND ?", start, f"{start}\U0010ffff")
            found += [m for street in streets[:MOST_MATCHES] for m in self._on(street, number)]
        first = {(m.wanted, m.address.town): m for m in reversed(found)}
        return [match for match in dict.fromkeys(found) if match in first.values()][:MOST_MATCHES]

    def _in_parts(self, address: Address) -> Address:
        """An address in one line may name a village that only the map knows."""
        if address.town and (address.street or "," not in address.town):
            return address._replace(town=address.town.partition(",")[0])
        parts = parts_of(address.street or address.town)
        ends = [(at, *without_postcode(parts[at])) for at in range(1, len(parts))]
        known = [end for end in ends if self._areas(*end[1:])]
        # A town that the map lacks must not let a street of that name elsewhere pass.
        for at, town, postcode in known or [e for e in ends[-1:] if not re.search(r"\d", e[1])]:
            return Address(", ".join(parts[:at]), postcode or address.postcode, town)
        return address._replace(street=", ".join(parts), town="")

    def _candidates(self, address: Address) -> Iterator[tuple[float, Match]]:
        for name, number in readings_of(address.street):
            keys, areas = keys_of(name), self._areas(address.town, address.postcode)
            for area in areas if address.town or address.postcode else [self._anywhere(keys)]:
                for key, typos in _alike(keys, list(area.streets), spare=1).items():
                    for street, is_stated in area.streets[key]:
                        # Writing an abbreviation out may make several typos of one.
                        own = min(typos, OSA.distance(name.lower(), street.name.lower()))
                        for match in self._on(street, number) if own <= _most_typos(key) else ():
                            yield _judged(match, address, street, own, area, is_stated)

    def _areas_for(self, town: str, postcode: str) -> list[Area]:
        towns = _alike(keys_of(town), _names(self._path, "towns")) if town else {}
        fewest = min(towns.values(), default=0)
        areas = [
            Area(self._listed("towns", key), typos, typos == fewest and typos <= (len(key) >= 4))
            for key, typos in towns.items()
        ]
        if streets := self._listed("postcodes", postcode_key(postcode)):
            areas.append(Area(streets, OTHER_TOWN * bool(town), is_meant=not town))
        return areas

    def _anywhere(self, keys: list[str]) -> Area:
        alike = _alike(keys, _names(self._path, "streets"))
        return Area({k: [(s, True) for s in self._streets("key = ?", k)] for k in alike}, 0, True)

    def _listed_under(self, table: str, key: str) -> dict[str, list[tuple[Street, bool]]]:
        query = (
            f"SELECT s.*, is_stated FROM {table} t JOIN streets s ON id = street WHERE t.key = ?"
        )
        found: dict[str, list[tuple[Street, bool]]] = {}
        for *row, is_stated in self._database.execute(query, [key]) if key else ():
            found.setdefault((street := Street(*row)).key, []).append((street, is_stated))
        return found

    def _streets(self, where: str, *values: str) -> list[Street]:
        query = f"SELECT * FROM streets WHERE {where} LIMIT {MOST_NAMESAKES}"
        return list(map(Street._make, self._database.execute(query, values)))

    def _on(self, street: Street, number: str) -> list[Match]:
        """Several only where the map has that number more than once."""
        query = "SELECT number, postcode, latitude, longitude FROM houses WHERE street = ?"
        houses = self._database.execute(query, [street.id]).fetchall() if number else []

        def at(house: tuple[str, str, float, float], exactness: Exactness) -> Match:
            line, wanted = (f"{street.name} {each}".strip() for each in (house[0], number))
            address = Address(line, house[1] or street.postcode, street.town)
            return Match(
                address, *house[2:], exactness, line if exactness == Exactness.HOUSE else wanted
            )

        own = [(numbers_in(house[0]), house) for house in houses]
        for wanted in numbers_in(number):
            same = [house for numbers, house in own if wanted == numbers[0]]
            if same := same or [house for numbers, house in own if wanted in numbers]:
                return [at(house, Exactness.HOUSE) for house in same]
        gaps = [(_gap(number, house[0]), house) for house in houses]
        if near := min((pair for pair in gaps if pair[0] <= NEIGHBOURS), default=None):
            return [at(near[1], Exactness.NEIGHBOUR)]
        return [at(("", "", street.latitude, street.longitude), Exactness.STREET)]


def _judged(
    match: Match, asked: Address, street: Street, typos: int, area: Area, is_stated: bool
) -> tuple[float, Match]:
    """With what counts against it."""
    codes = [postcode_key(address.postcode) for address in (asked, match.address)]
    is_elsewhere = all(codes) and codes[0] != codes[1]
    # A street that the map lacks may be one typo or one village from another. That has seldom the
    # very house number too.
    is_house = match.exactness == Exactness.HOUSE
    is_named = not typos or (typos == 1 and is_house and len(street.key) >= LEAST_FOR_A_TYPO)
    is_in_town = area.is_meant and (is_stated or (is_house and street.is_town_guessed))
    against = typos + area.typos + MISSING[match.exactness]
    against += TOWN_NEARBY * (not is_stated) + OTHER_POSTCODE * is_elsewhere
    return against, match._replace(is_sure=bool(is_named and is_in_town and not is_elsewhere))


def _alike(keys: Iterable[str], names: list[str], spare: int = 0) -> dict[str, int]:
    """Those of the names that are a few typos from any of the keys, with how many."""
    found: dict[str, int] = {}
    for key in filter(None, keys):
        most = _most_typos(key) + spare
        near = process.extract(key, names, scorer=OSA.distance, score_cutoff=most, limit=10)
        found |= {name: min(int(typos), found.get(name, most)) for name, typos, _ in near}
    return found


def _most_typos(key: str) -> int:
    return 1 if len(key) < 8 else 2 if len(key) < 16 else 3


def _gap(number: str, other: str) -> float:
    """The other side of the street counts as farther."""
    one, two = digits_of(number), digits_of(other)
    return float("inf") if one is None or two is None else abs(one - two) + 4 * ((one - two) % 2)


def _is_same(one: Match, other: Match) -> bool:
    return km_apart(
        (one.longitude, one.latitude), (other.longitude, other.latitude)
    ) < SAME_PLACE_KM and (
        one.exactness != other.exactness
        or key_of(one.address.street) == key_of(other.address.street)
    )


@lru_cache(maxsize=2)
def _names(path: Path, table: str) -> list[str]:
    with closing(open_to_read(path)) as database:
        return [
            key for (key,) in database.execute(f"SELECT DISTINCT key FROM {table} WHERE key != ''")
        ]
