"""Ruin and recreate of whole consignments, under simulated annealing."""

import math

from planning.solvers.compiled.chance import below, uniform
from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.routing.borrowing import borrowing_entry_point
from planning.solvers.routing.kernels.copying import copy_touched, mark_as_stale
from planning.solvers.routing.kernels.insertion import Eye
from planning.solvers.routing.kernels.layout import NONE, Model, Settings, Solution
from planning.solvers.routing.kernels.ranking import rank
from planning.solvers.routing.kernels.routes import change_vehicle, left_out_at, refresh, settle
from planning.solvers.routing.kernels.ruin import any_stop, ruin

from .choosing import Tactic, any_sister, book, choose, price_of, take_off
from .layout import Choices, State

BLINK_RATE = 0.01
KEEPING_RATE = 0.15  # How often an iteration changes routes alone.
CURIOSITY = 0.9
# How often all consignments that lose one leg lose their other too, and the one at the centre.
WHOLE_RATE, CENTRE_RATE = 0.15, 0.2
RESIZE_RATE = 0.15
VENTURE_RATE = 0.03  # How often the first consignment gets new routes for nothing.
ALL_ROUTES_RATE = 0.02
RANDOM_ORDER_RATE = 0.4
FOCUS_RATE, RETRIES = 0.5, 4  # For those that are unserved.
RIDERS_RATE, RIDERS, RIDERS_AMONG = 0.05, 3, 200
THOROUGH_RATE = 0.003


@inlined
def _enqueue(choices: Choices, state: State, owner: int) -> None:
    if not state.is_queued[owner]:
        books, way_of = state.books[0], state.candidate.way_of
        state.is_queued[owner], state.queue[books.queued].item = True, owner
        books.queued += 1
        book(choices, state, owner, way_of[owner], -1)
        way_of[owner] = NONE


@kernel
def _take_out(model: Model, choices: Choices, state: State, owner: int) -> None:
    consignment = choices.consignments[owner]
    for leg in range(consignment.first_leg, consignment.end_leg):
        take_off(model, state.candidate.solution, leg)
    _enqueue(choices, state, owner)


@inlined
def _take_out_riders(model: Model, choices: Choices, state: State, owner: int) -> None:
    """Some that take up room on a departure which this consignment could use."""
    consignment, random = choices.consignments[owner], state.work.random
    way = choices.ways[
        consignment.first_way + below(random, consignment.end_way - consignment.first_way)
    ]
    if way.first_ride == way.end_ride:
        return
    wanted = choices.rides[way.first_ride + below(random, way.end_ride - way.first_ride)]
    left = 1 + below(random, RIDERS)
    for _ in range(RIDERS_AMONG):
        other = below(random, len(choices.consignments))
        if left and state.candidate.way_of[other] != NONE:
            theirs = choices.ways[state.candidate.way_of[other]]
            for at in range(theirs.first_ride, theirs.end_ride):
                if choices.rides[at] == wanted:
                    _take_out(model, choices, state, other)
                    left -= 1


@inlined
def _resize(model: Model, choices: Choices, state: State) -> None:
    """Move a touched route to another vehicle of its family, whatever it must shed."""
    solution, chosen, seen = state.candidate.solution, NONE, 0
    for route in range(solution.tally[0].extent):
        if solution.routes[route].touched and solution.routes[route].stops:
            seen += 1
            chosen = chosen if below(state.work.random, seen) else route
    if chosen != NONE:
        own = solution.routes[chosen].vehicle_type
        sister = any_sister(choices, solution, own, state.work.random)
        if sister != NONE and sister != own:
            change_vehicle(model, solution, chosen, sister)
            settle(model, solution, chosen)


@inlined
def _choose_cheapest_sisters(model: Model, choices: Choices, solution: Solution) -> None:
    for route in range(solution.tally[0].extent):
        slot = solution.routes[route]
        if not (slot.touched and slot.stops):
            continue
        own = chosen = slot.vehicle_type
        lowest = slot.cost
        for other in range(len(choices.family)):
            is_sister = other != own and choices.family[other] == choices.family[own]
            if is_sister and solution.spare[other]:
                change_vehicle(model, solution, route, other)
                if refresh(model, solution, route) == NONE and slot.cost < lowest:
                    chosen, lowest = other, slot.cost
        if slot.vehicle_type != own:
            change_vehicle(model, solution, route, chosen)
            refresh(model, solution, route)


