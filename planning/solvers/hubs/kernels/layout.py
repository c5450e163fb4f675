"""The arrays of the choice. The routing model has every leg of every way as a request.

A leg that no chosen way needs is dormant: it is on no route, and not among those left out either,
so that it costs an iteration nothing. Between iterations, nothing is left out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records, record
from planning.solvers.routing.kernels.layout import Solution, Workspace

CONSIGNMENT = record(
    first_way=int, end_way=int, first_leg=int, end_leg=int, weight=int, volume=int, penalty=float
)
WAY = record(first=int, last=int, first_ride=int, end_ride=int, fare=float)
ROOM = record(weight=int, volume=int)
# What a leg adds. With an infinite cost, it is known to add at least `limit`.
OFFER = record(
    cost=float, limit=float, route=int, pickup_after=int, delivery_after=int, vehicle_type=int
)
BOOKS = record(queued=int, waiting=int, cost=float, best_cost=float)


class Choices(NamedTuple):
    consignments: Records
    ways: Records
    rides: NDArray[np.int64]
    owner: NDArray[np.int64]  # [leg]
    least_cost: NDArray[np.float64]  # [leg]: of its time at its stops.
    family: NDArray[np.int64]  # [vehicle type]: the same for those of one depot and shift.


class Standing(NamedTuple):
    solution: Solution
    way_of: NDArray[np.int64]  # [consignment]; NONE where it is unserved.


class State(NamedTuple):
    """Between iterations, `candidate` equals `current`."""

    current: Standing
    candidate: Standing
    best: Standing
    room: Records  # [departure], as the candidate leaves it.
    queue: Records  # Of consignments.
    is_queued: NDArray[np.bool_]
    waiting: NDArray[np.int64]  # Those that are unserved, and have a way.
    offers: Records  # For the legs of one consignment.
    books: Records  # One record.
    work: Workspace
