import pytest

from planning.solvers.routing.checker import (
    BrokenPlan,
    NoRoad,
    Overloaded,
    TooLate,
    check_plan,
    check_route,
)
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Request, Stop
from tests.solvers.routing.cases import haul, on_road, road, route, van


def test_a_plan_costs_its_routes_and_its_subcontracts():
    requests = [haul(1, 3), haul(1, 2, subcontract_price=7), haul(4, 5)]
    problem = on_road(requests, van(fixed_cost=100, cost_per_distance=2, cost_per_time=3))

    checked = check_plan(problem, Plan((route("+0 -0"),)))

    assert (checked.cost, checked.subcontracted, checked.unserved) == (
        100 + 12 + 18 + 7,
        (1,),
        (2,),
    )


def test_one_second_late_is_rejected():
    def due(latest):
        return on_road([Request(Stop(1, duration=600), Stop(5, latest=latest))], van())

    assert check_route(due(605), route("+0 -0")).visits[-1].start == 605
    with pytest.raises(TooLate, match="delivery of request 0"):
        check_route(due(604), route("+0 -0"))


def test_the_way_home_counts_towards_the_shift_unless_the_route_is_open():
    open_route = on_road([haul(1, 5)], van(end=None, available_until=9))

    assert check_route(open_route, route("+0 -0")).distance == 5
    with pytest.raises(TooLate, match="route's end"):
        check_route(on_road([haul(1, 5)], van(available_until=9)), route("+0 -0"))


def test_only_waiting_that_a_later_start_cannot_avoid_is_paid():
    request = Request(Stop(1, 10, 20), Stop(2, earliest=50))

    timed = check_route(
        on_road([request], van(cost_per_distance=0, cost_per_time=1)), route("+0 -0")
    )

    assert (timed.departure, timed.end, timed.cost) == (19, 52, 33)


def test_three_loads_may_follow_each_other_but_not_ride_together():
    problem = on_road([haul(1, 2, load=(1900,))] * 3, van(capacity=(5000,)))

    assert check_route(problem, route("+0 +1 -0 +2 -1 -2")).visits[1].load == (3800,)
    with pytest.raises(Overloaded, match="5700"):
        check_route(problem, route("+0 +1 +2 -0 -1 -2"))


def test_loads_with_one_stop_are_aboard_from_the_start_or_to_the_end():
    problem = on_road(
        [Request(None, Stop(2), (2,)), Request(Stop(1), None, (2,))], van(capacity=(3,))
    )

    assert check_route(problem, route("-0 +1")).start_load == (2,)
    with pytest.raises(Overloaded):
        check_route(problem, route("+1 -0"))


def test_a_missing_road_is_not_driven():
    with pytest.raises(NoRoad, match="place 1 to place 2"):
        check_route(on_road([haul(1, 2)], van(), travel=road(closed=[(1, 2)])), route("+0 -0"))


@pytest.mark.parametrize(
    ("routes", "complaint"),
    [
        ([route("")], "empty"),
        ([route("-0 +0")], "in order"),
        ([route("+0")], "once each"),
        ([route("+0 -0 +0 -0")], "once each"),
        ([route("+9 -9")], "no request 9"),
        ([route("+0 -0", 9)], "no vehicle type 9"),
        ([route("+1 -1")], "needs crane"),
        ([route("+0 -0"), route("+0 -0", 1)], "more than one route"),
        ([route("+0 -0"), route("+2 -2")], "has fewer"),
    ],
)
def test_malformed_plans_are_rejected(routes, complaint):
    requests = [haul(1, 2), haul(1, 2, skills=frozenset({"crane"})), haul(1, 2)]

    with pytest.raises(BrokenPlan, match=complaint):
        check_plan(on_road(requests, van(), van()), Plan(tuple(routes)))
