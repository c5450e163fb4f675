"""Giving one consignment the way that adds least, with its legs where they add least."""

import math
from typing import NamedTuple

from planning.solvers.compiled.chance import Random, uniform
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Record
from planning.solvers.routing.kernels.fleet import spare_vehicle
from planning.solvers.routing.kernels.insertion import Eye, Insertion, cheapest_insertion, insert
from planning.solvers.routing.kernels.layout import NONE, Model, Solution
from planning.solvers.routing.kernels.routes import (
    left_out_at,
    open_route,
    remove_request,
    route_of_party,
    settle,
)
from planning.solvers.routing.kernels.walked_insertion import cheapest_walked_insertion

from .layout import Choices, State


class Tactic(NamedTuple):
    eye: Eye
    any_size: bool  # A new route takes any vehicle of the family that is cheapest for its leg.
    bonus: float  # A new route counts as this much cheaper.
    curiosity: float  # The chance of trying a way other than the one that it had.


@inlined
def has_room(choices: Choices, state: State, consignment: Record, way: Record) -> bool:
    for at in range(way.first_ride, way.end_ride):
        room = state.room[choices.rides[at]]
        if consignment.weight > room.weight or consignment.volume > room.volume:
            return False
    return True


@inlined
def book(choices: Choices, state: State, owner: int, way: int, sign: int) -> None:
    if way != NONE:
        for at in range(choices.ways[way].first_ride, choices.ways[way].end_ride):
            room = state.room[choices.rides[at]]
            room.weight -= sign * choices.consignments[owner].weight
            room.volume -= sign * choices.consignments[owner].volume


@inlined
def price_of(choices: Choices, owner: int, way: int) -> float:
    """Besides its routes."""
    return float(choices.consignments[owner].penalty if way == NONE else choices.ways[way].fare)


@inlined
def is_routed(solution: Solution, leg: int) -> bool:
    return bool(leg >= 0 and solution.route_of[leg] != NONE)


@kernel
def take_off(model: Model, solution: Solution, leg: int) -> None:
    if is_routed(solution, leg):
        route = solution.route_of[leg]
        remove_request(model, solution, leg)
        settle(model, solution, route)


@inlined
def _wake(solution: Solution, leg: int) -> None:
    members, tally = solution.left_out, solution.tally[0]
    at = members[leg].position
    if at >= tally.left_out or left_out_at(solution, at) != leg:
        members[tally.left_out].request, members[leg].position = leg, tally.left_out
        tally.left_out += 1


@inlined
def any_sister(choices: Choices, solution: Solution, vehicle_type: int, random: Random) -> int:
    """A spare vehicle of the same family, or NONE."""
    chosen, lowest = NONE, math.inf
    for other in range(len(choices.family)):
        if solution.spare[other] and choices.family[other] == choices.family[vehicle_type]:
            key = uniform(random)
            if key < lowest:
                chosen, lowest = other, key
    return chosen


@kernel
def _ask(
    model: Model,
    choices: Choices,
    solution: Solution,
    leg: int,
    limit: float,
    tactic: Tactic,
    offer: Record,
) -> None:
    """Fill in the offer with the cheaper of a position and a new route, if it is below `limit`."""
    offer.cost, offer.limit, offer.route, random = math.inf, limit, NONE, tactic.eye.random
    kind = spare_vehicle(model, solution, leg, NONE, False, random)
    if kind != NONE and route_of_party(model, solution, leg, NONE) == NONE:
        sister = any_sister(choices, solution, kind, random) if tactic.any_size else kind
        kind = sister if model.cost_alone[leg, sister] < math.inf else kind
        alone = max(0.0, model.cost_alone[leg, kind] - tactic.bonus)
        if alone < limit:
            offer.cost, offer.vehicle_type, limit = alone, kind, alone
    if len(model.terms):
        best = cheapest_walked_insertion(model, solution, leg, limit, tactic.eye)
    else:
        best = cheapest_insertion(model, solution, leg, limit, tactic.eye)
    if best.route != NONE:
        offer.cost, offer.route, offer.pickup_after, offer.delivery_after = best


@inlined
def _cost_of_way(
    model: Model,
    choices: Choices,
    state: State,
    owner: int,
    way: Record,
    limit: float,
    tactic: Tactic,
) -> float:
    """Infinite unless it is below `limit`. Ways share legs, so each is asked about seldom."""
    solution, first_leg = state.candidate.solution, choices.consignments[owner].first_leg
    cost = way.fare
    for leg in (way.first, way.last):
        if leg >= 0 and not is_routed(solution, leg):
            offer = state.offers[leg - first_leg]
            cost += offer.cost if offer.cost < math.inf else offer.limit
    for leg in (way.first, way.last):
        if cost >= limit:
            return math.inf
        if leg >= 0 and not is_routed(solution, leg):
            offer = state.offers[leg - first_leg]
            if offer.cost == math.inf:
                rest = cost - offer.limit
                _ask(model, choices, solution, leg, limit - rest, tactic, offer)
                cost = rest + offer.cost
    return float(cost if cost < limit else math.inf)


@inlined
def _carry_out(model: Model, solution: Solution, leg: int, offer: Record) -> None:
    _wake(solution, leg)
    if offer.route == NONE:
        settle(model, solution, open_route(model, solution, leg, offer.vehicle_type))
    else:
        position = Insertion(offer.cost, offer.route, offer.pickup_after, offer.delivery_after)
        insert(model, solution, leg, position)


@kernel
def choose(
    model: Model, choices: Choices, state: State, owner: int, limit: float, tactic: Tactic
) -> float:
    """Return what its way adds, or infinity if it gets none. A leg that is on a route stays."""
    solution, consignment = state.candidate.solution, choices.consignments[owner]
    before, kept = state.current.way_of[owner], NONE
    for leg in range(consignment.first_leg, consignment.end_leg):
        offer = state.offers[leg - consignment.first_leg]
        offer.cost, offer.limit = math.inf, choices.least_cost[leg]
        kept = leg if is_routed(solution, leg) else kept

    # The way that it had comes first, since a good bound spares the others most of their scans.
    eye = tactic.eye
    nearby = Eye(eye.blink_rate, eye.random, eye.memo, -eye.reach, eye.is_thorough)
    glance = Tactic(nearby, tactic.any_size, tactic.bonus, tactic.curiosity)
    chosen, count = NONE, consignment.end_way - consignment.first_way
    for turn in range(count):
        at = consignment.first_way + (max(0, before - consignment.first_way) + turn) % count
        way = choices.ways[at]
        is_open = kept == NONE or kept == way.first or kept == way.last
        if is_open and has_room(choices, state, consignment, way):
            is_other = before != NONE and at != before
            if is_other and uniform(state.work.random) >= tactic.curiosity:
                continue
            cost = _cost_of_way(
                model, choices, state, owner, way, limit, glance if is_other else tactic
            )
            if cost < limit:
                chosen, limit = at, cost
    if chosen == NONE:
        return math.inf

    way, changed, taken = choices.ways[chosen], NONE, NONE
    for leg in (way.first, way.last):
        if leg >= 0 and leg != kept:
            offer = state.offers[leg - consignment.first_leg]
            is_new = offer.route == NONE
            if (is_new and offer.vehicle_type == taken) or (not is_new and offer.route == changed):
                _ask(model, choices, solution, leg, math.inf, tactic, offer)
                if offer.cost == math.inf:
                    return math.inf
            _carry_out(model, solution, leg, offer)
            changed, taken = solution.route_of[leg], offer.vehicle_type if is_new else NONE
    state.candidate.way_of[owner] = chosen
    book(choices, state, owner, chosen, 1)
    return limit