@inlined
def _ruin(
    model: Model,
    choices: Choices,
    state: State,
    settings: Settings,
    resizes: bool,
    keeps_ways: bool,
) -> None:
    solution, random, books = state.candidate.solution, state.work.random, state.books[0]
    owner = below(random, len(choices.consignments))
    is_focused = books.waiting > 0 and uniform(random) < FOCUS_RATE
    if is_focused:
        owner = state.waiting[below(random, books.waiting)]
    consignment, way = choices.consignments[owner], state.current.way_of[owner]
    if consignment.first_way == consignment.end_way:
        return
    leg = consignment.first_leg + below(random, consignment.end_leg - consignment.first_leg)
    if way != NONE:
        either = choices.ways[way].last if below(random, 2) else choices.ways[way].first
        leg = either if either >= 0 else max(choices.ways[way].first, choices.ways[way].last)
    is_on_road = 0 <= leg < consignment.end_leg
    if is_on_road:
        ruin(model, solution, any_stop(model, solution, leg, random), settings, state.work)
    if resizes:
        _resize(model, choices, state)
    if way == NONE or not is_on_road or uniform(random) < CENTRE_RATE:
        _take_out(model, choices, state, owner)
    if is_focused or (not keeps_ways and uniform(random) < RIDERS_RATE):
        _take_out_riders(model, choices, state, owner)
    for _ in range(min(RETRIES, books.waiting)):
        _enqueue(choices, state, state.waiting[below(random, books.waiting)])

    at, is_whole = 0, not keeps_ways and uniform(random) < WHOLE_RATE
    while at < solution.tally[0].left_out:
        loser = choices.owner[left_out_at(solution, at)]
        if is_whole:
            _take_out(model, choices, state, loser)
        _enqueue(choices, state, loser)
        at += 1


@inlined
def _order_queue(model: Model, choices: Choices, state: State) -> None:
    queue, random, length = state.queue, state.work.random, state.books[0].queued
    shuffled, order = uniform(random) < RANDOM_ORDER_RATE, below(random, len(model.orders))
    waiting_first = state.books[0].waiting > 0 and uniform(random) < FOCUS_RATE
    for position in range(length):
        owner = queue[position].item
        consignment, key = choices.consignments[owner], uniform(random)
        if not shuffled and consignment.first_leg < consignment.end_leg:
            key = model.orders[order, consignment.first_leg]
        if waiting_first and state.current.way_of[owner] == NONE:
            key -= 1
        rank(queue, position, length, owner, key)


@inlined
def _change_in_cost(choices: Choices, state: State, with_queue: bool) -> float:
    """From the current plan to the candidate. Without the queue, that costs nothing yet."""
    old, new, change = state.current.solution, state.candidate.solution, 0.0
    for route in range(new.tally[0].extent):
        if new.routes[route].touched:
            change += new.routes[route].cost - old.routes[route].cost
    for position in range(state.books[0].queued):
        owner = state.queue[position].item
        was = price_of(choices, owner, state.current.way_of[owner])
        change += with_queue * price_of(choices, owner, state.candidate.way_of[owner]) - was
    return change


@inlined
def _recreate(
    model: Model, choices: Choices, state: State, headroom: float, tactic: Tactic
) -> bool:
    """Return False once the candidate is sure to be refused."""
    random = state.work.random
    ventures = uniform(random) < VENTURE_RATE
    for position in range(state.books[0].queued):
        owner = state.queue[position].item
        penalty, limit, own = choices.consignments[owner].penalty, headroom, tactic
        if ventures and position == 0:
            own, limit = Tactic(tactic.eye, True, math.inf, tactic.curiosity), math.inf
        added = choose(model, choices, state, owner, min(limit, penalty), own)
        if added == math.inf:
            if penalty >= headroom:
                return False
            _take_out(model, choices, state, owner)
            added = penalty
        headroom -= added
    return True


