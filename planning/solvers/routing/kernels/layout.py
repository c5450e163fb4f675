"""The arrays that the kernels work on.

A route is a doubly linked list of nodes. Request r owns nodes 2r (its pickup) and 2r + 1 (its
delivery), whether or not it has both. After those, every route slot owns a start and an end node.
Memory is thus linear in the stops, however long or many the routes are.

A stop at a place where many requests load, or unload, is a bulk stop. Those on end make one call at
the dock, and so part a route into trips. The other stops are in the field.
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
FIELD, LOADING, UNLOADING = 0, 1, 2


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
    mate=int,  # The next of its party, round in a ring. With no party, itself.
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
    max_visits=float,
    first_row=np.uint32,  # Of its profile, in the tables of legs.
    kind=int,  # Its row in `handling`.
    fair_work=float,
    cost_per_excess=float,
    # For a logbook. The three lists are in `spans`, and each ends with a span that never comes.
    day_cost=float,
    nights=int,
    slowdowns=int,
    weeks=int,
    daily_driving=float,
    day_length=float,
    daily_rest=float,
    week_length=float,
    weekly_rest=float,
    idle_since=float,
    day_began=float,
    week_began=float,
    driven_today=float,
    has_duty=bool,
    keeps_log=bool,
    minds_loads=bool,  # Some break of its own has a greatest load.
    keeps_setups=bool,  # No further stop can spare a route a setup.
    is_out=bool,
    is_plain=bool,  # A route's stretch tells its whole cost, and it has no limits.
)
NODE = record(
    # Unsigned indices spare the test for counting from the end.
    next=np.uint32,
    previous=np.uint32,
    place=np.uint32,
    turn=np.uint32,  # The first node from here on after which a trip may begin or end.
    bulk=np.uint8,  # FIELD, LOADING or UNLOADING.
    # What the leg below was looked up for: the vehicle type from 1, and the place that it leads to.
    leg_vehicle=np.uint16,
    leg_place=np.uint32,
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
SPAN = record(begins=float, ends=float, share=float, driving=float, with_last_week=float)
HANDLING = record(duration=float, setup=float)
NEIGHBOUR = record(stop=np.uint32, distance=np.float32)
# The rules of a node or a break that no summary holds.
TERMS = record(
    first_window=np.int32,
    last_window=np.int32,
    last_opening=np.int32,  # Those after the last window are too late.
    has_gaps=bool,
    may_be_off_duty=bool,
    limit=float,  # It starts no later, whatever its windows say.
    duration=float,
    setup=float,
    deadline=float,  # NEVER if its window is soft.
    due=float,  # NEVER unless its window is soft.
    flat=float,
    cap=float,
    cap_after=float,
    site=np.int32,  # NONE for a route's two ends.
    max_aboard=float,  # For both stops of the request.
    # As a call of the route that is being timed.
    node=np.int32,
    barred=np.int64,  # A bit for each break that cannot be taken on the way here.
    drive=float,
    soonest=float,
)
# A call in a logbook.
ENTRY = record(hold=float, start=float, halted=float, fine=float)
LOG = record(
    **dict.fromkeys(("time", "departure", "driving", "unpaid", "halted", "unrested"), float),
    **dict.fromkeys(("idle_since", "free_from", "day_began", "week_began"), float),
    **dict.fromkeys(("today", "this_week", "last_week"), float),
    **dict.fromkeys(("further_days", "night", "slowdown", "week", "breaks"), int),
    has_slept=bool,
    is_eager=bool,
    is_lawful=bool,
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
    is_listed=bool,  # Only while a shortlist is being made.
    is_logged=bool,
    field_stops=np.int32,
    trips=np.int32,  # Its runs of stops in the field.
    visits=np.int32,  # Counted only where routes are walked.
    fingerprint=np.uint64,  # Of its vehicle type and its stops in order.
    service=float,
    # 0 unless there is a timetable: the time that is paid, the time that breaks or slow hours add,
    # that of the setups, and what further days cost.
    least_paid=float,
    paused=float,
    setups=float,
    days_cost=float,
)
# Slots from `extent` on have never held a route, so no loop needs to visit them.
TALLY = record(routes=int, extent=int, left_out=int)
# A set of requests: the first so many `request`s, and for each request its `position` among them.
MEMBER = record(request=np.int32, position=np.int32)
# No position in the route with that fingerprint adds less than `least`.
MEMO = record(fingerprint=np.uint64, least=float)
NO_MEMO = np.zeros((0, 1), MEMO)
RANKED = record(item=int, key=float)
POOLED = record(key=np.uint64, vehicle_type=int, offset=int, stops=int, cost=float, plan_cost=float)


class Model(NamedTuple):
    """The problem. A missing road has infinite duration; open routes end at an extra place
    that takes no time or distance to reach."""

    legs_from: Records  # [origin, destination], with the rows of one profile after another.
    legs_into: Records  # [destination, origin], so that both ways of scanning read along a row.
    near: Records  # [stop, rank]: from a stop in the field to the nearest others, itself first.
    requests: Records
    # Goods that may not ride with some others are counted in a dimension of their own.
    demand: NDArray[np.int64]  # [request, dimension]
    tolerance: NDArray[np.int64]  # [request, dimension]: the most that may be aboard with it.
    load_change: NDArray[np.int64]  # [stop, dimension]
    vehicles: Records
    capacity: NDArray[np.int64]  # [vehicle type, dimension]
    qualified: NDArray[np.bool_]  # [request, vehicle type]
    cost_alone: NDArray[np.float64]  # [request, vehicle type]; infinite where it cannot be done.
    orders: NDArray[np.float64]  # [order, request]: keys between 0 and 1 to insert by.
    terms: Records  # Of nodes and then vehicle types; empty unless routes have to be walked.
    windows: Records  # Empty unless routes need timetables.
    spans: Records
    handling: Records  # [kind of vehicle, stop]; empty if all kinds take the same times.
    break_loads: NDArray[np.int64]  # [terms of a break, dimension]; empty if none has a limit.
    has_preloads: bool
    has_parties: bool
    timetabler: int  # The address of `price_timetable`, or 0 if they need none.


class Solution(NamedTuple):
    nodes: Records
    load: NDArray[np.int64]  # [node, dimension], on leaving.
    routes: Records  # A slot with no stops is free.
    route_of: NDArray[np.int64]  # [request]; NONE where it is left out.
    left_out: Records
    spare: NDArray[np.int64]  # [vehicle type]: vehicles with no route.
    tally: Records  # One record.
    walked: Records  # [node]; empty unless routes have to be walked.
    # Room to choose routes and to time one, which holds nothing from one kernel to the next.
    shortlist: NDArray[np.int64]
    calls: Records
    ways: Records
    entries: Records
    log: Records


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
    # A request is tried in the routes of so many of its neighbours. With 0, it is tried in all.
    reach: int = 0
    favourite: int = NONE  # The vehicle type that new routes take while they can.
    swap_rate: float = 0.0  # How often a ruin begins with a swap of tails.
    whole_route_rate: float = 0.0  # How often it empties a route.
    thorough_rate: float = 0.0  # How often a rebuild tries every position.
