"""The routes in which a request is tried."""

import numpy as np

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.fetching import prefetch

from .layout import FIELD, LEG, NEIGHBOUR, NONE, Model, Solution
from .routes import has_room, previous_of, route_of_party, start_of
from .stretches import is_past

_CACHE_LINE, _LEG_SIZE, _NEIGHBOUR_SIZE = 64, LEG.itemsize, NEIGHBOUR.itemsize
_PLACES_AROUND = 40


@inlined
def is_in_field(model: Model, solution: Solution, stop: int) -> bool:
    kind = model.requests[stop // 2]
    exists = kind.has_delivery if stop % 2 else kind.has_pickup
    return bool(exists and solution.nodes[stop].bulk == FIELD)


@inlined
def fetch_surroundings(model: Model, solution: Solution, request: int, reach: int) -> None:
    """A large problem's search waits mostly for memory. Close places have close numbers."""
    places = model.legs_from.shape[1]
    for stop in range(2 * request, 2 * request + 2):
        if is_in_field(model, solution, stop):
            place = int(np.int64(solution.nodes[stop].place))
            for rank in range(0, reach, _CACHE_LINE // _NEIGHBOUR_SIZE):
                prefetch(model.near[stop, rank])
            first, last = max(0, place - _PLACES_AROUND), min(places, place + _PLACES_AROUND)
            for other in range(first, last, _CACHE_LINE // _LEG_SIZE):
                prefetch(model.legs_from[place, other])


@inlined
def _is_promising(
    model: Model, solution: Solution, stop: int, route: int, after: int, limit: float
) -> bool:
    """Whether the stop alone, after that node, could be on time and add less than `limit`."""
    own, node = solution.nodes[stop], solution.nodes[after]
    following, vehicle = (
        solution.nodes[node.next],
        model.vehicles[solution.routes[route].vehicle_type],
    )
    if is_past(node.head_earliest_end, own.latest) | is_past(
        own.earliest, following.tail_latest_start
    ):
        return False
    there = model.legs_into[vehicle.first_row + own.place, node.place]
    onward = model.legs_from[vehicle.first_row + own.place, following.place]
    start = max(own.earliest, node.head_earliest_end + there.duration * vehicle.pace)
    return bool(
        (vehicle.cost_per_distance * (there.distance + onward.distance - node.leg_distance) < limit)
        & (not is_past(start, own.latest))
        & (
            not is_past(
                start + own.service + onward.duration * vehicle.pace, following.tail_latest_start
            )
        )
    )


@inlined
def _is_beside_promising(
    model: Model,
    solution: Solution,
    stop: int,
    route: int,
    near: int,
    distance: float,
    limit: float,
) -> bool:
    """Room and the distance to the neighbour rule out most, with no look at the matrix."""
    nodes, vehicle_type = solution.nodes, solution.routes[route].vehicle_type
    rate = model.vehicles[vehicle_type].cost_per_distance
    if stop % 2 and nodes[stop - 1].bulk != FIELD and solution.routes[route].trips == 1:
        loaded = int(np.int64(nodes[nodes[start_of(solution, route)].next].turn))
        if nodes[loaded].place == nodes[stop - 1].place and not has_room(
            model, solution, stop // 2, route, loaded
        ):
            return False
    for after in (near, previous_of(nodes, near)):
        if 2 * rate * (distance - nodes[after].leg_distance) < limit and _is_promising(
            model, solution, stop, route, after, limit
        ):
            return True
    return False


@inlined
def _list_nearby(
    model: Model, solution: Solution, request: int, reach: int, limit: float, but_touched: bool
) -> int:
    routes, shortlist, length = solution.routes, solution.shortlist, 0
    for stop in range(2 * request, 2 * request + 2):
        for rank in range(reach * is_in_field(model, solution, stop)):
            near, distance = (
                int(np.int64(model.near[stop, rank].stop)),
                model.near[stop, rank].distance,
            )
            route = solution.route_of[near // 2]
            if route == NONE or (routes[route].touched & but_touched) | routes[route].is_listed:
                continue
            if _is_beside_promising(model, solution, stop, route, near, distance, limit):
                shortlist[length], length = route, length + 1
                routes[route].is_listed = True
    for position in range(length):
        routes[shortlist[position]].is_listed = False
    return length


@inlined
def list_routes(
    model: Model, solution: Solution, request: int, touched: bool, reach: int, limit: float
) -> int:
    """Fill in `solution.shortlist` with touched routes or with others, and return its length.

    Of the others, it lists those with a promising position beside one of `reach` neighbours. With
    a negative reach, touched routes count among the others.
    """
    routes, shortlist, length = solution.routes, solution.shortlist, 0
    shortlist[0] = route_of_party(model, solution, request, NONE)
    if shortlist[0] != NONE:
        return int(touched)
    if reach and not touched:
        return _list_nearby(model, solution, request, abs(reach), limit, reach > 0)
    if reach < 0:
        return 0
    for route in range(solution.tally[0].extent):
        if (routes[route].touched == touched) & (routes[route].stops > 0):
            shortlist[length], length = route, length + 1
    return length
