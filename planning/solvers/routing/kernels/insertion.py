"""The cheapest place for a request in the routes there are.

Scans end early on the assumption that a further stop never saves time or money. Where the matrices
say otherwise a position may be overlooked, but none is ever wrongly allowed.
"""

import math
from typing import NamedTuple

from planning.solvers.compiled.chance import Random, uniform
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Records

from .layout import NO_MEMO, NONE, Model, Solution
from .memo import is_ruled_out, rule_out
from .routes import add_stop, has_room, next_of, previous_of, settle, start_of, take_in
from .shortlist import list_routes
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
from .trips import could_load_with, first_position, is_at_base, is_within_call


class Eye(NamedTuple):
    """Overlooks a share of the positions, so that the same ruin can be rebuilt in many ways."""

    blink_rate: float
    random: Random
    memo: Records = NO_MEMO
    reach: int = 0
    is_thorough: bool = False  # It also looks within calls, and for reloads in the midst of a trip.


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
    pickup = nodes[2 * request]
    last = 2 * request if model.requests[request].has_pickup else loaded_after
    index = next_of(nodes, loaded_after)
    direct = as_leg(model.legs_from[nodes[last].place, nodes[index].place])
    least = math.inf  # What the pickup adds by itself.
    if in_time(driven, direct, tail(nodes[index])):
        least = route_cost(vehicle, join(driven, direct, tail(nodes[index]))) - old_cost
    is_first, done = True, delivery.earliest + delivery.service
    while not is_past(driven.earliest_end, delivery.latest):
        following = nodes[index]
        is_open = is_first | eye.is_thorough | (not is_within_call(nodes[last], following))
        if is_open & (not is_past(done, following.tail_latest_start)):
            there = as_leg(model.legs_into[delivery.place, nodes[last].place])
            onward = as_leg(model.legs_from[delivery.place, following.place])
            detour = there.distance + onward.distance - direct.distance
            if is_first | (vehicle.cost_per_distance * detour + least < best.cost):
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
            or least >= best.cost
            or (not eye.is_thorough and could_load_with(pickup, following))
            or not has_room(model, solution, request, route, index)
        ):
            break
        is_first = False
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
    at_base = is_at_base(model, pickup, nodes[index])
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
        index = first_position(nodes, next_of(nodes, index), at_base, eye.is_thorough)
    return best


@inlined
def _scan_collections(
    model: Model,
    solution: Solution,
    request: int,
    route: int,
    unloaded_after: int,
    best: Insertion,
    eye: Eye,
) -> Insertion:
    """Go back from where the load leaves the vehicle, trying to collect it after each node.

    `rest` is the new route from the position being tried, and `first` the node it begins with.
    """
    nodes, start, slot = solution.nodes, start_of(solution, route), solution.routes[route]
    vehicle, pickup, delivery = (
        model.vehicles[slot.vehicle_type],
        nodes[2 * request],
        2 * request + 1,
    )
    index, first = unloaded_after, next_of(nodes, unloaded_after)
    rest = tail(nodes[first])
    if model.requests[request].has_delivery:
        onward = as_leg(model.legs_from[nodes[delivery].place, nodes[first].place])
        if not in_time(only(nodes[delivery]), onward, rest):
            return best
        first, rest = delivery, join(only(nodes[delivery]), onward, rest)
    direct = as_leg(model.legs_into[nodes[first].place, nodes[index].place])
    while has_room(model, solution, request, route, index):
        node = nodes[index]
        there = as_leg(model.legs_into[pickup.place, node.place])
        onward = as_leg(model.legs_from[pickup.place, nodes[first].place])
        loaded = join(head(node), there, only(pickup))
        cost = route_cost(vehicle, join(loaded, onward, rest)) - slot.cost
        if (
            cost < best.cost
            and in_time(head(node), there, only(pickup))
            and in_time(loaded, onward, rest)
            and not blinks(eye)
        ):
            best = Insertion(
                cost, route, index, 2 * request if first == delivery else unloaded_after
            )
        if index == start or not in_time(only(node), direct, rest):
            break
        rest = join(only(node), direct, rest)
        first, index = index, previous_of(nodes, index)
        direct = leg_after(nodes[index])
    return best


@inlined
def _scan_returns(
    model: Model, solution: Solution, request: int, route: int, best: Insertion, eye: Eye
) -> Insertion:
    """For a load that goes back to base: try to unload it after each trip."""
    nodes, index = solution.nodes, start_of(solution, route)
    end, kind = index + 1, model.requests[request]
    if not kind.has_delivery:
        index = previous_of(nodes, end)
    while index != end:
        best = _scan_collections(model, solution, request, route, index, best, eye)
        index = first_position(nodes, next_of(nodes, index), True, False)
    return best


@inlined
def _scan_listed(
    model: Model, solution: Solution, request: int, listed: int, best: Insertion, eye: Eye
) -> Insertion:
    kind, nodes = model.requests[request], solution.nodes
    for turn in range(listed):
        route = solution.shortlist[turn]
        slot, start = solution.routes[route], start_of(solution, route)
        if is_ruled_out(eye.memo, request, route, slot, best.cost):
            continue
        if not model.qualified[request, slot.vehicle_type]:
            continue
        if not kind.has_pickup:
            if has_room(model, solution, request, route, start):
                driven = head(nodes[start])
                best = _scan_deliveries(model, solution, request, route, start, driven, best, eye)
        elif not kind.has_delivery or (
            is_at_base(model, nodes[2 * request + 1], nodes[start + 1]) and not eye.is_thorough
        ):
            best = _scan_returns(model, solution, request, route, best, eye)
        else:
            best = _scan_pickups(model, solution, request, route, best, eye)
        rule_out(eye.memo, request, route, slot, best.cost)
    return best


@kernel
def cheapest_insertion(
    model: Model, solution: Solution, request: int, limit: float, eye: Eye
) -> Insertion:
    """The best position that adds less than `limit`. Its route is NONE if there is none."""
    best = Insertion(limit, NONE, NONE, NONE)
    # Touched routes go first: they have the gaps, and a good position found early prunes the rest.
    for turn in range(2):
        listed = list_routes(model, solution, request, turn == 0, eye.reach, best.cost)
        best = _scan_listed(model, solution, request, listed, best, eye)
    return best


@inlined
def insert(model: Model, solution: Solution, request: int, position: Insertion) -> None:
    if model.requests[request].has_pickup:
        add_stop(solution, position.route, 2 * request, position.pickup_after)
    if model.requests[request].has_delivery:
        add_stop(solution, position.route, 2 * request + 1, position.delivery_after)
    is_simple = model.requests[request].has_pickup and model.requests[request].has_delivery
    if len(model.terms) or not is_simple or not take_in(model, solution, position.route, request):
        settle(model, solution, position.route)
