"""Editing routes. An edit leaves a route's summaries stale until `refresh` or `settle`."""

import math

import numpy as np

from planning.solvers.compiled.chance import scramble
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.linking import call_at
from planning.solvers.compiled.records import Records

from .layout import NONE, Model, Solution
from .stretches import (
    in_time,
    is_past,
    join,
    leg_after,
    only,
    paced,
    route_cost,
    set_head,
    set_tail,
)
from .walking import walk_route

_MIXER = np.uint64(0x9E3779B97F4A7C15)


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
def add_stop(solution: Solution, route: int, stop: int, after: int) -> None:
    link(solution.nodes, stop, next_of(solution.nodes, after))
    link(solution.nodes, after, stop)
    solution.routes[route].stops += 1
    solution.routes[route].touched = True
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
def _refresh_times(model: Model, solution: Solution, route: int) -> int:
    nodes, start = solution.nodes, start_of(solution, route)
    slot = solution.routes[route]
    vehicle_type, vehicle = slot.vehicle_type, model.vehicles[slot.vehicle_type]
    index, stretch, driving = start, only(nodes[start]), 0.0
    set_head(nodes[start], stretch)
    fingerprint = scramble(1 + vehicle_type)
    while index != start + 1:
        node, following = nodes[index], nodes[next_of(nodes, index)]
        leg = paced(model.legs_from[node.place, following.place], vehicle)
        driving += leg.duration
        node.leg_distance, node.leg_duration = leg
        if index != start and not model.qualified[index // 2, vehicle_type]:
            return index
        if not in_time(stretch, leg, only(following)):
            return index if next_of(nodes, index) == start + 1 else next_of(nodes, index)
        index, stretch = next_of(nodes, index), join(stretch, leg, only(following))
        set_head(following, stretch)
        fingerprint = fingerprint * _MIXER + np.uint64(index)
    slot.fingerprint = fingerprint
    is_too_long = is_past(stretch.distance, vehicle.max_distance) or slot.stops > vehicle.max_stops
    if is_too_long or is_past(driving, vehicle.max_driving):
        return previous_of(nodes, index)
    slot.cost, slot.service = route_cost(vehicle, stretch), stretch.work - driving

    stretch = only(nodes[index])
    set_tail(nodes[index], stretch)
    while index != start:
        index = previous_of(nodes, index)
        stretch = join(only(nodes[index]), leg_after(nodes[index]), stretch)
        set_tail(nodes[index], stretch)
    return NONE


@inlined
def _refresh_loads(model: Model, solution: Solution, route: int, dimension: int) -> int:
    nodes, start = solution.nodes, start_of(solution, route)
    capacity = model.capacity[solution.routes[route].vehicle_type, dimension]
    load, stop = 0, next_of(nodes, start)
    while stop != start + 1:
        if not model.requests[stop // 2].has_pickup:
            load += model.demand[stop // 2, dimension]
            if load > capacity:
                return stop
        stop = next_of(nodes, stop)
    solution.load[start, dimension] = load
    stop = next_of(nodes, start)
    while stop != start + 1:
        load += model.load_change[stop, dimension]
        if load > capacity:
            return stop
        solution.load[stop, dimension] = load
        stop = next_of(nodes, stop)
    return NONE


@inlined
def timetable_cost(model: Model, solution: Solution, route: int, keep: bool) -> float:
    arguments = model, solution, np.int64(route), start_of(solution, route), keep
    return float(call_at(model.timetabler, arguments))


@inlined
def _refresh_rules(model: Model, solution: Solution, route: int) -> int:
    slot, start = solution.routes[route], start_of(solution, route)
    if model.timetabler:
        slot.cost = timetable_cost(model, solution, route, True)
        return NONE if slot.cost < math.inf else solution.calls[0].node
    nodes, vehicle = solution.nodes, model.vehicles[slot.vehicle_type]
    slot.cost = walk_route(model.terms, model.windows, nodes, solution.walked, vehicle, start)
    slot.cost += vehicle.cost_per_driving * (nodes[start].tail_work - slot.service)
    slot.cost += vehicle.cost_per_service * slot.service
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
    if len(model.terms) and fault == NONE:
        return _refresh_rules(model, solution, route)
    return fault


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
