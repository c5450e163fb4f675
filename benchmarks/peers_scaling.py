"""A public instance in whole numbers, which all three peers need."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.routing.problem import Problem, Stop

SCALE = 1000

Tours = list[list[int]]  # The nodes of each route, without the depot.


class Node(NamedTuple):
    number: int
    earliest: int
    latest: int
    service: int


class Shipment(NamedTuple):
    pickup: Node
    delivery: Node
    load: int


class Scaled(NamedTuple):
    """Durations are rounded up, so that what is on time here is on time for the checker."""

    distance: NDArray[np.int64]
    duration: NDArray[np.int64]
    depot: Node
    shipments: list[Shipment]
    vehicles: int
    capacity: int


def scaled(problem: Problem) -> Scaled:
    (fleet,) = problem.vehicle_types
    return Scaled(
        distance=np.rint(SCALE * problem.travel.distance).astype(np.int64),
        duration=np.ceil(SCALE * problem.travel.duration).astype(np.int64),
        depot=_node(Stop(fleet.start, fleet.available_from, fleet.available_until)),
        shipments=[
            Shipment(_node(request.stops[0]), _node(request.stops[1]), request.load[0])
            for request in problem.requests
        ],
        vehicles=min(fleet.count, len(problem.requests)),
        capacity=fleet.capacity[0] or 0,
    )


def _node(stop: Stop) -> Node:
    times = stop.earliest, stop.latest, stop.duration
    return Node(stop.place, *(round(SCALE * time) for time in times))
