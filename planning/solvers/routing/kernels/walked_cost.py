"""What a walked route would cost with a further stop.

A walk takes no pauses. Where there may be any, these costs are estimates from below, but for the
assumption that a further stop neither shortens the paid day nor saves a break or a penalty.
"""

import math
from typing import NamedTuple

import numpy as np

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record

from .layout import Model, Solution
from .routes import next_of
from .stretches import (
    Leg,
    Stretch,
    in_time,
    is_past,
    join,
    leg_after,
    only,
    paced,
    paid_time,
    route_cost,
    tail,
)
from .walking import Walk, add, excess_cost, step


class Host(NamedTuple):
    """The route as it is."""

    route: int
    slot: Record
    vehicle: Record
    end: int


@inlined
def running_cost(host: Host, whole: Stretch, added_service: float) -> float:
    """Without penalties. Infinite beyond a limit, or where the pauses do not fit the shift."""
    if host.vehicle.is_plain:
        return route_cost(host.vehicle, whole)
    vehicle, slot, service = host.vehicle, host.slot, host.slot.service + added_service
    driving, work = whole.work - service, whole.work + slot.setups
    busy = work + slot.paused
    if vehicle.driven + driving > vehicle.stint and not slot.is_logged:
        rests = np.ceil((vehicle.driven + driving) / vehicle.stint - 1e-9) - 1
        busy = max(busy, work + rests * vehicle.rest)
    # A logbook's waits may be nights, which are not paid.
    paid = max(busy, slot.least_paid, 0.0 if slot.is_logged else paid_time(whole))
    if (
        is_past(whole.distance, vehicle.max_distance)
        | is_past(driving, vehicle.max_driving)
        | is_past(vehicle.available_from + busy, vehicle.available_until)
    ):
        return math.inf
    return (
        vehicle.fixed_cost
        + vehicle.cost_per_distance * whole.distance
        + vehicle.cost_per_time * paid
        + vehicle.cost_per_driving * driving
        + vehicle.cost_per_service * service
        + excess_cost(vehicle, work)
        + slot.days_cost
    )


@inlined
def lower_bound(solution: Solution, host: Host, walk: Walk, leg: Leg, index: int) -> float:
    """The least that it adds to go on from `walk` with the tail at `index`."""
    rest = tail(solution.nodes[index])
    if not in_time(walk.driven, leg, rest):
        return math.inf
    cost = running_cost(host, join(walk.driven, leg, rest), walk.added_service)
    return cost + (walk.penalty + solution.walked[index].tail_penalty) - host.slot.cost


@inlined
def cost_with(
    model: Model,
    solution: Solution,
    host: Host,
    walk: Walk,
    last: int,
    stop: int,
    index: int,
    limit: float,
) -> float:
    """What it adds to walk through `last`, then `stop` and on from `index`, if below `limit`."""
    nodes, walked = solution.nodes, solution.walked
    row = host.vehicle.first_row + nodes[stop].place
    there = paced(model.legs_into[row, nodes[last].place], host.vehicle)
    if not in_time(walk.driven, there, only(nodes[stop])):
        return math.inf
    walk = add(walk, there, nodes[stop], model.terms[stop], model.windows)
    leg = paced(model.legs_from[row, nodes[index].place], host.vehicle)
    bound = lower_bound(solution, host, walk, leg, index)
    without_penalty = bound - walk.penalty - walked[index].tail_penalty
    while bound < limit:
        grace, node = walked[index].tail_grace, nodes[index]
        if index == host.end or not is_past(walk.driven.earliest_end + leg.duration, grace):
            rest = Stretch(node.tail_distance, node.tail_work, node.tail_earliest_end, grace)
            cost = running_cost(host, join(walk.driven, leg, rest), walk.added_service)
            return cost + walk.penalty + walked[index].tail_penalty - host.slot.cost
        walk = step(walk, leg, node, model.terms[index], model.windows)
        leg, index = leg_after(node), next_of(nodes, index)
        bound = without_penalty + walk.penalty + walked[index].tail_penalty
    return math.inf
