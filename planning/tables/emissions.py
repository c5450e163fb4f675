"""Greenhouse gases from well to wheel, in kg of CO₂e, for every planner and the ledger.

Each default is a direct factor plus its well-to-tank factor, from the UK Government's
"Greenhouse gas reporting: conversion factors 2025". See docs/methods/emissions.md.
"""

from typing import Any, NamedTuple

from .folding import key
from .globe import Point, km_between

# For a litre, or as noted.
FUELS = {
    "diesel": 2.57082 + 0.61101,
    "petrol": 2.06916 + 0.58094,
    "hvo": 0.03558 + 0.56439,
    "lpg": 1.55713 + 0.18551,
    "cng": 2.57546 + 0.53078,  # A kg.
    "lng": 2.60330 + 0.91223,  # A kg.
    "electric": 0.177 + 0.0459 + 0.01853 + 0.00397,  # A kWh from the British grid, with losses.
}
_ALIKE = {
    **dict.fromkeys(("", "derv", "gazole", "gasoil", "b7"), "diesel"),
    **dict.fromkeys(("gasoline", "benzin", "benzine", "essence"), "petrol"),
    **dict.fromkeys(("electricity", "ev", "bev", "elektro", "strom", "elektrisch"), "electric"),
    "hvo100": "hvo",
}
# For a km of an averagely laden diesel vehicle: the most gross weight and payload of its class.
CLASSES = (
    (3500, 1600, 0.25561 + 0.06128),
    (7500, 3500, 0.49548 + 0.11851),
    (17_000, 9000, 0.60501 + 0.14453),
    (33_000, 19_000, 0.99156 + 0.23756),
    (float("inf"), float("inf"), 0.93421 + 0.22058),
)
TRUCK_PER_KM = 0.89121 + 0.21154  # Of any size.
# For a tonne-km. Germany's Umweltbundesamt gives that of a barge, and it stands for all ships.
MODES = {"road": 0.10163 + 0.02359, "rail": 0.02779 + 0.00691, "water": 0.031}
SHORT_HAUL, LONG_HAUL, SHORT_HAUL_KM = 0.75539 + 0.20515, 0.5313 + 0.13516, 3700
DETOUR = 1.3  # Of roads, rails and rivers over the straight line.


class Factor(NamedTuple):
    kg: float | None  # None: unknown.
    is_default: bool = False

    def grams(self, amount: object) -> int | None:
        if self.kg is None or amount is None:
            return None
        return round(1000 * self.kg * float(amount))  # type: ignore[arg-type]


def fuel_named(text: str) -> float | None:
    return FUELS.get(_ALIKE.get(key(text), key(text)))


def per_km(vehicle: Any) -> Factor:
    """A stated consumption counts as the carrier's own figure, though the fuel's factor is ours."""
    own, usual = vehicle.co2e_per_fuel_unit, fuel_named(vehicle.fuel)
    if vehicle.fuel_per_100km is not None:
        per_unit = usual if own is None else float(own)
        return Factor(None if per_unit is None else per_unit * float(vehicle.fuel_per_100km) / 100)
    if usual != FUELS["diesel"]:
        return Factor(None)
    size, at = (vehicle.gross_kg, 0) if vehicle.gross_kg else (vehicle.capacity_kg, 1)
    found = next(each[2] for each in CLASSES if size <= each[at]) if size else TRUCK_PER_KM
    return Factor(found, True)


def per_tonne(mode: str, origin: Point, destination: Point, stated: Any = None) -> Factor:
    """For the whole way between the two."""
    if stated is not None:
        return Factor(float(stated))
    if mode not in (*MODES, "air"):
        return Factor(None)
    km = km_between(origin, destination)
    if mode == "air":
        return Factor(km * (SHORT_HAUL if km <= SHORT_HAUL_KM else LONG_HAUL), True)
    return Factor(km * DETOUR * MODES[mode], True)
