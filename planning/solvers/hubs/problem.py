"""A network of hubs on top of a routing problem, in that problem's units."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from planning.solvers.routing.problem import Problem, Stop

UNLIMITED = 2**60
Size = tuple[int, int]  # Weight and volume.
NO_MILE, BOUGHT = -1, -2


class Hub(NamedTuple):
    stop: Stop  # With its hours and its handling time.
    transfer: float  # From the freight's arrival until it can leave.


class Departure(NamedTuple):
    origin: int  # Both are hubs.
    destination: int
    departs: float
    arrives: float
    fare: float = 0.0  # For each consignment.
    fare_per_weight: float = 0.0
    room: Size = (UNLIMITED, UNLIMITED)  # Not negative.


class Consignment(NamedTuple):
    """What the problem's request of the same index does not say."""

    size: Size = (0, 0)
    may_transfer: bool = True
    # For an end that is a hub, where a departure takes the place of a vehicle.
    ready: float = -math.inf
    leaves_by: float = math.inf
    due: float = math.inf


@dataclass(frozen=True, slots=True)
class Network:
    # Each request is a consignment from door to door, with both stops and no `vehicle_type`.
    problem: Problem
    consignments: tuple[Consignment, ...]
    hubs: tuple[Hub, ...]
    departures: tuple[Departure, ...]
    # What another firm charges to carry a consignment from one place to another, if any does.
    price_of_mile: Callable[[int, int, int], float | None] = lambda *_: None


class Way(NamedTuple):
    """A mile is the index of a leg, or NO_MILE, or BOUGHT. With no hubs, the first is the whole."""

    first: int
    last: int = NO_MILE
    hubs: tuple[int, ...] = ()  # The first and the last.
    rides: tuple[int, ...] = ()  # Departures.
    cut_off: float = math.inf  # By when the first mile ends.
    release: float = -math.inf  # From when the last may begin.
    fare: float = 0.0  # Of the rides, and of what is bought.

    @property
    def is_bought(self) -> bool:
        return BOUGHT in (self.first, self.last)

    @property
    def legs(self) -> list[int]:
        return [mile for mile in (self.first, self.last) if mile >= 0]
