"""What the benchmarks of maps draw from an extract."""

import random
import string
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import osmium

from planning.maps.store import Map
from planning.tables.addresses import Address
from planning.travel.osrm import Spot

STREETS = ("residential", "unclassified", "tertiary", "secondary", "primary")
AROUND = 0.3  # Degrees. An extract may have stray roads.
ID_STEP = 2**35


class Door(NamedTuple):
    address: Address
    latitude: float
    longitude: float


def spots_on_streets(of: Map, count: int) -> list[Spot]:
    ways = osmium.FileProcessor(of.extract).with_locations()
    wanted = osmium.filter.TagFilter(*(("highway", kind) for kind in STREETS))
    spots = {
        Spot(node.lat, node.lon)
        for way in ways.with_filter(wanted)
        if isinstance(way, osmium.osm.Way)
        for node in way.nodes
        if node.location.valid() and abs(node.lon - of.facts.longitude) < AROUND
    }
    return random.Random(0).sample(sorted(spots), min(count, len(spots)))


def doors(extract: Path) -> list[Door]:
    """Those that state their street, number and town, read apart from the product's index."""
    found = []
    elements = osmium.FileProcessor(extract).with_locations()
    each: Any
    for each in elements.with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        street, number, town = (
            each.tags.get(f"addr:{n}") for n in ("street", "housenumber", "city")
        )
        nodes: Any = each.nodes if isinstance(each, osmium.osm.Way) else [each] * each.is_node()
        if street and town and (known := [node for node in nodes if node.location.valid()]):
            middle = fmean(node.lat for node in known), fmean(node.lon for node in known)
            found.append(Door(Address(f"{street} {number}", town=town), *middle))
    return found


def with_typo(text: str, chance: random.Random) -> str:
    """A letter is dropped, added, replaced, or swapped with the next."""
    at = chance.choice(
        [at for at, letter in enumerate(text.rpartition(" ")[0] or text) if letter.isalpha()]
    )
    before, letter, after, other = (
        text[:at],
        text[at],
        text[at + 1 :],
        chance.choice(string.ascii_lowercase),
    )
    middles = after, other + letter + after, other + after, after[:1] + letter + after[1:]
    return before + chance.choice(middles)


def write_copies(extract: Path, target: Path, count: int) -> None:
    """Side by side, each with ids of its own."""
    with osmium.SimpleWriter(target) as writer:
        for entities in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            for copy in range(count):
                for each in osmium.FileProcessor(extract, entities):
                    _write(writer, each, copy * ID_STEP, east=0.4 * copy)


def _write(writer: osmium.SimpleWriter, each: object, step: int, east: float) -> None:
    if isinstance(each, osmium.osm.Node):
        writer.add_node(each.replace(id=each.id + step, location=(each.lon + east, each.lat)))
    elif isinstance(each, osmium.osm.Way):
        writer.add_way(each.replace(id=each.id + step, nodes=[n.ref + step for n in each.nodes]))
    elif isinstance(each, osmium.osm.Relation):
        members = [(member.type, member.ref + step, member.role) for member in each.members]
        writer.add_relation(each.replace(id=each.id + step, members=members))
