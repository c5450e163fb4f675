"""Soft windows, pins and vehicles that are already on the road."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

from planning.solvers.routing.checker import BrokenPlan, check_route, homeward_cost, visits_of
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.problem import LatePenalty, Request, Stop
from planning.solvers.routing.reasons import Cause, why_left_out
from tests.solvers.routing.cases import haul, on_road, planned, route, van
from tests.solvers.routing.strategies import problems, street_grids

PENALTY = LatePenalty(cap=8, cap_after=4, flat=1)


def call_at(place, earliest=0, latest=99, penalty=None, **details):
    return Request(None, Stop(place, earliest, latest, 0, penalty), **details)


@pytest.mark.parametrize(("latest", "penalty"), [(9, 0), (8, 3), (5, 9), (0, 9)])
def test_a_penalty_grows_with_the_delay_up_to_its_cap(latest, penalty):
    timed = check_route(on_road([call_at(9, 0, latest, PENALTY)], van()), route("-0"))

    assert (timed.visits[0].penalty, timed.penalty, timed.cost) == (penalty, penalty, 18 + penalty)


@pytest.mark.parametrize(("latest", "departure"), [(7, 4), (1, 0)])
def test_leaving_later_makes_no_stop_late_or_later(latest, departure):
    problem = on_road([call_at(3, 0, latest, PENALTY), call_at(4, 50)], van())

    assert check_route(problem, route("-0 -1")).departure == departure


@pytest.mark.parametrize(("price", "subcontracted"), [(20, (0,)), (22, ())])
def test_lateness_is_weighed_against_the_subcontract_price(price, subcontracted):
    problem = on_road([call_at(9, 0, 8, PENALTY, subcontract_price=price)], van())

    assert planned(problem).subcontracted == subcontracted


def test_a_vehicle_that_is_out_is_paid_while_it_waits_but_not_for_its_way_home():
    problem = on_road([call_at(6, 10)], van(start=4, fixed_cost=50, cost_per_time=2, is_out=True))

    timed = check_route(problem, route("-0"))

    assert homeward_cost(problem, problem.vehicle_types[0]) == 4 + 2 * 4
    assert (timed.departure, timed.cost) == (0, 8 + 2 * 16 - 12)


def test_work_on_the_way_home_goes_to_the_vehicle_that_is_out():
    checked = planned(on_road([haul(2, 1)], van(), van(start=10, is_out=True)))

    assert (checked.routes[0].route.vehicle_type, checked.cost) == (1, 0)


def test_a_request_stays_on_the_dearer_vehicle_that_it_is_pinned_to():
    problem = on_road([haul(1, 2, vehicle_type=1)], van(), van(fixed_cost=90))

    assert planned(problem).cost == 94
    with pytest.raises(BrokenPlan, match="pinned"):
        check_route(problem, route("+0 -0"))


def test_a_pinned_request_goes_before_two_others():
    requests = [call_at(1, 9, 9), call_at(1, 9, 9), call_at(9, 9, 9, vehicle_type=0)]

    assert planned(on_road(requests, van())).unserved == (0, 1)


def test_an_impossible_pin_is_explained_by_the_vehicle_it_names():
    request = haul(1, 2, load=(5,), vehicle_type=1)
    problem = on_road([request], van(capacity=(9,)), van(capacity=(4,)))

    assert why_left_out(problem, 0).cause == Cause.CAPACITY


def test_nonsense_is_refused():
    with pytest.raises(ValueError, match="pin"):
        on_road([haul(1, 2, vehicle_type=1)], van())
    with pytest.raises(ValueError, match="cap"):
        LatePenalty(5, 0)
    with pytest.raises(ValueError, match="negative"):
        LatePenalty(5, 1, flat=-1)


@settings(max_examples=100)
@given(problems(street_grids(), 9, counts=[1]))
def test_a_new_request_is_inserted_at_the_cheapest_of_all_positions(problem):
    ample = replace(problem.vehicle_types[0], skills=frozenset("ab"), available_until=999)
    requests = [replace(r, subcontract_price=None, vehicle_type=None) for r in problem.requests]
    before = planned(on_road(requests[:-1], ample, travel=problem.travel), 0)
    assume(before.routes)
    # Those that did not fit cost nothing to leave out, so only the last one is inserted.
    for index in before.unserved:
        requests[index] = replace(requests[index], skills=frozenset("c"), subcontract_price=0)
    problem, old = on_road(requests, ample, travel=problem.travel), before.routes[0].route
    first, *second = visits_of(problem, len(requests) - 1)
    costs = []
    for i in range(len(old.visits) + 1):
        for j in range(i, len(old.visits) + 1):
            visits = (*old.visits[:i], first, *old.visits[i:j], *second, *old.visits[j:])
            try:
                costs.append(check_route(problem, Route(0, visits)).cost)
            except BrokenPlan:
                continue

    assert planned(problem, 0, initial=Plan((old,))).cost == min(costs, default=before.cost)
