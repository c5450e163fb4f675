"""Editing routes. An edit leaves a route's summaries stale until `refresh` or `settle`."""

import math

import numpy as np

from planning.solvers.compiled.chance import scramble
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.linking import call_at
from planning.solvers.compiled.records import Record, Records

from .layout import FIELD, NONE, Model, Solution
from .stretches import (
    head,
    in_time,
    is_past,
    join,
    leg_after,
    only,
    paced,
    route_cost,
    set_head,
    set_tail,
    tail,
)
from .trips import is_within_call
from .walking import excess_cost, walk_route


@inlined
def start_of(solution: Solution, route: int) -> int:
    """The route's start node. Its end node is the next number."""
    # Like the links, it passes through an unsigned type, so the compiler knows it is not negative.
    return int(np.int64(np.uint32(2 * (len(solution.route_of) + route))))


@inlined
def next_of(nodes: Records, index: int) -> int:
    return int(np.int64(nodes[index].next))


@inlined
def previous_of(nodes: Records, index: int) -> int:
    return int(np.int64(nodes[index].previous))


@inlined
def link(nodes: Records, first: int, second: int) -> None:
    nodes[first].next = second
    nodes[second].previous = first


@inlined
def left_out_at(solution: Solution, position: int) -> int:
    return int(np.int64(solution.left_out[position].request))


