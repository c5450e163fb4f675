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
# Room for the ways through a route. Any beyond it are dropped, which may overlook a timetable.
PAUSING_WAYS, WAYS_PER_CALL = 512, 32


LEG = record(distance=float, duration=float)
REQUEST = record(
    has_pickup=bool,
    has_delivery=bool,
    has_return_load=bool,
    required=bool,
    weight=int,  # How much it matters that a required request is served; 0 for the others.
    price=float,
    priority=int,  # 0 unless it is required.
    urgency=float,  # From 1 to 10, growing with the priority.
)
VEHICLE = record(
    start=np.uint32,
    end=np.uint32,
    available_from=float,
    available_until=float,
    leaves_by=float,
    fixed_cost=float,  # For a vehicle that is out, minus the cost of its way home.
    cost_per_distance=float,
    cost_per_time=float,
    cost_per_driving=float,
    cost_per_service=float,
    pace=float,
    max_driving=float,
    max_distance=float,
    max_stops=float,
    stint=float,  # The most driving without a rest. Infinite where there is no such rule.
    rest=float,
    driven=float,
    first_terms=int,  # Those of its start, which those of its end and its breaks follow.
    breaks=int,
    is_out=bool,
    is_plain=bool,  # A route's stretch tells its whole cost, and it has no limits.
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
WINDOW = record(opens=float, closes=float)
# The rules of a node or a break that no summary holds.
TERMS = record(
    first_window=np.int32,
    last_window=np.int32,
    has_gaps=bool,
    may_be_off_duty=bool,
    limit=float,  # It starts no later, whatever its windows say.
    duration=float,
    setup=float,
    due=float,  # NEVER unless its window is soft.
    flat=float,
    cap=float,
    cap_after=float,
    # As a call of the route that is being timed.
    node=int,
    drive=float,
    soonest=float,
)
WAY = record(
    time=float,
    unrested=float,
    fines=float,
    departure=float,
    taken=int,
    parent=int,
    start=float,  # Of the call that it leaves.
    left=float,  # Of the leg on which it pauses.
)
WALKED = record(
    head_penalty=float,
    tail_penalty=float,
    tail_grace=float,  # Reached by then, the tail costs what it does now.
)
ROUTE = record(
    vehicle_type=int,
    stops=int,
    cost=float,
    touched=bool,
    fingerprint=np.uint64,  # Of its vehicle type and its stops in order.
    service=float,
    # 0 unless there is a timetable: the time from the departure to the end, and for breaks.
    least_paid=float,
    paused=float,
)
# Slots from `extent` on have never held a route, so no loop needs to visit them.
TALLY = record(routes=int, extent=int)
# No position in the route with that fingerprint adds less than `least`.
MEMO = record(fingerprint=np.uint64, least=float)
NO_MEMO = np.zeros((0, 1), MEMO)
RANKED = record(item=int, key=float)
POOLED = record(key=np.uint64, vehicle_type=int, offset=int, stops=int, cost=float, plan_cost=float)


class Model(NamedTuple):
    """The problem. A missing road has infinite duration; open routes end at an extra place
    that takes no time or distance to reach."""

    legs_from: Records  # [origin, destination]
    legs_into: Records  # [destination, origin], so that both ways of scanning read along a row.
    requests: Records
    demand: NDArray[np.int64]  # [request, dimension]
    load_change: NDArray[np.int64]  # [stop, dimension]
    vehicles: Records
    capacity: NDArray[np.int64]  # [vehicle type, dimension]
    qualified: NDArray[np.bool_]  # [request, vehicle type]
    cost_alone: NDArray[np.float64]  # [request, vehicle type]; infinite where it cannot be done.
    orders: NDArray[np.float64]  # [order, request]: keys between 0 and 1 to insert by.
    terms: Records  # Of nodes and then vehicle types; empty unless routes have to be walked.
    windows: Records  # Empty unless routes need timetables.
    timetabler: int  # The address of `price_timetable`, or 0 if they need none.


class Solution(NamedTuple):
    nodes: Records
    load: NDArray[np.int64]  # [node, dimension], on leaving.
    routes: Records  # A slot with no stops is free.
    route_of: NDArray[np.int64]  # [request]; NONE where it is left out.
    spare: NDArray[np.int64]  # [vehicle type]: vehicles with no route.
    tally: Records  # One record.
    walked: Records  # [node]; empty unless routes have to be walked.
    # Room to time one route, which holds nothing from one kernel to the next.
    calls: Records
    ways: Records


class Workspace(NamedTuple):
    random: NDArray[np.uint64]  # The generator's state.
    ranking: Records  # Room to sort routes or requests.
    penalty: NDArray[np.float64]  # [request]: what leaving out a required request costs for now.
    # [request, route slot modulo a power of two]. With no rows, nothing is remembered.
    memo: Records = NO_MEMO


class Archive(NamedTuple):
    """Routes seen: a hash table whose entries point into a ring buffer of stops."""

    entries: Records
    stops: NDArray[np.uint32]
    written: NDArray[np.int64]  # One number: how many stops have ever gone into the ring.


class Settings(NamedTuple):
    """What holds for one slice of iterations."""

    fleet_limit: int
    fewest_vehicles: bool
    has_priorities: bool = False
    temperature: float = 0.0
    # Above 0, a required request may stay out for its penalty, which grows by this each iteration.
    penalty_step: float = 0.0
    # How much a difference in time adds to the distance between two stops.
    distance_per_time: float = 0.0
    # How many stops a ruin removes on average, not counting their partners.
    ruin_size: float = 0.0
    # Each route counts as this much cheaper than it is, except in telling the best solution.
    route_bonus: float = 0.0
    # How often a ruin centres on a required request that is left out, if there is one.
    focus: float = 0.0
