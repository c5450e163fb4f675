"""A routing problem, in whatever units of time, distance, load and money the caller likes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .basics import TIME_TOLERANCE, Window, require
from .requests import Handling, LatePenalty, Request, Stop
from .vehicles import Break, Duty, Rest, Slowdown, VehicleType, Week

__all__ = [
    "TIME_TOLERANCE",
    "Break", "Duty", "Handling", "LatePenalty", "Problem", "Request", "Rest", "Slowdown", "Stop",
    "Travel", "VehicleType", "Week", "Window",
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
    other_travel: tuple[Travel, ...] = ()  # For the profiles from 1 on.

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
        require(len(set(map(len, self.travels))) == 1, "all travel must be between the same places")
        profiles = {vehicle.profile for vehicle in self.vehicle_types}
        require(profiles <= set(range(len(self.travels))), "a profile names no travel")
        has_ride_limits = any(request.has_ride_limit for request in self.requests)
        for vehicle in self.vehicle_types:
            for pause in vehicle.breaks:
                require(len(pause.max_load) in (0, *sizes), "loads must have the same dimensions")
                is_simple = pause.may_be_off_duty and len(pause.windows) == 1 and not pause.max_load
                require(
                    is_simple or not (has_ride_limits or vehicle.keeps_log),
                    "a logbook takes only breaks with one window that may be off duty",
                )

    @property
    def travels(self) -> tuple[Travel, ...]:
        return self.travel, *self.other_travel
