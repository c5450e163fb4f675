"""Made-up regions, each with a day's collections that are due on the next."""

import random
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import permutations
from typing import NamedTuple

from planning.tables.export import to_csv
from planning.tables.globe import km_between

DAY, NEXT_DAY = "2027-01-11", "2027-01-12"
Rows = Iterator[Sequence[object]]


class Site(NamedTuple):
    code: str
    latitude: float
    longitude: float


class Region(NamedTuple):
    hubs: tuple[tuple[float, float], ...]
    consignments: int
    local_share: float  # Of those that stay around one hub.
    is_star: bool = False  # All trunks lead to the first hub, or from it.


THREE = (50.1, 8.6), (48.8, 9.2), (49.4, 11.0)
REGIONS = {
    "two depots": Region(((52.4, 9.7), (52.1, 11.6)), 250, 0.5),
    "close depots": Region(((51.5, 7.4), (51.2, 6.8), (50.9, 7.0), (51.9, 7.6)), 500, 0.3),
    "far depots": Region(THREE, 400, 0.4),
    "star": Region(((50.6, 9.6), (52.0, 9.7), *THREE[::2], (51.0, 11.4)), 600, 0.3, is_star=True),
    "large": Region(THREE, 4000, 0.4),
}


def files(region: Region) -> dict[str, bytes]:
    chance = random.Random(region.consignments)
    hubs = [Site(f"H{number}", *position) for number, position in enumerate(region.hubs)]
    count = 3 * region.consignments // (4 * len(hubs))
    around = [
        [
            Site(
                f"{hub.code}-{n}",
                round(chance.gauss(hub[1], 0.2), 5),
                round(chance.gauss(hub[2], 0.3), 5),
            )
            for n in range(count)
        ]
        for hub in hubs
    ]
    tables = {
        "locations": _locations(hubs, [site for sites in around for site in sites]),
        "vehicles": _vehicles(hubs, region.consignments),
        "timetable": _timetable(hubs, region),
        "hubs": [("location", "transfer_minutes"), *((hub.code, 60) for hub in hubs)],
        "requests": _requests(around, region, chance),
    }
    return {name: to_csv(rows) for name, rows in tables.items()}


def _locations(hubs: list[Site], customers: list[Site]) -> Rows:
    yield "code", "latitude", "longitude", "time_zone", "opening_hours"
    yield from ((*hub, "Europe/Berlin", None) for hub in hubs)
    yield from ((*site, "Europe/Berlin", "07:30-17:30") for site in customers)


def _vehicles(hubs: list[Site], consignments: int) -> Rows:
    yield (
        *("name", "count", "start", "end", "shift_start", "shift_end", "capacity_kg"),
        *("capacity_pallets", "fixed_cost", "cost_per_km", "cost_per_hour", "skills"),
    )
    for code, *_ in hubs:
        day = consignments // (15 * len(hubs)), code, code, "06:00", "19:00"
        yield f"Van {code}", *day, 1200, 4, 45, 0.25, 28, None
        yield f"Truck {code}", *day, 9500, 18, 105, 0.6, 28, "tail-lift"


def _timetable(hubs: list[Site], region: Region) -> Rows:
    yield "service", "origin", "destination", "departure", "arrival", "capacity_kg", "cost_per_kg"
    for start, end in permutations(hubs, 2):
        if not region.is_star or hubs[0] in (start, end):
            km, hours = (
                1.3 * km_between(start, end),
                25 if region.is_star and start == hubs[0] else 20.5,
            )
            leaves = datetime.fromisoformat(DAY) + timedelta(hours=hours)
            times = (f"{at:%Y-%m-%d %H:%M}" for at in (leaves, leaves + timedelta(hours=km / 75)))
            room = (
                600 * region.consignments // len(hubs) // (1 if region.is_star else len(hubs) - 1)
            )
            yield f"{start.code}-{end.code}", start.code, end.code, *times, room, round(km / 1e4, 4)


def _requests(around: list[list[Site]], region: Region, chance: random.Random) -> Rows:
    yield (
        *("reference", "origin", "destination", "ready", "pickup_until", "due", "weight_kg"),
        *("pallets", "pickup_minutes", "delivery_minutes", "skills"),
    )
    for number in range(region.consignments):
        near, far = chance.sample(around, 2)
        is_local, pallets = (
            chance.random() < region.local_share,
            chance.choice((1, 1, 1, 2, 2, 3, 6)),
        )
        ends = chance.sample(near, 2) if is_local else (chance.choice(near), chance.choice(far))
        yield (
            f"C{number:05}",
            *(end.code for end in ends),
            f"{DAY} {chance.choice((8, 10, 13)):02}:00",
            f"{DAY} 17:00",
            f"{NEXT_DAY} {chance.choice((10, 12, 17))}:00",
            *(pallets * chance.randint(120, 400), pallets, 2 + pallets, 8 + pallets),
            "tail-lift" if chance.random() < 0.2 else None,
        )
