"""Taking requests out: strings of consecutive stops, from the routes that pass near a centre."""

import math

import numpy as np

from planning.solvers.compiled.chance import Random, below, uniform
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Record, Records

from .layout import FIELD, NONE, Model, Settings, Solution, Workspace
from .ranking import rank
from .routes import left_out_at, next_of, previous_of, remove_request, settle, start_of
from .shortlist import is_in_field
from .tails import swap_tails
from .trips import is_within_call

SPLIT_RATE = 0.5  # How often a string spares some stops in its middle.
ONE_CALL_RATE = 0.8  # How often just one call at a dock goes, in place of a whole route.
WHOLE_PARTY_RATE = 0.8
SWAP_PARTNERS = 4
SWAP_ALONE_RATE = 0.5  # How often a swap of tails is the whole ruin.


@inlined
def any_stop(model: Model, solution: Solution, request: int, random: Random) -> int:
    """Of those in the field, of which every request has one."""
    stop = 2 * request + below(random, 2)
    return stop if is_in_field(model, solution, stop) else stop ^ 1


@inlined
def choose_centre(model: Model, solution: Solution, focus: float, random: Random) -> int:
    """A random stop. With the chance `focus`, it is one of a required request that is left out."""
    request = below(random, len(model.requests))
    if focus and uniform(random) < focus:
        seen = 0
        for position in range(solution.tally[0].left_out):
            other = left_out_at(solution, position)
            if _is_wanted(model, other):
                seen += 1
                if not below(random, seen):
                    request = other
    return any_stop(model, solution, request, random)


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
def _is_on_trip(nodes: Records, index: int, start: int) -> bool:
    return bool(index < start and nodes[index].bulk == FIELD)


@inlined
def _remove_string(
    model: Model, solution: Solution, stop: int, length: int, spared: int, random: Random
) -> None:
    """Remove the requests of `length` stops around `stop`, sparing a run of `spared` among them.

    A string stays within its trip.
    """
    nodes, route = solution.nodes, solution.route_of[stop // 2]
    start, first, last, span = start_of(solution, route), stop, stop, 1
    backward = below(random, length + spared)
    while span < length + spared:
        can_go_back = _is_on_trip(nodes, previous_of(nodes, first), start)
        can_go_on = _is_on_trip(nodes, next_of(nodes, last), start)
        if can_go_back and (span <= backward or not can_go_on):
            first = previous_of(nodes, first)
        elif can_go_on:
            last = next_of(nodes, last)
        else:
            break
        span += 1
    spared, spared_from = max(0, span - length), 1 + below(random, length - 1)

    for step in range(span):
        if not _is_on_trip(nodes, first, start):  # Partners that left early have shortened it.
            break
        if solution.route_of[first // 2] != NONE and not 0 <= step - spared_from < spared:
            remove_request(model, solution, first // 2)
        first = next_of(nodes, first)
    settle(model, solution, route)


@inlined
def _remove_call(model: Model, solution: Solution, stop: int) -> None:
    """Remove all that is handled together with a bulk stop."""
    nodes, route = solution.nodes, solution.route_of[stop // 2]
    index = int(np.int64(nodes[stop].turn))
    while is_within_call(nodes[index], nodes[stop]):
        remove_request(model, solution, index // 2)
        index = previous_of(nodes, index)
    settle(model, solution, route)


@inlined
def _remove_mates(model: Model, solution: Solution, already_out: int) -> None:
    """A party changes its route only if all of it is taken out."""
    for position in range(already_out, solution.tally[0].left_out):
        request = left_out_at(solution, position)
        mate, route = model.requests[request].mate, NONE
        while mate != request:
            if solution.route_of[mate] != NONE:
                route = solution.route_of[mate]
                remove_request(model, solution, mate)
            mate = model.requests[mate].mate
        if route != NONE:
            settle(model, solution, route)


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
    for position in range(model.near.shape[1]):
        neighbour = model.near[centre, position]
        if neighbour.distance >= farthest:
            break
        stop = int(np.int64(neighbour.stop))
        if solution.route_of[stop // 2] == NONE:
            continue
        distance = neighbour.distance + pace * abs(nodes[stop].head_earliest_end - moment)
        if distance < farthest:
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
        nodes, routes = (
            solution.nodes,
            (solution.route_of[stop // 2], solution.route_of[other // 2]),
        )
        moment = other_moment = nodes[stop].head_earliest_end
        if nodes[stop ^ 1].bulk != FIELD:  # Trips from a depot need not be in step to cross.
            other_moment = nodes[previous_of(nodes, other)].head_earliest_end
        swap_tails(model, solution, routes, (moment, other_moment))


@kernel
def ruin(
    model: Model, solution: Solution, centre: int, settings: Settings, work: Workspace
) -> None:
    """Swap tails or remove strings in a few routes near the stop `centre`, leaving them valid."""
    random, tally = work.random, solution.tally[0]
    if not tally.routes:
        return
    pace, already_out = settings.distance_per_time * uniform(random), tally.left_out
    if uniform(random) < settings.swap_rate:
        _swap_near(model, solution, centre, pace, work)
        if not tally.routes or uniform(random) < SWAP_ALONE_RATE:
            return
    stops, trips = 0, 0
    for route in range(tally.extent):
        if solution.routes[route].stops:
            stops += solution.routes[route].field_stops
            trips += solution.routes[route].trips
    longest = min(settings.ruin_size, stops / trips)
    wanted = 1 + int(uniform(random) * (4 * settings.ruin_size / (1 + longest) - 1))
    for position in range(_nearest_stops(model, solution, centre, wanted, pace, work)):
        stop = work.ranking[position].item
        route = solution.route_of[stop // 2]
        if position == 0 and uniform(random) < settings.whole_route_rate:
            if solution.nodes[stop ^ 1].bulk != FIELD and uniform(random) < ONE_CALL_RATE:
                _remove_call(model, solution, stop ^ 1)
            else:
                empty_route(model, solution, route)
            continue
        stops = solution.routes[route].field_stops
        length, spared = 1 + int(uniform(random) * min(stops, longest)), 0
        if 1 < length < stops and uniform(random) < SPLIT_RATE:
            spared = 1 + below(random, stops - length)
        _remove_string(model, solution, stop, length, spared, random)
    if model.has_parties and uniform(random) < WHOLE_PARTY_RATE:
        _remove_mates(model, solution, already_out)
