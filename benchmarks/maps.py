"""Preparing a map, and then its matrices, addresses and tiles.

python -m benchmarks.maps FILE.osm.pbf [--copies 10]
"""

import argparse
import random
import resource
import statistics
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from planning.maps import programs, store
from planning.maps.preparing import prepare
from planning.maps.sizes import Size
from planning.maps.streets import tiles
from planning.tables.addresses import Address
from planning.tables.columns import Context
from planning.tables.errors import Unsettled
from planning.tables.gazetteer import nearest_town
from planning.tables.globe import km_between
from planning.tables.locating import on_the_map
from planning.tables.places import LocationRow, Places
from planning.travel.source import TravelSource

from .maps_data import Door, doors, spots_on_streets, with_typo, write_copies
from .memory import peak_megabytes

TRUCK = Size.of(Decimal(40_000), Decimal(4))
COUNT, RIGHT_KM = 1000, 0.1


def prepared(folder: Path, file: Path) -> store.Map:
    programs.osrm_folder(folder)
    began = time.perf_counter()
    found = prepare(store.Store(folder), file, [TRUCK])
    seconds = time.perf_counter() - began
    memory = peak_megabytes(resource.getrusage(resource.RUSAGE_CHILDREN))
    graph = sum(path.stat().st_size for path in found.graph(found.sizes()[-1]).iterdir()) / 1e6
    print(
        f"{file.stat().st_size / 1e6:.1f} MB prepared for two sizes in {seconds:.1f} s, with "
        f"{memory:.0f} MB of memory and {found.megabytes():.0f} MB of disk ({graph:.0f} MB a size)"
    )
    return found


def time_matrix(of: store.Map) -> None:
    """With starting OSRM, and with finding which places are on the map."""
    places = [
        LocationRow(code=str(at), latitude=north, longitude=east, time_zone="UTC")
        for at, (north, east) in enumerate(spots_on_streets(of, COUNT))
    ]
    began = time.perf_counter()
    TravelSource(by_road=True).between(places, size=TRUCK)
    print(f"A truck's matrix of {len(places):,} points: {time.perf_counter() - began:.2f} s")


def try_addresses(known: list[Door]) -> None:
    chance = random.Random(0)
    towns = sorted({door.address.town for door in known})
    in_town = {(door.address.street.rpartition(" ")[0], door.address.town) for door in known}

    def elsewhere(address: Address) -> Address:
        """In a town in which no door has that street."""
        name = address.street.rpartition(" ")[0]
        return address._replace(
            town=chance.choice([t for t in towns if (name, t) not in in_town] or ["Nowhere"])
        )

    forms: dict[str, Callable[[Address], Address]] = {
        "as in the map": lambda a: a,
        "abbreviated": lambda a: a._replace(
            street=a.street.replace("trasse", "tr.").replace("traße", "tr.").upper()
        ),
        "a typo in the street": lambda a: a._replace(street=with_typo(a.street, chance)),
        "a typo in the town": lambda a: a._replace(town=with_typo(a.town, chance)),
        "a typo in both": lambda a: Address(
            with_typo(a.street, chance), town=with_typo(a.town, chance)
        ),
        "in another town": elsewhere,
    }
    alike = defaultdict(list)  # A large site has one address on several of its buildings.
    for door in known:
        alike[door.address].append(door)
    nearest_town(0, 0)
    for name, form in forms.items():
        asked = [(door, form(door.address)) for door in chance.choices(known, k=COUNT)]
        began, context = time.perf_counter(), Context(Places(), address_book=store.address_book())
        counts = Counter(_outcome(alike[door.address], address, context) for door, address in asked)
        shares = ", ".join(f"{word} {count / COUNT:.1%}" for word, count in sorted(counts.items()))
        print(f"{COUNT:,} addresses, {name}: {time.perf_counter() - began:.1f} s, {shares}")


def _outcome(right: list[Door], asked: Address, context: Context) -> str:
    try:
        site = on_the_map(asked, context)
    except Unsettled:
        return "asked"
    if site is None:
        return "not found"
    if any(km_between(site, door) <= RIGHT_KM for door in right):
        return "right"
    return "wrong" if site.is_exact else "marked approximate"


def time_tiles(of: store.Map) -> None:
    """Each that has one of the sample's streets, at every zoom."""
    points = tiles.in_world(np.array(spots_on_streets(of, COUNT))[:, ::-1])
    times = []
    for zoom in range(tiles.LEAST_ZOOM, tiles.MOST_ZOOM + 1):
        for x, y in {(int(x), int(y)) for x, y in points * 2**zoom}:
            began = time.perf_counter()
            tiles.tile(of.streets, zoom, x, y)
            times.append(1000 * (time.perf_counter() - began))
    print(
        f"{len(times)} tiles: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--copies", type=int, default=1, help="Only prepare so many, side by side.")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        if options.copies > 1:
            write_copies(options.file, file := Path(scratch, "copies.osm.pbf"), options.copies)
            prepared(Path(scratch), file)
            return
        store.configure(found := prepared(Path(scratch), options.file))
        time_matrix(found)
        time_tiles(found)
        if known := doors(options.file):
            try_addresses(known)


if __name__ == "__main__":
    main()
