"""The cheapest place for a request in routes that have to be walked.

A position is tried by its detour, then by the summaries, then by a walk, and only then by working
out its timetable, if the rules call for one. As in `insertion.py`, the bounds assume that a further
stop never makes a later one earlier.
"""

import math

from planning.solvers.compiled.compiling import inlined, kernel

from .insertion import Eye, Insertion, blinks, has_room
from .layout import NONE, Model, Solution
from .memo import is_ruled_out, rule_out
from .positions import exact_cost, room_to_the_end_from
from .routes import next_of, start_of
from .stretches import Leg, in_time, is_past, leg_after, only, paced, tail
from .walked_cost import Trip, cost_with, lower_bound, running_cost
from .walking import add, step, walk_through
from .windows import late_penalty


@inlined
def _scan_from(
    model: Model,
    solution: Solution,
    request: int,
    trip: Trip,
    after: int,
    best: Insertion,
    eye: Eye,
) -> Insertion:
    """With the request's first stop after the node `after`, try any second before each node on."""
    nodes, kind, terms = solution.nodes, model.requests[request], model.terms
    walk, index = walk_through(nodes[after], solution.walked[after]), next_of(nodes, after)
    last, leg, stop = after, leg_after(nodes[after]), 2 * request + kind.has_delivery
    is_pair = kind.has_pickup and kind.has_delivery
    if is_pair:
        last = 2 * request
        leg = paced(model.legs_into[nodes[last].place, nodes[after].place], trip.vehicle)
        if not in_time(walk.driven, leg, only(nodes[last])):
            return best
        walk = add(walk, leg, nodes[last], terms[last], model.windows)
        leg = paced(model.legs_from[nodes[last].place, nodes[index].place], trip.vehicle)
    while not is_past(walk.driven.earliest_end, nodes[stop].latest):
        cost = cost_with(model, solution, trip, walk, last, stop, index, best.cost)
        if cost < best.cost and not blinks(eye):
            if model.timetabler:
                cost = exact_cost(
                    model, solution, request, Insertion(cost, trip.route, after, last)
                )
            if cost < best.cost:
                best = Insertion(cost, trip.route, after, last)
        if not is_pair or index == trip.end:
            break
        bound = lower_bound(solution, trip, walk, leg, index)
        bound += late_penalty(terms[stop], walk.driven.earliest_end)
        if bound >= best.cost or not has_room(model, solution, request, trip.route, index):
            break
        walk = step(walk, leg, nodes[index], terms[index], model.windows)
        last, leg, index = index, leg_after(nodes[index]), next_of(nodes, index)
    return best


@inlined
def _detour_cost(model: Model, solution: Solution, request: int, trip: Trip, after: int) -> float:
    """The least that the drive to the request's first stop adds."""
    nodes, kind, vehicle = solution.nodes, model.requests[request], trip.vehicle
    place, goal = nodes[2 * request + 1 - kind.has_pickup].place, nodes[2 * request + 1].place
    node, beyond = nodes[after], nodes[next_of(nodes, after)].place
    there, direct = model.legs_into[place, node.place], model.legs_from[place, beyond]
    onward = Leg(direct.distance, direct.duration)
    if kind.has_pickup and kind.has_delivery:  # The only road on may lead by way of the delivery.
        carried, back = model.legs_from[place, goal], model.legs_from[goal, beyond]
        onward = Leg(
            min(onward.distance, carried.distance + back.distance),
            min(onward.duration, carried.duration + back.duration),
        )
    driving = (there.duration + onward.duration) * vehicle.pace
    if is_past(node.head_earliest_end + driving, nodes[next_of(nodes, after)].tail_latest_start):
        return math.inf
    distance = there.distance + onward.distance - node.leg_distance
    return vehicle.cost_per_distance * distance + vehicle.cost_per_driving * (
        driving - node.leg_duration
    )


@inlined
def _scan(
    model: Model, solution: Solution, request: int, trip: Trip, best: Insertion, eye: Eye
) -> Insertion:
    """Try the request's first stop after each node."""
    nodes, kind, start = solution.nodes, model.requests[request], trip.end - 1
    stop, index = 2 * request + 1 - kind.has_pickup, start
    # A further stop may save the waiting that the soft windows alone cause.
    saving = trip.slot.cost - solution.walked[trip.end].head_penalty
    saving = max(0.0, saving - running_cost(trip, tail(nodes[start]), 0.0))
    roomy = start
    if kind.has_return_load or not kind.has_delivery:
        roomy = room_to_the_end_from(model, solution, request, trip.route)
    while index != trip.end:
        node, following = nodes[index], next_of(nodes, index)
        least = late_penalty(model.terms[stop], node.head_earliest_end) - saving
        if least >= best.cost or is_past(node.head_earliest_end, nodes[stop].latest):
            break
        if not has_room(model, solution, request, trip.route, index):
            if not kind.has_pickup:
                break
        elif (
            index == roomy
            and not is_past(nodes[stop].earliest, nodes[following].tail_latest_start)
            and least + _detour_cost(model, solution, request, trip, index) < best.cost
        ):
            best = _scan_from(model, solution, request, trip, index, best, eye)
        roomy, index = following if index == roomy else roomy, following
    return best


@kernel
def cheapest_walked_insertion(
    model: Model, solution: Solution, request: int, limit: float, eye: Eye
) -> Insertion:
    """The best position that adds less than `limit`. Its route is NONE if there is none."""
    best, extent = Insertion(limit, NONE, NONE, NONE), solution.tally[0].extent
    stops = model.requests[request].has_pickup + model.requests[request].has_delivery
    for turn in range(2 * extent):  # Touched routes first, since they have the gaps.
        route = turn if turn < extent else turn - extent
        slot = solution.routes[route]
        is_due = slot.stops and slot.touched == (turn < extent)
        is_due = is_due and not is_ruled_out(eye.memo, request, route, slot, best.cost)
        if is_due and model.qualified[request, slot.vehicle_type]:
            trip = Trip(
                route, slot, model.vehicles[slot.vehicle_type], start_of(solution, route) + 1
            )
            if slot.stops + stops <= trip.vehicle.max_stops:
                best = _scan(model, solution, request, trip, best, eye)
                rule_out(eye.memo, request, route, slot, best.cost)
    return best
