"""The problem in numbers. Times are hours from any one moment, and places are numbered.

A path is a sequence of places, and a route the movements that follow one. A route costs

    factor of its path × (per_hour × hours to arrival + the fares of its legs) + any late penalty.

Sizes and room have a column for weight and one for volume. They are whole numbers, so that sums
are exact, and floats, so that room can be infinite.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
# A row of movements for each route, filled up with NONE. An empty row leaves a shipment unserved.
Routes = NDArray[np.int32]

MAX_LEGS = 6
NONE = -1
WEIGHT, VOLUME = range(2)


class Movements(NamedTuple):
    """In order of departure."""

    origin: Integers
    destination: Integers
    departs: Floats
    arrives: Floats
    free: Floats  # When its freight may leave again.
    fare: Floats
    fare_per_weight: Floats
    room: Floats


class Shipments(NamedTuple):
    origin: Integers
    destination: Integers  # Never the origin.
    ready: Floats  # Its hours count from here.
    free: Floats  # When it may leave.
    due: Floats
    size: Floats
    most_legs: Integers
    habit: Integers


class Habits(NamedTuple):
    """A habit is the known paths from `first[habit]` on, most used first. None has a loop."""

    first: Integers
    path: Integers  # A row of places for each known path, filled up with NONE.
    factor: Floats  # By known path.
    other_factor: Floats  # By habit, for any other path. No known path's factor is higher.


class Problem(NamedTuple):
    place_count: int
    movements: Movements
    shipments: Shipments
    habits: Habits
    per_hour: float
    late_penalty: float  # Infinite where lateness is not allowed.
    unserved_cost: float  # More than any route costs.

    @property
    def shipment_count(self) -> int:
        return len(self.shipments.origin)


@dataclass(frozen=True, slots=True)
class Solution:
    routes: Routes  # By shipment.
    cost: float
    lower_bound: float
    prices: Floats  # What a unit of each movement's room is worth.
    is_cut_short: bool = False  # Enumeration was stopped before it had solved its model.


def no_routes(count: int) -> Routes:
    return np.full((count, MAX_LEGS), NONE, np.int32)


def loads(problem: Problem, routes: Routes, sizes: Floats) -> Floats:
    """What each movement carries if each route carries its row of `sizes`."""
    rows, legs = np.nonzero(routes != NONE)
    carried = np.zeros_like(problem.movements.room)
    np.add.at(carried, routes[rows, legs], sizes[rows])
    return carried
