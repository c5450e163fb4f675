"""What a load is measured in, with the columns of orders and vehicles that state it."""

from typing import NamedTuple


class Dimension(NamedTuple):
    load: str
    capacity: str
    unit: str


DIMENSIONS = (
    Dimension("weight_kg", "capacity_kg", "kg"),
    Dimension("volume_m3", "capacity_m3", "m³"),
    Dimension("pallets", "capacity_pallets", "pallets"),
    Dimension("loading_metres", "capacity_ldm", "loading metres"),
)
