"""Taking requests out: strings of consecutive stops, from the routes that pass near a centre."""

import math

from planning.solvers.compiled.chance import Random, below, uniform
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Record, Records

from .layout import NONE, Model, Settings, Solution, Workspace
from .ranking import rank
from .routes import next_of, previous_of, remove_request, settle, start_of
from .tails import swap_tails

SPLIT_RATE = 0.5  # How often a string spares some stops in its middle.
WHOLE_ROUTE_RATE = 0.02
SWAP_RATE = 0.2
SWAP_PARTNERS = 4
SWAP_ALONE_RATE = 0.5  # How often a swap of tails is the whole ruin.


@inlined
def any_stop(model: Model, request: int, random: Random) -> int:
    kind = model.requests[request]
    if kind.has_pickup and kind.has_delivery:
        return 2 * request + below(random, 2)
    return 2 * request + kind.has_delivery


@inlined
def choose_centre(model: Model, solution: Solution, focus: float, random: Random) -> int:
    """A random stop. With the chance `focus`, it is one of a required request that is left out."""
    request = below(random, len(model.requests))
    if focus and uniform(random) < focus:
        seen = 0
        for other in range(len(model.requests)):
            if solution.route_of[other] == NONE and _is_wanted(model, other):
                seen += 1
                if not below(random, seen):
                    request = other
    return any_stop(model, request, random)


@inlined
def _is_wanted(model: Model, request: int) -> bool:
    """Whether it is required, and some vehicle could serve it."""
    for vehicle_type in range(len(model.vehicles)):
        if model.cost_alone[request, vehicle_type] < math.inf:
            return bool(model.requests[request].required)
    return False


@inlined
def remoteness(model: Model, centre: Record, node: Record) -> float:
    return model.legs_from[centre.place, node.place].distance


@kernel
def empty_route(model: Model, solution: Solution, route: int) -> None:
    while solution.routes[route].stops:
        remove_request(model, solution, next_of(solution.nodes, start_of(solution, route)) // 2)
    settle(model, solution, route)


@inlined
def _remove_string(
    model: Model, solution: Solution, stop: int, length: int, random: Random
) -> None:
    """Remove the requests of `length` stops around `stop`, perhaps sparing a run among them."""
    nodes, route = solution.nodes, solution.route_of[stop // 2]
    start, others = start_of(solution, route), solution.routes[route].stops - length
    spared = 0
    if length > 1 and others and uniform(random) < SPLIT_RATE:
        spared = 1 + below(random, others)
    spared_from = 1 + below(random, length - 1)

    first = last = stop
    backward = below(random, length + spared)
    for step in range(length + spared - 1):
        can_go_back, can_go_on = (
            previous_of(nodes, first) != start,
            next_of(nodes, last) != start + 1,
        )
        if can_go_back and (step < backward or not can_go_on):
            first = previous_of(nodes, first)
        else:
            last = next_of(nodes, last)

    for step in range(length + spared):
        if first == start + 1:  # Partners that left early have shortened the string.
            break
        if solution.route_of[first // 2] != NONE and not 0 <= step - spared_from < spared:
            remove_request(model, solution, first // 2)
        first = next_of(nodes, first)
    settle(model, solution, route)


@inlined
def _is_served(model: Model, solution: Solution, stop: int) -> bool:
    kind = model.requests[stop // 2]
    exists = kind.has_delivery if stop % 2 else kind.has_pickup
    return bool(exists and solution.route_of[stop // 2] != NONE)


@inlined
def _rank_by_route(
    solution: Solution, ranking: Records, length: int, limit: int, stop: int, key: float
) -> int:
    """Like `rank`, but a route keeps only its best stop."""
    for position in range(length):
        if solution.route_of[ranking[position].item // 2] == solution.route_of[stop // 2]:
            rank(ranking, position + 1, position + 1, stop, key)
            return length
    return rank(ranking, length, limit, stop, key)


@inlined
def _nearest_stops(
    model: Model, solution: Solution, centre: int, wanted: int, pace: float, work: Workspace
) -> int:
    """Rank the `wanted` routes that come closest, each by its closest stop. Return how many.

    A stop counts as farther, by `pace` per unit of time, the further its turn is from the centre's.
    That also tells apart the stops that share a place.
    """
    nodes, found = solution.nodes, 0
    served = solution.route_of[centre // 2] != NONE
    moment = nodes[centre].head_earliest_end if served else nodes[centre].earliest
    wanted, farthest = min(wanted, solution.tally[0].routes), math.inf
    # In the order of memory, which is several times faster than following the routes.
    for stop in range(2 * len(solution.route_of)):
        gap = abs(nodes[stop].head_earliest_end - moment)
        distance = remoteness(model, nodes[centre], nodes[stop]) + pace * gap
        if distance < farthest and _is_served(model, solution, stop):
            found = _rank_by_route(solution, work.ranking, found, wanted, stop, distance)
            if found == wanted:
                farthest = work.ranking[found - 1].key
    return found


@inlined
def _swap_near(model: Model, solution: Solution, centre: int, pace: float, work: Workspace) -> None:
    """Swap the tail of the route nearest to the centre with that of one of the next nearest."""
    found = _nearest_stops(model, solution, centre, 1 + SWAP_PARTNERS, pace, work)
    if found > 1:
        stop, other = work.ranking[0].item, work.ranking[1 + below(work.random, found - 1)].item
        routes = solution.route_of[stop // 2], solution.route_of[other // 2]
        swap_tails(model, solution, *routes, solution.nodes[stop].head_earliest_end)


@kernel
def ruin(
    model: Model, solution: Solution, centre: int, settings: Settings, work: Workspace
) -> None:
    """Swap tails or remove strings in a few routes near the stop `centre`, leaving them valid."""
    random, tally = work.random, solution.tally[0]
    if not tally.routes:
        return
    pace = settings.distance_per_time * uniform(random)
    if uniform(random) < SWAP_RATE:
        _swap_near(model, solution, centre, pace, work)
        if not tally.routes or uniform(random) < SWAP_ALONE_RATE:
            return
    stops = 0
    for route in range(tally.extent):
        stops += solution.routes[route].stops
    longest = min(settings.ruin_size, stops / tally.routes)
    wanted = 1 + int(uniform(random) * (4 * settings.ruin_size / (1 + longest) - 1))
    for position in range(_nearest_stops(model, solution, centre, wanted, pace, work)):
        stop = work.ranking[position].item
        route = solution.route_of[stop // 2]
        if position == 0 and uniform(random) < WHOLE_ROUTE_RATE:
            empty_route(model, solution, route)
        else:
            length = 1 + int(uniform(random) * min(solution.routes[route].stops, longest))
            _remove_string(model, solution, stop, length, random)
