"""The arrays that the kernels work on.

A route is a doubly linked list of nodes. Request r owns nodes 2r (its pickup) and 2r + 1 (its
delivery), whether or not it has both. After those, every route slot owns a start and an end node.
Memory is thus linear in the stops, however long or many the routes are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records, record

NONE = -1
# Stands for a time without limit. It is finite so that a leg of infinite duration still misses it.
NEVER = 1e300


LEG = record(distance=float, duration=float)
# `weight` is how much it matters that a required request is served; 0 for the others.
REQUEST = record(has_pickup=bool, has_delivery=bool, required=bool, weight=np.int32, price=float)
VEHICLE = record(
    start=np.uint32,
    end=np.uint32,
    available_from=float,
    available_until=float,
    leaves_by=float,
    fixed_cost=float,  # For a vehicle that is out, minus the cost of its way home.
    cost_per_distance=float,
    cost_per_time=float,
)
NODE = record(
    # Unsigned indices spare the test for counting from the end.
    next=np.uint32,
    previous=np.uint32,
    place=np.uint32,
    earliest=float,
    latest=float,  # NEVER for a soft window.
    service=float,
    # The leg to the next node.
    leg_distance=float,
    leg_duration=float,
    # The stretch from the route's start through this node.
    head_distance=float,
    head_work=float,
    head_earliest_end=float,
    head_latest_start=float,
    # The stretch from this node through the route's end.
    tail_distance=float,
    tail_work=float,
    tail_earliest_end=float,
    tail_latest_start=float,
)
# The rules of a node that only a walk can judge. `due` is NEVER unless its window is soft.
TERMS = record(due=float, flat=float, cap=float, cap_after=float)
WALKED = record(
    head_penalty=float,
    tail_penalty=float,
    tail_grace=float,  # Reached by then, the tail costs what it does now.
)
ROUTE = record(vehicle_type=int, stops=int, cost=float, touched=bool)
# Slots from `extent` on have never held a route, so no loop needs to visit them.
TALLY = record(routes=int, extent=int)
RANKED = record(item=int, key=float)
POOLED = record(key=np.uint64, vehicle_type=int, offset=int, stops=int, cost=float, plan_cost=float)


class Model(NamedTuple):
    """The problem. A missing road has infinite duration; open routes end at an extra place
    that takes no time or distance to reach."""

    legs_from: Records  # [origin, destination]
    legs_into: Records  # [destination, origin], so that both ways of scanning read along a row.
    requests: Records
    demand: NDArray[np.int64]  # [request, dimension]
    vehicles: Records
    capacity: NDArray[np.int64]  # [vehicle type, dimension]
    qualified: NDArray[np.bool_]  # [request, vehicle type]
    cost_alone: NDArray[np.float64]  # [request, vehicle type]; infinite where it cannot be done.
    orders: NDArray[np.float64]  # [order, request]: keys between 0 and 1 to insert by.
    terms: Records  # [node]; empty unless routes have to be walked.


class Solution(NamedTuple):
    nodes: Records
    load: NDArray[np.int64]  # [node, dimension], on leaving.
    routes: Records  # A slot with no stops is free.
    route_of: NDArray[np.int64]  # [request]; NONE where it is left out.
    spare: NDArray[np.int64]  # [vehicle type]: vehicles with no route.
    tally: Records  # One record.
    walked: Records  # [node]; empty unless routes have to be walked.


class Workspace(NamedTuple):
    random: NDArray[np.uint64]  # The generator's state.
    ranking: Records  # Room to sort routes or requests.
    penalty: NDArray[np.float64]  # [request]: what leaving out a required request costs for now.


class Archive(NamedTuple):
    """Routes seen: a hash table whose entries point into a ring buffer of stops."""

    entries: Records
    stops: NDArray[np.uint32]
    written: NDArray[np.int64]  # One number: how many stops have ever gone into the ring.


class Settings(NamedTuple):
    """What holds for one slice of iterations."""

    fleet_limit: int
    fewest_vehicles: bool
    temperature: float = 0.0
    # Above 0, a required request may stay out for its penalty, which grows by this each iteration.
    penalty_step: float = 0.0
    # How much a difference in time adds to the distance between two stops.
    distance_per_time: float = 0.0
    # How many stops a ruin removes on average, not counting their partners.
    ruin_size: float = 0.0
