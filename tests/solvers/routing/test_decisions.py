"""What the search decides, on problems whose best plan can be seen by eye."""

import math

import numpy as np
import pytest

from planning.solvers.routing.plan import Objective
from planning.solvers.routing.problem import Request, Stop, Travel
from tests.solvers.routing.cases import haul, on_road, planned, road, route, van


def call_at(place, time, **details):
    return Request(None, Stop(place, time, time), **details)


def test_with_no_requests_or_no_vehicles_there_are_no_routes():
    checked = planned(on_road([haul(1, 2), haul(1, 2, subcontract_price=5)]))

    assert (checked.routes, checked.unserved, checked.cost) == ((), (0,), 5)
    assert planned(on_road([], van())).routes == ()


def test_impossible_requests_do_not_sink_the_plan():
    too_heavy, too_late = haul(1, 2, load=(10,)), Request(Stop(1), Stop(9, latest=8), (1,))
    requests = [too_heavy, too_late, *[haul(1, 2, load=(1,))] * 9]

    checked = planned(on_road(requests, van(3, capacity=(9,))))

    assert (checked.unserved, checked.cost) == ((0, 1), 4)


def test_only_the_requests_of_an_unreachable_place_drop_out():
    travel = road(closed=[(place, 5) for place in range(11)])

    checked = planned(on_road([haul(1, 5), haul(2, 7), haul(5, 3)], van(2), travel=travel))

    assert (checked.unserved, checked.cost) == ((0, 2), 14)


def test_an_idle_vehicle_is_used_for_the_one_request_that_needs_it():
    crane = frozenset({"crane"})
    requests = [*[haul(1, 2)] * 20, haul(3, 4, skills=crane)]

    assert planned(on_road(requests, van(), van(skills=crane, fixed_cost=1e9))).unserved == ()


@pytest.mark.parametrize(
    ("capacity", "load", "served"),
    [(0, 0, True), (0, 1, False), (None, 10**12, True), (3, 3, True)],
)
def test_no_capacity_is_no_limit_and_zero_is_a_limit(capacity, load, served):
    checked = planned(on_road([haul(1, 2, load=(load,))], van(capacity=(capacity,))))

    assert bool(checked.routes) == served


@pytest.mark.parametrize(("loads", "capacity", "cost"), [((1900,) * 3, 5000, 6), ((1, 2), 3, 4)])
def test_loads_ride_together_only_up_to_the_capacity(loads, capacity, cost):
    requests = [haul(1, 2, load=(load,)) for load in loads]

    assert planned(on_road(requests, van(capacity=(capacity,)))).cost == cost


@pytest.mark.parametrize("money", [1e-6, 1, 1000, 1e12])
@pytest.mark.parametrize(("own_cost", "subcontracted"), [(99, ()), (101, (0,))])
def test_subcontracting_flips_at_the_same_point_in_any_currency(money, own_cost, subcontracted):
    vehicle = van(fixed_cost=(own_cost - 10) * money, cost_per_distance=money)

    checked = planned(on_road([haul(1, 5, subcontract_price=100 * money)], vehicle))

    assert checked.subcontracted == subcontracted


@pytest.mark.parametrize(("requests", "routes"), [(50, 0), (52, 1)])
def test_a_vehicle_is_opened_when_it_pays_only_over_many_requests(requests, routes):
    problem = on_road([haul(1, 5, subcontract_price=10)] * requests, van(5, fixed_cost=500))

    assert len(planned(problem, 3000).routes) == routes


def test_a_required_request_beats_any_price():
    requests = [call_at(3, 10, subcontract_price=1e12), call_at(9, 10)]

    assert planned(on_road(requests, van())).subcontracted == (0,)


def test_a_short_fleet_serves_as_many_as_it_can():
    requests = [call_at(1, 10), call_at(9, 10), call_at(10, 11)]

    assert planned(on_road(requests, van())).unserved == (0,)


@pytest.mark.parametrize(("loads", "types"), [(2, [0]), (12, [1]), (14, [0, 1])])
def test_the_vehicle_fits_the_work(loads, types):
    small, large = van(10**30, capacity=(2,), fixed_cost=50), van(9, capacity=(12,), fixed_cost=200)

    checked = planned(on_road([Request(None, Stop(5), (1,))] * loads, small, large))

    assert [timed.route.vehicle_type for timed in checked.routes] == types


def test_each_depot_serves_its_own_side():
    checked = planned(on_road([haul(1, 2), haul(9, 8)], van(), van(start=10, end=10)))

    assert [timed.route for timed in checked.routes] == [route("+0 -0"), route("+1 -1", 1)]


@pytest.mark.parametrize(("cost_per_time", "routes"), [(0, 1), (1, 2)])
def test_a_second_vehicle_is_cheaper_than_paid_waiting(cost_per_time, routes):
    problem = on_road([call_at(5, 10), call_at(5, 100)], van(2, cost_per_time=cost_per_time))

    assert len(planned(problem).routes) == routes


@pytest.mark.parametrize(("objective", "routes"), [(Objective.COST, 2), (Objective.VEHICLES, 1)])
def test_fewest_vehicles_may_cost_more(objective, routes):
    problem = on_road([haul(1, 2), haul(9, 8)], van(), van(start=10, end=10))

    assert len(planned(problem, objective=objective).routes) == routes


@pytest.mark.parametrize("direct", [50, math.inf])
def test_a_stop_stays_where_the_way_through_it_is_the_only_one_in_time(direct):
    matrix = np.array([[0, 1, direct], [1, 0, 1], [1, 1, 0]], float)
    requests = [Request(None, Stop(1), subcontract_price=0), Request(None, Stop(2, latest=5))]

    checked = planned(on_road(requests, van(), travel=Travel(matrix, matrix)))

    assert [timed.route for timed in checked.routes] == [route("-0 -1")]
