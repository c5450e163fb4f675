"""The drivers' rules mixed at random: the checker against brute force, the search against both."""

import math
from contextlib import suppress
from itertools import combinations, permutations, product

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import (
    BreakMissed,
    BrokenPlan,
    TooLate,
    check_route,
    review_route,
    visits_of,
)
from planning.solvers.routing.plan import Route
from planning.solvers.routing.search import solve
from tests.solvers.routing.cases import planned
from tests.solvers.routing.strategies import (
    problems,
    street_grids,
    wild_matrices,
    with_rules,
)
from tests.solvers.routing.tachograph import audit, earliest_end

repeatable = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


def ruled(travel, most_requests, counts):
    return problems(travel, most_requests, counts).flatmap(with_rules)


@st.composite
def routes(draw):
    problem = draw(ruled(street_grids(), 3, [1]))
    stops = [list(visits_of(problem, index)) for index in range(len(problem.requests))]
    order = draw(st.permutations([index for index, own in enumerate(stops) for _ in own]))
    return problem, Route(0, tuple(stops[index].pop(0) for index in order))


def standing(left_out, cost):
    lost = [request for request in left_out if request.subcontract_price is None]
    pinned = sum(request.vehicle_type is not None for request in lost)
    prices = sum(request.subcontract_price or 0 for request in left_out)
    return pinned, sum(request.priority for request in lost), len(lost), cost + prices


def cheapest(problem, vehicle_type, requests):
    visits = [visit for index in requests for visit in visits_of(problem, index)]
    costs = [math.inf if requests else 0]
    for order in permutations(visits):
        with suppress(BrokenPlan):
            costs.append(check_route(problem, Route(vehicle_type, order)).cost)
    return min(costs)


def optimum(problem):
    """By trying every order of every share of the work."""
    requests, fleet = range(len(problem.requests)), range(len(problem.vehicle_types))
    shares = [share for size in range(len(requests) + 1) for share in combinations(requests, size)]
    costs = {(kind, share): cheapest(problem, kind, share) for kind in fleet for share in shares}
    standings = []
    for holders in product([None, *fleet], repeat=len(requests)):
        cost = sum(costs[k, tuple(r for r in requests if holders[r] == k)] for k in fleet)
        left_out = [problem.requests[r] for r in requests if holders[r] is None]
        if cost < math.inf:
            standings.append(standing(left_out, cost))
    return min(standings)


@settings(repeatable, max_examples=300)
@given(routes())
def test_a_route_ends_as_early_as_any_driver_could_and_leaves_as_late(case):
    problem, route = case
    vehicle = problem.vehicle_types[0]
    timed, faults = review_route(problem, route)
    is_on_time = not any(isinstance(fault, TooLate | BreakMissed) for fault in faults)
    if is_on_time:
        audit(problem, timed)

    is_soft = any(stop.penalty for request in problem.requests for stop in request.stops)
    # Two breaks on end could make up one rest, which the checker does not look for.
    if is_soft or (vehicle.rest and len(vehicle.breaks) > 1):
        return
    first = int(vehicle.available_from)
    ends = {at: earliest_end(problem, route, at) for at in departures(vehicle, first, timed)}
    assert is_on_time == (min(ends.values()) < math.inf)
    if is_on_time:
        assert timed.end == min(ends.values())
        assert timed.departure == max(at for at, end in ends.items() if end == timed.end)


def departures(vehicle, first, timed):
    """Any later one could be matched by leaving at one of these and waiting."""
    if vehicle.is_out:
        return [first]
    after_breaks = [int(pause.windows[0][0] + pause.duration) for pause in vehicle.breaks]
    chosen = [int(timed.departure), int(timed.departure) + 1]
    return {first, *(at for at in after_breaks + chosen if at > first)}


@settings(repeatable, max_examples=150)
@given(ruled(street_grids() | wild_matrices(), 10, [1, 2, 0]))
def test_every_route_that_the_search_sees_keeps_the_rules_at_the_checkers_cost(problem):
    result = solve(problem, StoppingRule(iterations=300))

    for pooled in result.pool:
        timed = check_route(problem, pooled.route)
        assert pooled.cost == pytest.approx(timed.cost)
        audit(problem, timed)


@settings(repeatable, max_examples=120)
@given(ruled(street_grids(), 3, [1]))
def test_tiny_problems_are_solved_to_the_optimum(problem):
    checked = planned(problem, 2000)

    left_out = [problem.requests[index] for index in checked.unserved]
    assert standing(left_out, checked.cost) == pytest.approx(optimum(problem))
