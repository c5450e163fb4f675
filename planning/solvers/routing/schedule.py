"""How a search spends its budget: squeeze the fleet, explore, then polish the best plan.

Each phase is a generator that pauses after every slice of iterations.
"""

import math
from collections.abc import Iterator

import numpy as np

from .annealer import Annealer

# Temperatures and penalties are multiples of the cost of a typical leg.
HOT, COLD = 2.5, 0.05
SQUEEZING_TEMPERATURE, SQUEEZING_PENALTY, SQUEEZING_STEP = 1.0, 3.0, 0.02
EXPLORING_COLD, EXPLORING_PENALTY, EXPLORING_STEP = 0.08, 0.5, 0.003

PENALTY_KEPT = 0.99  # From one slice to the next, while exploring.
SQUEEZING_FOCUS, EXPLORING_FOCUS = 0.9, 0.25  # How often a ruin centres on what is left out.
# A route that closes while the search is hot seldom opens again. A bonus keeps routes open for
# this share of a cooling.
ROUTE_BONUS, ROUTE_BONUS_LASTS = 0.8, 0.5

# Shares of the budget. Squeezing ends when it has gone so long without success, or at its limit.
PATIENCE, PATIENCE_WHEN_NEAR, SQUEEZING_LIMIT = 0.08, 0.3, 0.6
DEPOT_PATIENCE = 0.04  # For a vehicle that only costs money, where trips are mostly full.
PILOT = 0.02  # Shows how fast iterations go.
LAST_RECOMBINATION = 0.92

NEAR_MISS = 0.03  # A squeeze is near success when it leaves out at most this share of requests.
# Where fixed costs make up this share of a plan's cost, doing without a vehicle is worth a try.
FIXED_COST_SHARE = 0.4
# Beyond this many iterations times the requests squared, cooling twice beats cooling slower.
COOLING_LENGTH, SHORTEST_COOLING = 12, 10_000
# A fleet squeezed tight hardly moves while all must be served. It gets one cooling in this share
# of what is left, if that makes enough iterations per request to fit everything in again.
TIGHT_SHARE, TIGHT_FROM = 0.8, 100
TIGHT_HOT, TIGHT_COLD = 1.5, 0.15
TIGHT_PENALTIES, TIGHT_STEP, TIGHT_FOCUS = (1.5, 6.0), 0.01, 0.4
# Recombining may look at so many candidates per iteration made.
EFFORT_PER_ITERATION, MOST_EFFORT = 100, 10_000_000
RECOMBINE_FROM = 100  # Iterations per request. With fewer, the pool has too little to offer.


def run_schedule(search: Annealer, heat: float) -> Iterator[None]:
    hot = max(HOT * heat, COLD)
    yield from _squeeze(search)
    yield from _explore(search, hot)
    yield from _polish(search, hot)


def _squeeze(search: Annealer) -> Iterator[None]:
    """Fit in the required requests and then, where that may pay, do so with ever fewer vehicles.

    A request's penalty grows for as long as it stays out, until easier ones make way for it.
    """
    required = search.model.requests["required"]
    impossible = (required & np.isinf(search.model.cost_alone).all(axis=1)).sum()
    search.relax_penalties(keep=0.0, floor=SQUEEZING_PENALTY)
    near = impossible + max(1, NEAR_MISS * search.requests)
    reached, reached_at, patience = None, 0.0, math.inf
    while (spent := search.budget.spent) < min(reached_at + patience, SQUEEZING_LIMIT):
        best, routes = search.standing, len(search.best_routes)
        if reached != (best.weight, routes):
            reached, reached_at, patience = (best.weight, routes), spent, PATIENCE
        if best.unserved > impossible:
            fleet_limit = None
        elif routes > required.any() and (
            best.vehicles or search.fixed_cost > FIXED_COST_SHARE * best.cost
        ):
            fleet_limit = routes - 1
        else:
            return
        search.anneal(SQUEEZING_TEMPERATURE, fleet_limit, SQUEEZING_STEP, focus=SQUEEZING_FOCUS)
        if search.unserved_now <= near:
            patience = PATIENCE_WHEN_NEAR
        if fleet_limit and search.encoding.is_depot_day and not best.vehicles:
            patience = DEPOT_PATIENCE
        yield


def _explore(search: Annealer, hot: float) -> Iterator[None]:
    """Cool again and again, recombining in between, while the budget leaves a turn for polishing.

    Required requests may stay out for a small penalty, which lets a tight fleet be rearranged.
    """
    budget, length = search.budget, max(COOLING_LENGTH * search.requests**2, SHORTEST_COOLING)
    search.return_to_best()
    while budget.spent < PILOT:
        search.anneal(hot)
        yield
    left = budget.iterations_left
    if (
        search.standing.vehicles
        and TIGHT_FROM * search.requests <= TIGHT_SHARE * left
        and left <= 2 * length
    ):
        yield from _loosen(search, hot)
    while budget.iterations_left > 2 * length:
        yield from _cool(search, hot, length)


def _loosen(search: Annealer, hot: float) -> Iterator[None]:
    """One cooling in which staying out gets ever dearer, so that it ends with all served again."""
    budget, began, fleet_limit = search.budget, search.budget.spent, search.standing.vehicles
    search.relax_penalties(keep=0.0, floor=TIGHT_PENALTIES[0])
    while (done := (budget.spent - began) / (TIGHT_SHARE * (1 - began))) < 1 and budget.spent < 1:
        temperature = _between(min(hot, TIGHT_HOT), min(hot, TIGHT_COLD), done)
        search.anneal(temperature, fleet_limit, TIGHT_STEP, focus=TIGHT_FOCUS)
        search.relax_penalties(PENALTY_KEPT, _between(*TIGHT_PENALTIES, done))
        yield


def _cool(search: Annealer, hot: float, length: float) -> Iterator[None]:
    budget = search.budget
    search.relax_penalties(keep=0.0, floor=EXPLORING_PENALTY)
    began, fleet_limit = budget.iterations, search.standing.vehicles or None
    while (done := (budget.iterations - began) / length) < 1 and budget.spent < 1:
        search.anneal(
            _between(hot, min(hot, EXPLORING_COLD), done),
            fleet_limit,
            EXPLORING_STEP,
            route_bonus=_bonus(hot, done),
            focus=EXPLORING_FOCUS,
        )
        search.relax_penalties(PENALTY_KEPT, EXPLORING_PENALTY)
        yield
    search.recombine(int(min(EFFORT_PER_ITERATION * length, MOST_EFFORT)))


def _polish(search: Annealer, hot: float) -> Iterator[None]:
    """Cool from the best plan, now giving up no request and adding no vehicle that counts."""
    budget, began = search.budget, search.budget.spent
    search.return_to_best()
    while (spent := budget.spent) < LAST_RECOMBINATION:
        done = (spent - began) / (LAST_RECOMBINATION - began)
        search.anneal(_between(hot, COLD, done), route_bonus=_bonus(hot, done))
        yield
    if budget.iterations >= RECOMBINE_FROM * search.requests:
        search.recombine(min(EFFORT_PER_ITERATION * budget.iterations, MOST_EFFORT))
    search.return_to_best()
    while budget.spent < 1:
        search.anneal(COLD)
        yield


def _between(hot: float, cold: float, done: float) -> float:
    return hot * (cold / hot) ** done


def _bonus(hot: float, done: float) -> float:
    return ROUTE_BONUS * min(hot / HOT, 1) * max(0, 1 - done / ROUTE_BONUS_LASTS)
