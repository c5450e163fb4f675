"""The cheapest place for a request in the routes there are.

Scans end early on the assumption that a further stop never saves time or money. Where the matrices
say otherwise a position may be overlooked, but none is ever wrongly allowed.
"""

from typing import NamedTuple

from planning.solvers.compiled.chance import Random, uniform
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Records

from .layout import LEG, NO_MEMO, NONE, Model, Solution
from .memo import is_ruled_out, rule_out
from .routes import add_stop, next_of, previous_of, settle, start_of
from .stretches import (
    Leg,
    Stretch,
    as_leg,
    head,
    in_time,
    is_past,
    join,
    leg_after,
    only,
    route_cost,
    tail,
)

_CACHED_PLACES = 500  # A matrix up to this size stays in the processor's cache.
_LEGS_PER_CACHE_LINE = 64 // LEG.itemsize


class Eye(NamedTuple):
    """Overlooks a share of the positions, so that the same ruin can be rebuilt in many ways."""

    blink_rate: float
    random: Random
    memo: Records = NO_MEMO


class Insertion(NamedTuple):
    """Each stop goes after the node named. The delivery's may be the request's own pickup."""

    cost: float
    route: int
    pickup_after: int
    delivery_after: int


@inlined
def blinks(eye: Eye) -> bool:
    return uniform(eye.random) < eye.blink_rate


@inlined
def has_room(model: Model, solution: Solution, request: int, route: int, node: int) -> bool:
    vehicle_type = solution.routes[route].vehicle_type
    dimension = model.demand.shape[1]
    while dimension:  # A counted loop would be vectorised, at a loss for so few dimensions.
        dimension -= 1
        load = solution.load[node, dimension] + model.demand[request, dimension]
        if load > model.capacity[vehicle_type, dimension]:
            return False
    return True


@inlined
def _scan_deliveries(
    model: Model,
    solution: Solution,
    request: int,
    route: int,
    loaded_after: int,
    driven: Stretch,
    best: Insertion,
    eye: Eye,
) -> Insertion:
    """Carry the load on from where it came aboard, trying to deliver it before each node.

    `driven` is the new route up to the position being tried, and `last` the node it ends with.
    """
    nodes, end = solution.nodes, start_of(solution, route) + 1
    slot = solution.routes[route]
    vehicle, old_cost = model.vehicles[slot.vehicle_type], slot.cost
    delivery = nodes[2 * request + 1]
    last = 2 * request if model.requests[request].has_pickup else loaded_after
    index = next_of(nodes, loaded_after)
    direct = as_leg(model.legs_from[nodes[last].place, nodes[index].place])
    while not is_past(driven.earliest_end, delivery.latest):
        following = nodes[index]
        there = as_leg(model.legs_into[delivery.place, nodes[last].place])
        onward = as_leg(model.legs_from[delivery.place, following.place])
        delivered = join(driven, there, only(delivery))
        cost = route_cost(vehicle, join(delivered, onward, tail(following))) - old_cost
        if (
            cost < best.cost
            and in_time(driven, there, only(delivery))
            and in_time(delivered, onward, tail(following))
            and not blinks(eye)
        ):
            best = Insertion(cost, route, loaded_after, last)
        if (
            index == end
            or route_cost(vehicle, join(driven, direct, tail(following))) - old_cost >= best.cost
            or not in_time(driven, direct, tail(following))
            or not has_room(model, solution, request, route, index)
        ):
            break
        driven = join(driven, direct, only(following))
        last, index, direct = index, next_of(nodes, index), leg_after(following)
    return best


