"""Why a shipment is unserved."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from .problem import NONE, Flags, Routes
from .search import Search


class Lack(Enum):
    PATH = auto()
    DEPARTURE = auto()
    SPACE = auto()


class Obstacle(NamedTuple):
    lack: Lack
    # For a lack of space: the first movement on its best route that is too full, and in what.
    movement: int = NONE
    measure: int = NONE


def obstacles(search: Search, routes: Routes) -> dict[int, Obstacle]:
    """By unserved shipment, of a plan that leaves room for none of them."""
    shipments, guide = search.problem.shipments, search.guide
    unserved, room = np.flatnonzero(routes[:, 0] == NONE), search.loading(routes).room
    wanted, _ = search.cheapest(unserved, search.no_tolls, np.full_like(room, np.inf), np.inf)
    found = {}
    for shipment, route in zip(unserved.tolist(), wanted, strict=True):
        fewest_legs = guide.fewest_legs[guide.target[shipment], shipments.origin[shipment]]
        if fewest_legs > shipments.most_legs[shipment]:
            found[shipment] = Obstacle(Lack.PATH)
        elif route[0] == NONE:
            found[shipment] = Obstacle(Lack.DEPARTURE)
        else:
            leg, measure = np.argwhere(room[route[route != NONE]] < shipments.size[shipment])[0]
            found[shipment] = Obstacle(Lack.SPACE, int(route[leg]), int(measure))
    return found


def held_back(search: Search, routes: Routes) -> tuple[Flags, Flags]:
    """By shipment: whether a quicker route exists, and whether one does in the room left."""
    problem, room = search.problem, search.loading(routes).room
    nothing = np.zeros_like(problem.movements.fare)
    quickest = Search(
        problem._replace(
            movements=problem.movements._replace(fare=nothing, fare_per_weight=nothing, room=room),
            habits=problem.habits._replace(
                factor=np.ones_like(problem.habits.factor),
                other_factor=np.ones_like(problem.habits.other_factor),
            ),
            per_hour=1.0,
            late_penalty=0.0,
        )
    )
    hours, unlimited = quickest.costs(search.everyone, routes), np.full_like(room, np.inf)
    anywhere, _ = quickest.cheapest(search.everyone, search.no_tolls, unlimited, hours)
    with_room, _ = quickest.cheapest(search.everyone, search.no_tolls, room, hours)
    return anywhere[:, 0] != NONE, with_room[:, 0] != NONE
