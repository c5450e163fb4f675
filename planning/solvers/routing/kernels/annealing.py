"""Ruin and recreate under simulated annealing: the kernels that Python calls."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.chance import below, uniform
from planning.solvers.compiled.compiling import entry_point, inlined, kernel

from .archive import remember_routes
from .copying import copy_touched, mark_as_stale
from .fleet import choose_cheapest_vehicles, try_another_vehicle
from .layout import NONE, Archive, Model, Settings, Solution, Workspace
from .queueing import order_queue, queue_requests
from .recreate import Tactic, recreate
from .routes import assign_vehicle, left_out_at, open_route, refresh, settle
from .ruin import choose_centre, empty_route, ruin

BLINK_RATE = 0.01
ANY_VEHICLE_RATE = 0.2
NEW_ROUTE_RATE = 0.03
ALL_ROUTES_RATE = 0.02  # How often requests are tried far from their neighbours too.
VENTURE_RATE = 0.15
# How often a hopeless candidate is finished all the same: the pool may have a use for its routes.
FINISHING_RATE = 0.03
RETRIES = 10  # Of the requests that are left out, how many an iteration tries again.


class State(NamedTuple):
    """Between iterations `candidate` equals `current`, and all three solutions keep every rule."""

    current: Solution
    candidate: Solution
    best: Solution
    work: Workspace
    archive: Archive


class Score(NamedTuple):
    unserved: int  # Each by its weight.
    vehicles: int  # 0 unless they are to be fewest.
    cost: float
    penalty: float


@kernel
def _score(model: Model, solution: Solution, settings: Settings, work: Workspace) -> Score:
    unserved, cost, penalty = 0, 0.0, 0.0
    for route in range(solution.tally[0].extent):
        cost += solution.routes[route].cost
    for position in range(solution.tally[0].left_out):
        request = left_out_at(solution, position)
        cost += model.requests[request].price
        if model.requests[request].required:
            unserved += model.requests[request].weight
            penalty += work.penalty[request] * model.requests[request].urgency
    return Score(unserved, solution.tally[0].routes * settings.fewest_vehicles, cost, penalty)


@inlined
def _beats(score: Score, other: Score, allowance: float) -> bool:
    if score.unserved != other.unserved:
        return score.unserved < other.unserved
    if score.vehicles != other.vehicles:
        return score.vehicles < other.vehicles
    return score.cost < other.cost + allowance


@inlined
def _is_accepted(score: Score, current: Score, allowance: float, settings: Settings) -> bool:
    if settings.penalty_step:
        return score.cost + score.penalty < current.cost + current.penalty + allowance
    return _beats(score, current, allowance)


@inlined
def _raise_penalties(solution: Solution, step: float, work: Workspace) -> None:
    for position in range(solution.tally[0].left_out):
        work.penalty[left_out_at(solution, position)] += step


@inlined
def _routes_gained(state: State) -> int:
    return int(state.candidate.tally[0].routes - state.current.tally[0].routes)


@inlined
def _headroom(model: Model, state: State, queued: int, settings: Settings) -> float:
    """What the queue may cost, served or not, for the candidate to equal the current solution."""
    current, candidate, work = state.current, state.candidate, state.work
    if settings.fewest_vehicles and not settings.penalty_step and _routes_gained(state) < 0:
        return math.inf
    headroom = settings.route_bonus * _routes_gained(state)
    for route in range(candidate.tally[0].extent):
        headroom += current.routes[route].cost - candidate.routes[route].cost
    for position in range(queued):
        request = work.ranking[position].item
        if current.route_of[request] == NONE:
            kind = model.requests[request]
            if not kind.required:
                headroom += kind.price
            elif settings.penalty_step:
                headroom += work.penalty[request] * kind.urgency
            else:
                return math.inf
    return headroom


@inlined
def _rebuild(
    model: Model, state: State, settings: Settings, lacks_priority: bool, allowance: float
) -> None:
    """Ruin the candidate around a random stop, and recreate it."""
    solution, work, random = state.candidate, state.work, state.work.random
    requests = len(model.requests)
    any_vehicle = len(model.vehicles) > 1 and uniform(random) < ANY_VEHICLE_RATE
    new_route = uniform(random) < NEW_ROUTE_RATE
    ventures = 1 + below(random, RETRIES) if uniform(random) < VENTURE_RATE else 0
    # A vehicle that is dear to open may need a great many requests to pay.
    retries = RETRIES + below(random, requests) if ventures and new_route else RETRIES

    centre = choose_centre(model, solution, settings.focus, random)
    ruin(model, solution, centre, settings, work)
    if any_vehicle:
        try_another_vehicle(model, solution, random)
    queued = queue_requests(model, state.current, solution, centre, retries, work)
    order_queue(model, queued, lacks_priority, settings, work)
    headroom = math.inf
    if not any_vehicle and uniform(random) >= FINISHING_RATE:
        headroom = allowance + _headroom(model, state, queued, settings)
    reach = 0 if uniform(random) < ALL_ROUTES_RATE else settings.reach
    is_thorough = uniform(random) < settings.thorough_rate
    tactic = Tactic(BLINK_RATE, any_vehicle, new_route, ventures, headroom, reach, is_thorough)
    recreate(model, solution, queued, tactic, settings, work)
    if any_vehicle:
        choose_cheapest_vehicles(model, solution)


@inlined
def _shrink_fleet(model: Model, state: State, limit: int) -> None:
    """Leave out the requests of the shortest routes, until there are no more than `limit`."""
    solution = state.candidate
    while solution.tally[0].routes > limit:
        # For a plain constant, numba would compile `empty_route` once more.
        shortest, fewest = int(np.int64(NONE)), math.inf
        for route in range(solution.tally[0].extent):
            stops = solution.routes[route].stops + uniform(state.work.random)
            if 1 <= stops < fewest:
                shortest, fewest = route, stops
        empty_route(model, solution, shortest)
    copy_touched(solution, state.current)


@entry_point
def anneal(model: Model, state: State, settings: Settings, iterations: int) -> None:
    """Run `iterations` at one temperature, keeping `best` and the archive up to date."""
    work = state.work
    _shrink_fleet(model, state, settings.fleet_limit)
    current = _score(model, state.current, settings, work)
    best = _score(model, state.best, settings, work)
    remember_routes(state.archive, state.best, best.cost + best.penalty, False)
    mark_as_stale(state.current, state.best, False)
    for _ in range(iterations):
        # Drawn first, so that a rebuild can stop once the candidate is sure to be refused.
        allowance = -settings.temperature * math.log(1.0 - uniform(work.random))
        _rebuild(
            model, state, settings, settings.has_priorities and current.unserved > 0, allowance
        )
        score = _score(model, state.candidate, settings, work)
        allowance += settings.route_bonus * _routes_gained(state)
        is_best = _beats(score, best, -1e-12 * abs(best.cost))
        if is_best or _is_accepted(score, current, allowance, settings):
            remember_routes(state.archive, state.candidate, score.cost + score.penalty, not is_best)
            mark_as_stale(state.candidate, state.best, True)
            copy_touched(state.candidate, state.current)
            current = score
        else:
            copy_touched(state.current, state.candidate)
        if is_best:
            copy_touched(state.current, state.best)
            best = score
        if current.unserved and settings.penalty_step:
            _raise_penalties(state.current, settings.penalty_step, work)
            current = _score(model, state.current, settings, work)


@entry_point
def price_requests_alone(model: Model, empty: Solution) -> None:
    """Fill in `model.cost_alone`, leaving the solution as empty as it came."""
    for request in range(len(model.requests)):
        for vehicle_type in range(len(model.vehicles)):
            if empty.spare[vehicle_type]:
                route = open_route(model, empty, request, vehicle_type)
                if refresh(model, empty, route) == NONE:
                    model.cost_alone[request, vehicle_type] = empty.routes[route].cost
                empty_route(model, empty, route)


@entry_point
def complete(
    model: Model, solution: Solution, queue: NDArray[np.int64], settings: Settings, work: Workspace
) -> None:
    """Work out the summaries of routes that Python has linked, and insert the queue greedily."""
    for route in range(solution.tally[0].extent):
        if solution.routes[route].stops:
            assign_vehicle(model, solution, route, solution.routes[route].vehicle_type)
            settle(model, solution, route)
    for position in range(len(queue)):
        work.ranking[position].item = queue[position]
    tactic = Tactic(0.0, False, False, 0, np.inf, 0, False)
    recreate(model, solution, len(queue), tactic, settings, work)
    if settings.favourite != NONE:
        choose_cheapest_vehicles(model, solution)
    for route in range(solution.tally[0].extent):
        solution.routes[route].touched = False
