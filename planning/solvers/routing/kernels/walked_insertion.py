"""The cheapest place for a request in routes that have to be walked.

A position is tried by its detour, then by the summaries, and only then by a walk. As in
`insertion.py`, the bounds assume that a further stop never makes a later one earlier.
"""

import math

from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Record

from .insertion import Eye, Insertion, blinks, has_room
from .layout import NONE, Model, Solution
from .routes import next_of, previous_of, start_of
from .stretches import (
    Leg,
    Stretch,
    as_leg,
    in_time,
    is_past,
    join,
    leg_after,
    only,
    route_cost,
    tail,
)
from .walking import Walk, late_penalty, step, walk_through


@inlined
def _lower_bound(solution: Solution, vehicle: Record, walk: Walk, leg: Leg, index: int) -> float:
    """The least that a route can cost which goes on from `walk` with the tail at `index`."""
    rest = tail(solution.nodes[index])
    if not in_time(walk.driven, leg, rest):
        return math.inf
    penalty = walk.penalty + solution.walked[index].tail_penalty
    return route_cost(vehicle, join(walk.driven, leg, rest)) + penalty


@inlined
def _cost_with(
    model: Model,
    solution: Solution,
    route: int,
    walk: Walk,
    last: int,
    stop: int,
    index: int,
    limit: float,
) -> float:
    """What it adds to walk through `last`, then `stop` and on from `index`, if below `limit`."""
    nodes, walked, slot = solution.nodes, solution.walked, solution.routes[route]
    vehicle, end = model.vehicles[slot.vehicle_type], start_of(solution, route) + 1
    there = as_leg(model.legs_into[nodes[stop].place, nodes[last].place])
    if not in_time(walk.driven, there, only(nodes[stop])):
        return math.inf
    walk = step(walk, there, nodes[stop], model.terms[stop])
    leg = as_leg(model.legs_from[nodes[stop].place, nodes[index].place])
    bound = _lower_bound(solution, vehicle, walk, leg, index) - slot.cost
    without_penalty = bound - walk.penalty - walked[index].tail_penalty
    while bound < limit:
        grace, node = walked[index].tail_grace, nodes[index]
        if index == end or not is_past(walk.driven.earliest_end + leg.duration, grace):
            rest = Stretch(node.tail_distance, node.tail_work, node.tail_earliest_end, grace)
            cost = route_cost(vehicle, join(walk.driven, leg, rest))
            return cost + walk.penalty + walked[index].tail_penalty - slot.cost
        walk = step(walk, leg, node, model.terms[index])
        leg, index = leg_after(node), next_of(nodes, index)
        bound = without_penalty + walk.penalty + walked[index].tail_penalty
    return math.inf


@inlined
def _scan_deliveries(
    model: Model,
    solution: Solution,
    request: int,
    route: int,
    after: int,
    best: Insertion,
    eye: Eye,
) -> Insertion:
    """Pick the load up after the node `after`, and try to deliver it before each later node."""
    nodes, slot, last = solution.nodes, solution.routes[route], 2 * request
    vehicle, delivery = model.vehicles[slot.vehicle_type], last + 1
    walk = walk_through(nodes[after], solution.walked[after])
    leg, index = (
        as_leg(model.legs_into[nodes[last].place, nodes[after].place]),
        next_of(nodes, after),
    )
    if not in_time(walk.driven, leg, only(nodes[last])):
        return best
    walk = step(walk, leg, nodes[last], model.terms[last])
    leg = as_leg(model.legs_from[nodes[last].place, nodes[index].place])
    while not is_past(walk.driven.earliest_end, nodes[delivery].latest):
        cost = _cost_with(model, solution, route, walk, last, delivery, index, best.cost)
        if cost < best.cost and not blinks(eye):
            best = Insertion(cost, route, after, last)
        bound = _lower_bound(solution, vehicle, walk, leg, index) - slot.cost
        if (
            index == start_of(solution, route) + 1
            or bound + late_penalty(model.terms[delivery], walk.driven.earliest_end) >= best.cost
            or not has_room(model, solution, request, route, index)
        ):
            break
        walk = step(walk, leg, nodes[index], model.terms[index])
        last, leg, index = index, leg_after(nodes[index]), next_of(nodes, index)
    return best


@inlined
def _room_to_the_end_from(model: Model, solution: Solution, request: int, route: int) -> int:
    """The first node after which a load can stay aboard for good, or the end node."""
    start = start_of(solution, route)
    index = start + 1
    while index != start:
        if not has_room(model, solution, request, route, previous_of(solution.nodes, index)):
            break
        index = previous_of(solution.nodes, index)
    return index


@inlined
def _scan(
    model: Model, solution: Solution, request: int, route: int, best: Insertion, eye: Eye
) -> Insertion:
    """Try the request's first stop after each node."""
    nodes, walked, slot = solution.nodes, solution.walked, solution.routes[route]
    kind, vehicle = model.requests[request], model.vehicles[slot.vehicle_type]
    start, stop = start_of(solution, route), 2 * request + 1 - kind.has_pickup
    place, is_pair = nodes[stop].place, kind.has_pickup and kind.has_delivery
    goal = nodes[2 * request + 1].place
    carried = model.legs_from[place, goal].distance
    # A further stop may save the waiting that the soft windows alone cause.
    saving = slot.cost - walked[start + 1].head_penalty - route_cost(vehicle, tail(nodes[start]))
    index = start if kind.has_delivery else _room_to_the_end_from(model, solution, request, route)
    while index != start + 1:
        node, following = nodes[index], next_of(nodes, index)
        least = late_penalty(model.terms[stop], node.head_earliest_end) - saving
        if least >= best.cost or is_past(node.head_earliest_end, nodes[stop].latest):
            break
        onward = model.legs_from[place, nodes[following].place].distance
        if is_pair:  # The only road onward may lead by way of the delivery.
            onward = min(onward, carried + model.legs_from[goal, nodes[following].place].distance)
        detour = model.legs_into[place, node.place].distance + onward - node.leg_distance
        if not has_room(model, solution, request, route, index):
            if not kind.has_pickup:
                break
        elif least + vehicle.cost_per_distance * detour < best.cost:
            if is_pair:
                best = _scan_deliveries(model, solution, request, route, index, best, eye)
            else:
                walk = walk_through(node, walked[index])
                cost = _cost_with(model, solution, route, walk, index, stop, following, best.cost)
                if cost < best.cost and not blinks(eye):
                    best = Insertion(cost, route, index, index)
        index = following
    return best


@kernel
def cheapest_walked_insertion(
    model: Model, solution: Solution, request: int, limit: float, eye: Eye
) -> Insertion:
    """The best position that adds less than `limit`. Its route is NONE if there is none."""
    best, extent = Insertion(limit, NONE, NONE, NONE), solution.tally[0].extent
    for turn in range(2 * extent):  # Touched routes first, since they have the gaps.
        route = turn if turn < extent else turn - extent
        slot = solution.routes[route]
        is_due = slot.stops and slot.touched == (turn < extent)
        if is_due and model.qualified[request, slot.vehicle_type]:
            best = _scan(model, solution, request, route, best, eye)
    return best
