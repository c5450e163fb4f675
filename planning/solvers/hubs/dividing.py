"""Dividing a large plan by region, so that each thread improves a part and all of it counts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records
from planning.solvers.routing.kernels.layout import NONE
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.problem import Problem

from .kernels.layout import Choices
from .problem import NO_MILE


class Choice(NamedTuple):
    way_of: NDArray[np.int64]  # [consignment]: among all ways, or NONE.
    plan: Plan  # Of the legs of those ways, and no others.


class Part(NamedTuple):
    choices: Choices
    initial: Choice
    room: Records  # What is still free on each departure, and
    spare: NDArray[np.int64]  # of each vehicle type.
    decides: NDArray[np.bool_]  # [consignment]: whether its way is this part's to choose.


def divided(whole: Part, legs: Problem, count: int, chance: np.random.Generator) -> list[Part]:
    """A consignment with legs in two parts lets one of them choose, and keeps its other leg."""
    choices, (way_of, plan) = whole.choices, whole.initial
    regions = _regions(plan.routes, legs, count, chance)
    part_of_leg = np.full(len(choices.owner) + 2, NONE)  # The last two are for miles with no leg.
    for part, routes in enumerate(regions):
        part_of_leg[list(Plan(routes).requests)] = part
    chosen = choices.ways[way_of]
    ends = np.where(way_of == NONE, NONE, part_of_leg[np.stack([chosen["first"], chosen["last"]])])
    ends = np.where(ends == NONE, ends[::-1], ends)
    decider = ends[chance.integers(2, size=len(way_of)), np.arange(len(way_of))]
    decider = np.where(decider == NONE, chance.integers(count, size=len(way_of)), decider)

    sizes = choices.consignments["end_way"] - choices.consignments["first_way"]
    owner, turn = np.repeat(np.arange(len(way_of)), sizes), chance.integers(count)
    parts = []
    for part, routes in enumerate(regions):
        decides = decider == part
        is_present = decides | (ends == part).any(axis=0)
        ways, consignments = choices.ways.copy(), choices.consignments.copy()
        is_open = decides[owner] | (np.arange(len(ways)) == way_of[owner])
        for end in ("first", "last"):
            is_foreign = (part_of_leg[chosen[end]] != NONE) & (part_of_leg[chosen[end]] != part)
            is_foreign = (is_foreign & (way_of != NONE))[owner]
            is_open &= ~is_foreign | (ways[end] == chosen[end][owner])
            ways[end][is_foreign] = NO_MILE
        ways["fare"][~is_open] = math.inf
        consignments["end_way"][~is_present] = consignments["first_way"][~is_present]
        consignments["penalty"][~is_present] = 0
        room, share = whole.room.copy(), (part + turn) % count
        for name in ("weight", "volume"):
            room[name] //= count
        parts.append(
            Part(
                choices._replace(ways=ways, consignments=consignments),
                Choice(np.where(is_present, way_of, NONE), Plan(routes)),
                room,
                (whole.spare + share) // count,
                decides,
            )
        )
    return parts


def joined(parts: Sequence[Part], found: Sequence[Choice]) -> Choice:
    """It may hold legs of a consignment that the other part has left out."""
    way_of = np.select([part.decides for part in parts], [choice.way_of for choice in found])
    return Choice(way_of, Plan(tuple(route for choice in found for route in choice.plan.routes)))


def _regions(
    routes: Sequence[Route], legs: Problem, count: int, chance: np.random.Generator
) -> list[tuple[Route, ...]]:
    """Strips of about as many stops, across the line between two places drawn at random."""
    places = [
        [legs.requests[leg].stops[action == "delivery"].place for leg, action in route.visits]
        for route in routes
    ]
    one, other = (chance.choice(places[at]) for at in chance.choice(len(routes), 2, replace=False))
    nearer = np.nan_to_num(legs.travel.distance[one] - legs.travel.distance[other])
    order = np.argsort([nearer[list(set(own))].mean() for own in places], kind="stable")
    stops = np.cumsum([len(places[at]) for at in order])
    strips = np.split(order, np.searchsorted(stops, stops[-1] * np.arange(1, count) / count))
    return [tuple(routes[at] for at in strip) for strip in strips]
