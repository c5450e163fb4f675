"""Putting requests back, one at a time, each where it adds least."""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import inlined, kernel

from .fleet import spare_vehicle
from .insertion import Eye, Insertion, cheapest_insertion, insert
from .layout import NONE, Model, Settings, Solution, Workspace
from .routes import open_route, route_of_party, settle
from .shortlist import fetch_surroundings
from .walked_insertion import cheapest_walked_insertion

_ALMOST = 1 - 1e-9  # A further trip that costs the same as a vehicle of its own gets the vehicle.


class Tactic(NamedTuple):
    """How one round of insertions departs from plain greed."""

    blink_rate: float
    any_vehicle: bool  # A new route takes a random vehicle, not the cheapest for its first request.
    new_route_first: bool  # The first request gets a vehicle of its own, whatever that costs.
    ventures: int  # So many requests are served even at a loss, which those after them may repay.
    headroom: float = math.inf  # Once it has added more than this, the round is given up.
    reach: int = 0
    is_thorough: bool = False


@inlined
def _cheapest(model: Model, solution: Solution, request: int, limit: float, eye: Eye) -> Insertion:
    """A request with nothing to fall back on is tried in all routes, if none nearby takes it."""
    while True:
        if len(model.terms):
            best = cheapest_walked_insertion(model, solution, request, limit, eye)
        else:
            best = cheapest_insertion(model, solution, request, limit, eye)
        if best.route != NONE or limit < math.inf or not eye.reach:
            return best
        eye = Eye(eye.blink_rate, eye.random, eye.memo, 0 * eye.reach, eye.is_thorough)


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
    # What a cursory scan has ruled out, a thorough one may find.
    memo = work.memo[:0] if tactic.is_thorough else work.memo
    headroom = tactic.headroom
    for position in range(queued):
        request = work.ranking[position].item
        if tactic.reach and position + 1 < queued:
            fetch_surroundings(model, solution, work.ranking[position + 1].item, tactic.reach)
        required = model.requests[request].required
        price = model.requests[request].price
        if required or position < tactic.ventures:
            price = math.inf

        vehicle_type = NONE
        if (
            solution.tally[0].routes < settings.fleet_limit
            and (required or not settings.fewest_vehicles)
            and route_of_party(model, solution, request, NONE) == NONE
        ):
            vehicle_type = spare_vehicle(
                model, solution, request, settings.favourite, tactic.any_vehicle, work.random
            )
        alone = math.inf if vehicle_type == NONE else model.cost_alone[request, vehicle_type]
        if required:
            alone -= settings.route_bonus

        if not (position == 0 and tactic.new_route_first and alone < price):
            limit = price if settings.fewest_vehicles else min(price, alone * _ALMOST)
            if not settings.penalty_step:
                limit = min(limit, headroom)
            eye = Eye(tactic.blink_rate, work.random, memo, tactic.reach, tactic.is_thorough)
            best = _cheapest(model, solution, request, limit, eye)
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
