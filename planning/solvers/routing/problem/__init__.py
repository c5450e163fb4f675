"""A routing problem, in whatever units of time, distance, load and money the caller likes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .basics import TIME_TOLERANCE, Window, require
from .requests import LatePenalty, Request, Stop
from .vehicles import Break, Rest, VehicleType

__all__ = [
    "TIME_TOLERANCE",
    "Break", "LatePenalty", "Problem", "Request", "Rest", "Stop", "Travel", "VehicleType", "Window",
]  # fmt: skip


@dataclass(frozen=True, slots=True, eq=False)
class Travel:
    """Distance and duration from each place (row) to each (column). Infinity means no road."""

    distance: NDArray[np.float64]
    duration: NDArray[np.float64]

    def __post_init__(self) -> None:
        square = (len(self.distance),) * 2
        for matrix in (self.distance, self.duration):
            require(matrix.shape == square, "travel matrices must be square and of one size")
            require(bool((matrix >= 0).all()), "travel must be a number and not negative")

    def __len__(self) -> int:
        return len(self.distance)


@dataclass(frozen=True, slots=True)
class Problem:
    travel: Travel
    requests: tuple[Request, ...]
    vehicle_types: tuple[VehicleType, ...]

    def __post_init__(self) -> None:
        places = [stop.place for request in self.requests for stop in request.stops]
        places += [vehicle.start for vehicle in self.vehicle_types]
        places += [vehicle.end for vehicle in self.vehicle_types if vehicle.end is not None]
        require(all(0 <= p < len(self.travel) for p in places), "a place is not in the matrices")
        sizes = {len(request.load) for request in self.requests}
        sizes |= {len(vehicle.capacity) for vehicle in self.vehicle_types}
        require(len(sizes) <= 1, "loads and capacities must have the same dimensions")
        pins = {request.vehicle_type for request in self.requests} - {None}
        require(pins <= set(range(len(self.vehicle_types))), "a pin names no vehicle type")
