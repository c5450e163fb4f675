"""Putting requests back, one at a time, each where it adds least."""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import kernel

from .fleet import spare_vehicle
from .insertion import Eye, cheapest_insertion, insert
from .layout import NONE, Model, Settings, Solution, Workspace
from .routes import open_route, settle
from .walked_insertion import cheapest_walked_insertion


class Tactic(NamedTuple):
    """How one round of insertions departs from plain greed."""

    blink_rate: float
    any_vehicle: bool  # A new route takes a random vehicle, not the cheapest for its first request.
    new_route_first: bool  # The first request gets a vehicle of its own, whatever that costs.
    ventures: int  # So many requests are served even at a loss, which those after them may repay.
    headroom: float = math.inf  # Once it has added more than this, the round is given up.


@kernel
def recreate(
    model: Model,
    solution: Solution,
    queued: int,
    tactic: Tactic,
    settings: Settings,
    work: Workspace,
) -> None:
    """Give each queued request the cheapest of a position, a new route and its price.

    A round that is given up leaves the rest of the queue out.
    """
    eye = Eye(tactic.blink_rate, work.random, work.memo)
    headroom = tactic.headroom
    for position in range(queued):
        request = work.ranking[position].item
        required = model.requests[request].required
        price = model.requests[request].price
        if required or position < tactic.ventures:
            price = math.inf

        vehicle_type = NONE
        if solution.tally[0].routes < settings.fleet_limit and (
            required or not settings.fewest_vehicles
        ):
            vehicle_type = spare_vehicle(model, solution, request, tactic.any_vehicle, work.random)
        alone = math.inf if vehicle_type == NONE else model.cost_alone[request, vehicle_type]
        if required:
            alone -= settings.route_bonus

        if not (position == 0 and tactic.new_route_first and alone < price):
            limit = price if settings.fewest_vehicles else min(price, alone)
            if not settings.penalty_step:
                limit = min(limit, headroom)
            if len(model.terms):
                best = cheapest_walked_insertion(model, solution, request, limit, eye)
            else:
                best = cheapest_insertion(model, solution, request, limit, eye)
            if best.route != NONE:
                insert(model, solution, request, best)
                headroom -= best.cost
                continue
        if alone < price:
            settle(model, solution, open_route(model, solution, request, vehicle_type))
            headroom -= alone
        elif not required:
            headroom -= price
        elif settings.penalty_step:
            headroom -= work.penalty[request] * model.requests[request].urgency
        elif headroom < math.inf:
            return
        if headroom < 0:
            return