@inlined
def add_stop(solution: Solution, route: int, stop: int, after: int) -> None:
    link(solution.nodes, stop, next_of(solution.nodes, after))
    link(solution.nodes, after, stop)
    solution.routes[route].stops += 1
    solution.routes[route].touched = True
    if solution.route_of[stop // 2] == NONE:
        members, tally = solution.left_out, solution.tally[0]
        tally.left_out -= 1
        position, last = members[stop // 2].position, members[tally.left_out].request
        members[position].request, members[last].position = last, position
    solution.route_of[stop // 2] = route


@inlined
def remove_request(model: Model, solution: Solution, request: int) -> None:
    """Unlink the request's stops. They keep their own links, so a walk along the route goes on."""
    route, kind = solution.routes[solution.route_of[request]], model.requests[request]
    for stop in range(2 * request + 1 - kind.has_pickup, 2 * request + 1 + kind.has_delivery):
        link(solution.nodes, previous_of(solution.nodes, stop), next_of(solution.nodes, stop))
        route.stops -= 1
    route.touched = True
    solution.route_of[request] = NONE
    members, tally = solution.left_out, solution.tally[0]
    members[tally.left_out].request, members[request].position = request, tally.left_out
    tally.left_out += 1


@inlined
def assign_vehicle(model: Model, solution: Solution, route: int, vehicle_type: int) -> None:
    vehicle, start = model.vehicles[vehicle_type], start_of(solution, route)
    first, last = solution.nodes[start], solution.nodes[start + 1]
    first.place, last.place = vehicle.start, vehicle.end
    first.earliest = last.earliest = vehicle.available_from
    first.latest, last.latest = vehicle.leaves_by, vehicle.available_until
    solution.routes[route].vehicle_type = vehicle_type
    solution.routes[route].touched = True


@inlined
def change_vehicle(model: Model, solution: Solution, route: int, vehicle_type: int) -> None:
    solution.spare[solution.routes[route].vehicle_type] += 1
    solution.spare[vehicle_type] -= 1
    assign_vehicle(model, solution, route, vehicle_type)


@kernel
def open_route(model: Model, solution: Solution, request: int, vehicle_type: int) -> int:
    """Put the request on a spare vehicle, in the first free slot."""
    route, tally = 0, solution.tally[0]
    while solution.routes[route].stops:
        route += 1
    tally.routes += 1
    tally.extent = max(tally.extent, route + 1)
    solution.spare[vehicle_type] -= 1
    assign_vehicle(model, solution, route, vehicle_type)
    start = start_of(solution, route)
    link(solution.nodes, start, start + 1)
    if model.requests[request].has_delivery:
        add_stop(solution, route, 2 * request + 1, start)
    if model.requests[request].has_pickup:
        add_stop(solution, route, 2 * request, start)
    return route


@inlined
def close_route(solution: Solution, route: int) -> None:
    """Give back the vehicle of a route that has just lost its last stop."""
    solution.routes[route].cost = 0.0
    solution.spare[solution.routes[route].vehicle_type] += 1
    solution.tally[0].routes -= 1


@inlined
def has_room(model: Model, solution: Solution, request: int, route: int, node: int) -> bool:
    vehicle_type = solution.routes[route].vehicle_type
    dimension = model.demand.shape[1]
    while dimension:  # A counted loop would be vectorised, at a loss for so few dimensions.
        dimension -= 1
        load = solution.load[node, dimension] + model.demand[request, dimension]
        if load > min(model.capacity[vehicle_type, dimension], model.tolerance[request, dimension]):
            return False
    return True


@inlined
def route_of_party(model: Model, solution: Solution, request: int, other_than: int) -> int:
    """A route that holds another request of its party, or NONE."""
    mate = model.requests[request].mate
    while mate != request:
        if solution.route_of[mate] != NONE and solution.route_of[mate] != other_than:
            return int(solution.route_of[mate])
        mate = model.requests[mate].mate
    return NONE


@inlined
def _look_up_leg(model: Model, node: Record, following: Record, vehicle_type: int) -> None:
    """Few legs change, and a large matrix is slow to read."""
    if node.leg_place != following.place or node.leg_vehicle != vehicle_type + 1:
        vehicle = model.vehicles[vehicle_type]
        leg = model.legs_from[vehicle.first_row + node.place, following.place]
        node.leg_distance, node.leg_duration = paced(leg, vehicle)
        node.leg_place, node.leg_vehicle = following.place, vehicle_type + 1


@inlined
def _mark_of_leg(origin: int, destination: int) -> np.uint64:
    """A route's fingerprint is the sum of these."""
    return scramble(origin << 32 | destination)


@inlined
def _mark_of_detour(before: int, stop: int, after: int) -> np.uint64:
    return _mark_of_leg(before, stop) + _mark_of_leg(stop, after) - _mark_of_leg(before, after)


@inlined
def _refresh_times(model: Model, solution: Solution, route: int) -> int:
    nodes, start = solution.nodes, start_of(solution, route)
    slot = solution.routes[route]
    vehicle_type, vehicle = slot.vehicle_type, model.vehicles[slot.vehicle_type]
    index, stretch, driving = start, only(nodes[start]), 0.0
    set_head(nodes[start], stretch)
    fingerprint = scramble(-1 - vehicle_type)
    while index != start + 1:
        node, following = nodes[index], nodes[next_of(nodes, index)]
        _look_up_leg(model, node, following, vehicle_type)
        leg = leg_after(node)
        driving += leg.duration
        if index != start and not model.qualified[index // 2, vehicle_type]:
            return index
        if not in_time(stretch, leg, only(following)):
            return index if next_of(nodes, index) == start + 1 else next_of(nodes, index)
        fingerprint += _mark_of_leg(index, next_of(nodes, index))
        index, stretch = next_of(nodes, index), join(stretch, leg, only(following))
        set_head(following, stretch)
    slot.fingerprint = fingerprint
    is_too_long = is_past(stretch.distance, vehicle.max_distance) or slot.stops > vehicle.max_stops
    if is_too_long or is_past(driving, vehicle.max_driving):
        return previous_of(nodes, index)
    slot.cost, slot.service = route_cost(vehicle, stretch), stretch.work - driving
    set_tail(nodes[index], only(nodes[index]))
    nodes[index].turn = index
    slot.field_stops, slot.trips = _refresh_tails(nodes, start, index)
    return NONE


@inlined
def _refresh_tails(nodes: Records, start: int, index: int) -> tuple[int, int]:
    """Of the nodes before `index`. Return how many are in the field, and on how many trips."""
    stretch, turn, field_stops, trips = tail(nodes[index]), int(np.int64(nodes[index].turn)), 0, 0
    while index != start:
        following, is_last = nodes[index], index == start + 1
        index = previous_of(nodes, index)
        node = nodes[index]
        stretch = join(only(node), leg_after(node), stretch)
        set_tail(node, stretch)
        if node.bulk == FIELD and index != start:
            field_stops += 1
            if is_last or following.bulk != FIELD:
                turn, trips = index, trips + 1
        elif not is_within_call(node, following):
            turn = index
        node.turn = turn
    return field_stops, trips


@inlined
def _refresh_loads(model: Model, solution: Solution, route: int, dimension: int) -> int:
    nodes, start = solution.nodes, start_of(solution, route)
    capacity = model.capacity[solution.routes[route].vehicle_type, dimension]
    load, stop, tolerated = 0, next_of(nodes, start), capacity
    while model.has_preloads and stop != start + 1:
        if not model.requests[stop // 2].has_pickup:
            load += model.demand[stop // 2, dimension]
            tolerated = min(tolerated, model.tolerance[stop // 2, dimension])
            if load > tolerated:
                return stop
        stop = next_of(nodes, stop)
    solution.load[start, dimension] = load
    stop = next_of(nodes, start)
    while stop != start + 1:
        load += model.load_change[stop, dimension]
        if load > capacity or (load > model.tolerance[stop // 2, dimension] and stop % 2 == 0):
            return stop
        solution.load[stop, dimension] = load
        stop = next_of(nodes, stop)
    return NONE


@inlined
def _stray(model: Model, solution: Solution, route: int) -> int:
    """A stop of a request whose party is on another route too, or NONE."""
    start = start_of(solution, route)
    stop = next_of(solution.nodes, start)
    while stop != start + 1:
        if route_of_party(model, solution, stop // 2, route) != NONE:
            return stop
        stop = next_of(solution.nodes, stop)
    return NONE


@inlined
def _count_visits(model: Model, solution: Solution, route: int) -> int:
    """Return the stop that begins a visit too many, or NONE."""
    slot, index = solution.routes[route], start_of(solution, route)
    most, end = model.vehicles[slot.vehicle_type].max_visits, index + 1
    slot.visits = 0
    while most < math.inf and next_of(solution.nodes, index) != end:
        stop = next_of(solution.nodes, index)
        slot.visits += model.terms[stop].site != model.terms[index].site
        if slot.visits > most:
            return stop
        index = stop
    return NONE


@inlined
def timetable_cost(model: Model, solution: Solution, route: int, keep: bool) -> float:
    arguments = model, solution, np.int64(route), start_of(solution, route), keep
    return float(call_at(model.timetabler, arguments))


@inlined
def _refresh_rules(model: Model, solution: Solution, route: int) -> int:
    slot, start = solution.routes[route], start_of(solution, route)
    fault = _count_visits(model, solution, route)
    if fault != NONE:
        return fault
    if model.timetabler:
        slot.cost = timetable_cost(model, solution, route, True)
        return NONE if slot.cost < math.inf else int(solution.calls[0].node)
    nodes, vehicle = solution.nodes, model.vehicles[slot.vehicle_type]
    slot.cost = walk_route(model.terms, model.windows, nodes, solution.walked, vehicle, start)
    slot.cost += vehicle.cost_per_driving * (nodes[start].tail_work - slot.service)
    slot.cost += vehicle.cost_per_service * slot.service
    slot.cost += excess_cost(vehicle, nodes[start].tail_work)
    return NONE


@kernel
def refresh(model: Model, solution: Solution, route: int) -> int:
    """Recompute the summaries of a route that has stops. Return a stop at fault, or NONE.

    It adds up times in the checker's order, so the two agree to the last bit on what is late.
    """
    fault = _refresh_times(model, solution, route)
    for dimension in range(model.demand.shape[1]):
        if fault == NONE:
            fault = _refresh_loads(model, solution, route, dimension)
    if model.has_parties and fault == NONE:
        fault = _stray(model, solution, route)
    if len(model.terms) and fault == NONE:
        return _refresh_rules(model, solution, route)
    return fault


@inlined
def take_in(model: Model, solution: Solution, route: int, request: int) -> bool:
    """A quick `refresh` of a plain route, into which a scan has just put both stops of a request.

    It leaves the count of trips as it was. Return False if rounding has made a stop late after all.
    """
    nodes, slot, start = solution.nodes, solution.routes[route], start_of(solution, route)
    pickup, delivery = 2 * request, 2 * request + 1
    index = before = previous_of(nodes, pickup)
    stretch = head(nodes[before])
    while index != start + 1:
        node, following = nodes[index], nodes[next_of(nodes, index)]
        _look_up_leg(model, node, following, slot.vehicle_type)
        if not in_time(stretch, leg_after(node), only(following)):
            return False
        index, stretch = next_of(nodes, index), join(stretch, leg_after(node), only(following))
        set_head(following, stretch)
    slot.cost = route_cost(model.vehicles[slot.vehicle_type], stretch)
    slot.field_stops += int(nodes[pickup].bulk == FIELD) + int(nodes[delivery].bulk == FIELD)
    _refresh_tails(nodes, start, next_of(nodes, delivery))

    for dimension in range(model.demand.shape[1]):
        load, amount = solution.load, model.demand[request, dimension]
        load[pickup, dimension], index = load[before, dimension], pickup
        while index != delivery:
            load[delivery, dimension] = load[index, dimension]
            load[index, dimension] += amount
            index = next_of(nodes, index)

    last, beyond = previous_of(nodes, delivery), next_of(nodes, delivery)
    slot.fingerprint += _mark_of_detour(last, delivery, beyond)
    after = beyond if last == pickup else next_of(nodes, pickup)
    slot.fingerprint += _mark_of_detour(before, pickup, after)
    return True


@kernel
def settle(model: Model, solution: Solution, route: int) -> None:
    """Make an edited route valid: shed requests until it keeps every rule, and close it if empty.

    Even a removal can break a route, where the direct leg is slower than the detour or missing.
    """
    while solution.routes[route].stops:
        fault = refresh(model, solution, route)
        if fault == NONE:
            return
        remove_request(model, solution, fault // 2)
    close_route(solution, route)
