"""A made-up haulier's day of any size: each order has an address of its own."""

import random
from collections.abc import Sequence
from datetime import date

from planning.tables.export import to_csv

ORDERS_A_DEPOT = 200
VEHICLES_AN_ORDER = 45 / 400
WINDOWS = (("08:00", "12:00"), ("12:00", "17:00"), ("08:00", "17:00"), ("08:00", "17:00"))
HEADERS = {
    "locations": "code name latitude longitude street phone time_zone handling_minutes",
    "vehicles": "name count start end shift_start shift_end capacity_kg max_stops "
    "fixed_cost cost_per_km",
    "requests": "reference origin destination ready pickup_until deliver_from due weight_kg "
    "customer instructions",
}


def files(orders: int, day: date) -> dict[str, bytes]:
    """By table. One order in five is a collection that goes to the depot."""
    chance, depots = random.Random(0), max(1, orders // ORDERS_A_DEPOT)
    centres = [(50.4 + 0.55 * (n % 5), 7.5 + 1.1 * (n // 5)) for n in range(depots)]
    places: list[tuple[object, ...]] = [
        (f"D{n}", f"Depot {n + 1}", *centre, "", "") for n, centre in enumerate(centres)
    ]
    requests: list[tuple[object, ...]] = []
    for n in range(orders):
        (latitude, longitude), depot = centres[n % depots], f"D{n % depots}"
        position = round(chance.gauss(latitude, 0.16), 5), round(chance.gauss(longitude, 0.25), 5)
        door = f"Example Street {n % 90 + 1}", f"0555 {n:05}"
        places.append((f"C{n}", f"Example Shop {n}", *position, *door))
        opens, closes = (f"{day} {at}" for at in chance.choice(WINDOWS))
        morning, evening = f"{day} 06:00", f"{day} 19:00"
        way = (depot, f"C{n}", morning, "", opens, closes)
        if n % 5 == 4:
            way = (f"C{n}", depot, opens, closes, "", evening)
        note = "Ring at the gate" * (n % 3 == 0)
        requests.append((f"O{n:04}", *way, chance.randint(50, 300), f"Example Shop {n}", note))
    count = round(orders * VEHICLES_AN_ORDER)
    vehicles = [
        (f"Van D{n + 1}", len(range(n, count, depots)), f"D{n}", f"D{n}", "07:00", "18:00")
        for n in range(depots)
    ]
    at_places = [(*place, "Europe/Berlin", 20) for place in places]
    fleet = [(*vehicle, 1600, 12, 90, 0.6) for vehicle in vehicles]
    rows: dict[str, Sequence[Sequence[object]]]
    rows = {"locations": at_places, "vehicles": fleet, "requests": requests}
    return {name: to_csv([header.split(), *rows[name]]) for name, header in HEADERS.items()}
