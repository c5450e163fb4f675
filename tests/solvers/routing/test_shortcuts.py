"""What speeds the search up or steers it must not change what a position or a plan costs."""

import math
import time
from threading import Event

import numpy as np
import pytest
from numba import njit

from planning.solvers.budget import Budget
from planning.solvers.control import StoppingRule
from planning.solvers.routing.annealer import Annealer
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.encoding import Encoding, decode
from planning.solvers.routing.kernels.insertion import Eye, cheapest_insertion
from planning.solvers.routing.kernels.layout import NO_MEMO, NONE
from planning.solvers.routing.kernels.memo import new_memo
from planning.solvers.routing.kernels.ruin import choose_centre
from planning.solvers.routing.plan import Objective, Plan
from tests.solvers.routing.cases import haul, on_road, van, working_day

DAY = working_day()


def annealer(problem):
    budget = Budget(StoppingRule(iterations=10**9), time.perf_counter(), Event())
    return Annealer(Encoding(problem), Objective.COST, Plan(), np.random.SeedSequence(0), budget)


@njit(_nrt=False)
def cost_of_position(model, solution, request, limit, eye):
    return cheapest_insertion(model, solution, request, limit, eye).cost


@njit(_nrt=False)
def centre(model, solution, focus, random):
    return choose_centre(model, solution, focus, random)


@pytest.mark.slow
def test_the_memo_hides_no_position_however_routes_and_limits_change():
    search = annealer(DAY)
    random, memo = np.zeros(1, np.uint64), new_memo(search.requests, slots=3)
    found = set()
    for _ in range(20):
        search.anneal(1.0)
        solution = search.state.current
        for request in range(search.requests):  # A scan prices a second copy of it.
            for limit in (20.0, 200.0, math.inf, 100.0):
                costs = {
                    cost_of_position(search.model, solution, request, limit, Eye(0.0, random, own))
                    for own in (memo, NO_MEMO)
                }
                assert len(costs) == 1
                found.add(costs.pop() < limit)

    assert found == {True, False}
    assert memo["fingerprint"].any()


def test_a_bonus_keeps_routes_open_but_is_no_part_of_the_best_cost():
    plain, favoured = annealer(DAY), annealer(DAY)
    for _ in range(5):
        plain.anneal(0.1)
        favoured.anneal(0.1, route_bonus=3)

    assert len(decode(favoured.state.current).routes) > len(decode(plain.state.current).routes)
    assert favoured.standing.cost == pytest.approx(
        check_plan(DAY, decode(favoured.state.best)).cost
    )


def test_a_focused_ruin_centres_on_what_is_left_out_and_could_be_served():
    too_heavy, sold = haul(1, 2, load=(9,)), haul(9, 10, load=(1,), subcontract_price=0)
    problem = on_road(
        [too_heavy, sold, *[haul(1, 2, load=(1,))] * 4], van(capacity=(2,), max_stops=4)
    )
    search, random = annealer(problem), np.zeros(1, np.uint64)
    solution = search.state.current

    centres = {centre(search.model, solution, 1.0, random) // 2 for _ in range(50)}

    assert centres == set(np.flatnonzero(solution.route_of == NONE)) - {0, 1}
    assert len(centres) == 2
