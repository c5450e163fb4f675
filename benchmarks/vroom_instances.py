"""Working days in VROOM's format, with breaks, skills and several windows a task."""

import math
import random
from typing import Any

import numpy as np

Json = dict[str, Any]

HOUR = 3600
KINDS = ("jobs", "shipments", "mixed", "short")  # A short fleet cannot do all its mixed work.
SHIPPED_SHARE = {"jobs": 0.0, "shipments": 1.0, "mixed": 0.5, "short": 0.5}
TASKS_PER_VEHICLE, TASKS_PER_VEHICLE_WHEN_SHORT = 8, 25
REGION_KM, TOWNS, DEPOTS = 70, 8, 2
COOLING, LIFT = 1, 2  # Skills.


def generate(kind: str, tasks: int, seed: int) -> Json:
    chance = random.Random(f"{kind} {tasks} {seed}")
    shipments = round(tasks * SHIPPED_SHARE[kind] / 2)
    places = iter(range(DEPOTS, DEPOTS + tasks))
    is_short = kind == "short"
    vehicles = tasks // (TASKS_PER_VEHICLE_WHEN_SHORT if is_short else TASKS_PER_VEHICLE)

    def needs() -> Json:
        skills = chance.choices([[], [COOLING], [LIFT], [COOLING, LIFT]], [70, 15, 12, 3])[0]
        return {"skills": skills, "priority": chance.choice([0, 0, 0, 10, 50]) if is_short else 0}

    def amount() -> list[int]:
        return [chance.randint(20, 250), chance.randint(1, 2)]

    def job() -> Json:
        ways = chance.choices([["delivery"], ["pickup"], ["delivery", "pickup"]], [7, 2, 1])[0]
        return _task(chance, next(places), 7, 17) | needs() | {way: amount() for way in ways}

    def shipment() -> Json:
        pickup, delivery = _task(chance, next(places), 7, 14), _task(chance, next(places), 10, 18)
        return {"pickup": pickup, "delivery": delivery, "amount": amount()} | needs()

    return {
        "jobs": [job() for _ in range(tasks - 2 * shipments)],
        "shipments": [shipment() for _ in range(shipments)],
        "vehicles": [_vehicle(number) for number in range(vehicles)],
        "matrices": {"car": _matrices(chance, DEPOTS + tasks)},
    }


def _task(chance: random.Random, place: int, first_hour: int, last_hour: int) -> Json:
    """One to three windows, each within its own part of the hours."""
    count = chance.choice([1, 2, 2, 3])
    part = (last_hour - first_hour) * HOUR // count
    windows = []
    for begins in range(first_hour * HOUR, first_hour * HOUR + count * part, part):
        width = round(part * chance.uniform(0.3, 0.7))
        opens = begins + chance.randrange(part - width)
        windows.append([opens, opens + width])
    service = 60 * chance.randint(5, 15)
    return {"id": place, "location_index": place, "service": service, "time_windows": windows}


def _vehicle(number: int) -> Json:
    """Vans and lorries in turn, at either depot. Each has a coffee break and a lunch break."""
    is_lorry, depot = number % 2, number // 2 % DEPOTS
    coffee = [[9 * HOUR, 10 * HOUR], [21 * HOUR // 2, 11 * HOUR]]
    return {
        "id": number,
        "start_index": depot,
        "end_index": depot,
        "capacity": [3000, 30] if is_lorry else [1200, 14],
        "skills": [[COOLING, LIFT], [LIFT], [COOLING], [], []][number % 5],
        "time_window": [7 * HOUR, 18 * HOUR],
        "breaks": [
            {"id": 1, "service": 15 * 60, "time_windows": coffee},
            {"id": 2, "service": 45 * 60, "time_windows": [[12 * HOUR, 27 * HOUR // 2]]},
        ],
        "costs": {
            "fixed": 9000 if is_lorry else 6000,
            "per_hour": 3600 if is_lorry else 3000,
            "per_km": 50 if is_lorry else 30,
        },
        "speed_factor": 0.9 if is_lorry else 1.0,
        "max_travel_time": 7 * HOUR,
    }


def _matrices(chance: random.Random, places: int) -> Json:
    """Most places lie in towns. Long legs are faster, and climbing takes longer."""
    towns = [(chance.uniform(0, REGION_KM), chance.uniform(0, REGION_KM)) for _ in range(TOWNS)]

    def point() -> tuple[float, ...]:
        spread = chance.choice([2, 2, 4, 15])
        return tuple(chance.gauss(centre, spread) for centre in chance.choice(towns))

    points = np.array([point() for _ in range(places)])
    km = 1.3 * np.linalg.norm(points[:, None] - points, axis=2)
    height = np.sin(points * math.tau / REGION_KM).sum(axis=1)
    seconds = 50 * km + 90 * np.sqrt(km) + 120 * np.maximum(height - height[:, None], 0)
    tables = {"durations": seconds, "distances": 1000 * km}
    return {name: np.ceil(table).astype(int).tolist() for name, table in tables.items()}