@inlined
def _scan_pickups(
    model: Model, solution: Solution, request: int, route: int, best: Insertion, eye: Eye
) -> Insertion:
    """For a request with both stops: try every pickup position, and from each the deliveries."""
    nodes, index = solution.nodes, start_of(solution, route)
    pickup, delivery, end = nodes[2 * request], nodes[2 * request + 1], index + 1
    rate = model.vehicles[solution.routes[route].vehicle_type].cost_per_distance
    carried = as_leg(model.legs_from[pickup.place, delivery.place])
    while index != end and not is_past(nodes[index].head_earliest_end, pickup.latest):
        node, following = nodes[index], nodes[nodes[index].next]
        there = as_leg(model.legs_into[pickup.place, node.place])
        # The vehicle goes on from the pickup either directly or by way of the delivery.
        direct = as_leg(model.legs_from[pickup.place, following.place])
        onward = as_leg(model.legs_from[delivery.place, following.place])
        back = Leg(
            min(direct.distance, carried.distance + onward.distance),
            min(direct.duration, carried.duration + onward.duration),
        )
        if (
            rate * (there.distance + back.distance - node.leg_distance) < best.cost
            and in_time(head(node), there, only(pickup))
            & in_time(join(head(node), there, only(pickup)), back, tail(following))
            and has_room(model, solution, request, route, index)
        ):
            driven = join(head(node), there, only(pickup))
            best = _scan_deliveries(model, solution, request, route, index, driven, best, eye)
        index = next_of(nodes, index)
    return best


@inlined
def _scan_collections(
    model: Model, solution: Solution, request: int, route: int, best: Insertion, eye: Eye
) -> Insertion:
    """For a load that stays aboard to the end: go back from there for as long as there is room."""
    nodes, start = solution.nodes, start_of(solution, route)
    vehicle = model.vehicles[solution.routes[route].vehicle_type]
    pickup, index = nodes[2 * request], start + 1
    while index != start:
        following, index = nodes[index], previous_of(nodes, index)
        if not has_room(model, solution, request, route, index):
            break
        there = as_leg(model.legs_into[pickup.place, nodes[index].place])
        onward = as_leg(model.legs_from[pickup.place, following.place])
        loaded = join(head(nodes[index]), there, only(pickup))
        whole = join(loaded, onward, tail(following))
        cost = route_cost(vehicle, whole) - solution.routes[route].cost
        if (
            cost < best.cost
            and in_time(head(nodes[index]), there, only(pickup))
            and in_time(loaded, onward, tail(following))
            and not blinks(eye)
        ):
            best = Insertion(cost, route, index, NONE)
    return best


@inlined
def _read_ahead(model: Model, solution: Solution, request: int) -> float:
    """Pull the request's legs into the cache by reading them in order.

    A scan reads them in the order of the routes, which the processor cannot foresee.
    """
    pickup, delivery = solution.nodes[2 * request].place, solution.nodes[2 * request + 1].place
    total = 0.0
    for place in range(0, len(model.legs_from), _LEGS_PER_CACHE_LINE):
        total += (
            model.legs_from[pickup, place].distance
            + model.legs_into[pickup, place].distance
            + model.legs_from[delivery, place].distance
        )
    return total


@kernel
def cheapest_insertion(
    model: Model, solution: Solution, request: int, limit: float, eye: Eye
) -> Insertion:
    """The best position that adds less than `limit`. Its route is NONE if there is none."""
    best, kind = Insertion(limit, NONE, NONE, NONE), model.requests[request]
    if len(model.legs_from) > _CACHED_PLACES and _read_ahead(model, solution, request) < 0:
        return best  # Never reached, but a sum that went unused would not be computed.
    extent = solution.tally[0].extent
    # Touched routes go first: they have the gaps, and a good position found early prunes the rest.
    for turn in range(2 * extent):
        route = turn if turn < extent else turn - extent
        slot, start = solution.routes[route], start_of(solution, route)
        if slot.touched != (turn < extent) or not slot.stops:
            continue
        if is_ruled_out(eye.memo, request, route, slot, best.cost):
            continue
        if not model.qualified[request, slot.vehicle_type]:
            continue
        if kind.has_pickup and kind.has_delivery:
            best = _scan_pickups(model, solution, request, route, best, eye)
        elif kind.has_pickup:
            best = _scan_collections(model, solution, request, route, best, eye)
        elif has_room(model, solution, request, route, start):
            driven = head(solution.nodes[start])
            best = _scan_deliveries(model, solution, request, route, start, driven, best, eye)
        rule_out(eye.memo, request, route, slot, best.cost)
    return best


@inlined
def insert(model: Model, solution: Solution, request: int, position: Insertion) -> None:
    if model.requests[request].has_pickup:
        add_stop(solution, position.route, 2 * request, position.pickup_after)
    if model.requests[request].has_delivery:
        add_stop(solution, position.route, 2 * request + 1, position.delivery_after)
    settle(model, solution, position.route)
