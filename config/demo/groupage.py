"""A groupage firm with three depots, which night trunks join."""

import random
from datetime import date, timedelta
from itertools import permutations

from planning.network.models import Hub, Location, Request, Service, Vehicle

from .files import Rows
from .firms import CUSTOMERS, TOWNS
from .loading import import_rows

REGIONS = {
    "HB": ("BHV", "OL", "OS", "VEC", "CLP", "VER", "ROW"),
    "HH": ("STD", "LG", "UE", "HL", "NMS", "IZ", "SOL"),
    "H": ("NI", "CE", "BS", "WOB", "HI", "MI", "BI"),
}
CONSIGNMENTS_A_DAY = 120


def load(day: date, is_new: bool) -> None:
    import_rows(Location, _locations())
    if is_new:
        import_rows(Vehicle, _vehicles())
        import_rows(Hub, [("location", "transfer_minutes"), *((code, 45) for code in REGIONS)])
        import_rows(Service, _timetable())
    import_rows(Request, _requests(day))


def _locations() -> Rows:
    yield "code", "name", "latitude", "longitude", "time_zone", "handling_minutes", "street", "town"
    for number, (code, (town, *position)) in enumerate(TOWNS.items(), 1):
        name = f"{town} depot" if code in REGIONS else town
        yield code, name, *position, "Europe/Berlin", 10, f"Beispielweg {number}", town


def _vehicles() -> Rows:
    yield (
        *("name", "count", "start", "end", "shift_start", "shift_end", "capacity_kg"),
        *("capacity_pallets", "fixed_cost", "cost_per_km", "cost_per_hour", "rests"),
    )
    for depot in REGIONS:
        day = depot, depot, "06:00", "19:30"
        yield f"12 t {TOWNS[depot][0]}", 5, *day, 5500, 16, 90, 0.62, 31, "yes"
        yield f"Van {TOWNS[depot][0]}", 2, *day, 1200, 5, 45, 0.34, 27, "no"


def _timetable() -> Rows:
    yield (
        *("service", "origin", "destination", "departure", "arrival", "weekdays"),
        *("network", "mode", "capacity_kg", "cost", "cost_per_kg"),
    )
    for ends in permutations(REGIONS, 2):
        yield (
            "-".join(ends),
            *ends,
            "21:00",
            "23:30",
            "daily",
            "Night trunks",
            "road",
            12_000,
            3,
            0.01,
        )


def _requests(day: date) -> Rows:
    yield (
        *("reference", "origin", "destination", "ready", "pickup_until", "due"),
        *("weight_kg", "pallets", "customer"),
    )
    chance, towns = random.Random(4), [code for region in REGIONS.values() for code in region]
    for number in range(1, CONSIGNMENTS_A_DAY + 1):
        opens, pallets = chance.choice((9, 11, 13, 14)), chance.choice((1, 1, 1, 2, 2, 3))
        yield (
            f"B{day:%y%m%d}-{number:03}",
            *chance.sample(towns, 2),
            f"{day} {opens:02}:00",
            f"{day} 17:00",
            f"{day + timedelta(days=1)} {chance.choice((10, 12, 16, 16))}:00",
            pallets * chance.randrange(150, 450, 10),
            pallets,
            chance.choice(CUSTOMERS),
        )