@inlined
def _is_whole(choices: Choices, state: State) -> bool:
    """An edit of a route may shed the leg of a consignment that has its way already."""
    solution = state.candidate.solution
    for at in range(solution.tally[0].left_out):
        leg = left_out_at(solution, at)
        way = state.candidate.way_of[choices.owner[leg]]
        if way != NONE and (choices.ways[way].first == leg or choices.ways[way].last == leg):
            return False
    return True


@inlined
def _list_waiting(choices: Choices, state: State) -> None:
    books = state.books[0]
    books.waiting = 0
    for owner in range(len(choices.consignments)):
        consignment = choices.consignments[owner]
        if state.current.way_of[owner] == NONE and consignment.first_way < consignment.end_way:
            state.waiting[books.waiting] = owner
            books.waiting += 1


@inlined
def _accept(choices: Choices, state: State) -> None:
    current, candidate, is_other_set = state.current, state.candidate, False
    mark_as_stale(candidate.solution, state.best.solution, True)
    copy_touched(candidate.solution, current.solution)
    for position in range(state.books[0].queued):
        owner = state.queue[position].item
        is_other_set |= (current.way_of[owner] == NONE) != (candidate.way_of[owner] == NONE)
        current.way_of[owner] = candidate.way_of[owner]
    if is_other_set:
        _list_waiting(choices, state)


@inlined
def _refuse(choices: Choices, state: State) -> None:
    current, candidate = state.current, state.candidate
    copy_touched(current.solution, candidate.solution)
    for position in range(state.books[0].queued):
        owner = state.queue[position].item
        for leg in range(
            choices.consignments[owner].first_leg, choices.consignments[owner].end_leg
        ):
            candidate.solution.route_of[leg] = current.solution.route_of[leg]
        book(choices, state, owner, candidate.way_of[owner], -1)
        book(choices, state, owner, current.way_of[owner], 1)
        candidate.way_of[owner] = current.way_of[owner]


@inlined
def _iterate(model: Model, choices: Choices, state: State, settings: Settings) -> None:
    work, books, solution = state.work, state.books[0], state.candidate.solution
    allowance = -settings.temperature * math.log(1.0 - uniform(work.random))
    resizes = uniform(work.random) < RESIZE_RATE
    keeps_ways = not books.waiting and uniform(work.random) < KEEPING_RATE
    _ruin(model, choices, state, settings, resizes, keeps_ways)
    _order_queue(model, choices, state)

    gained = solution.tally[0].routes - state.current.solution.tally[0].routes
    headroom = allowance + settings.route_bonus * gained - _change_in_cost(choices, state, False)
    reach = 0 if books.waiting or uniform(work.random) < ALL_ROUTES_RATE else settings.reach
    is_thorough = uniform(work.random) < THOROUGH_RATE
    eye = Eye(
        BLINK_RATE, work.random, work.memo[: len(work.memo) * (not is_thorough)], reach, is_thorough
    )
    tactic = Tactic(eye, resizes, settings.route_bonus, 0.0 if keeps_ways else CURIOSITY)
    is_done = _recreate(model, choices, state, math.inf if resizes else headroom, tactic)
    is_done = is_done and _is_whole(choices, state)
    if is_done and resizes:
        _choose_cheapest_sisters(model, choices, solution)

    change = _change_in_cost(choices, state, True) if is_done else math.inf
    gained = solution.tally[0].routes - state.current.solution.tally[0].routes
    if change < allowance + settings.route_bonus * gained:
        _accept(choices, state)
        books.cost += change
    else:
        _refuse(choices, state)
    solution.tally[0].left_out = state.current.solution.tally[0].left_out = 0
    for position in range(books.queued):
        state.is_queued[state.queue[position].item] = False
    books.queued = 0


@borrowing_entry_point
def anneal(
    model: Model, choices: Choices, state: State, settings: Settings, iterations: int
) -> None:
    """Run `iterations` at one temperature, and keep `best` up to date."""
    books, current, best = state.books[0], state.current, state.best
    _list_waiting(choices, state)
    for _ in range(iterations):
        _iterate(model, choices, state, settings)
        if books.cost < books.best_cost - 1e-7:
            copy_touched(current.solution, best.solution)
            for owner in range(len(best.way_of)):
                best.way_of[owner] = current.way_of[owner]
            books.best_cost = books.cost
