import pytest

from exchange.mechanism.bidder import RouteBidder
from exchange.mechanism.messages import Call, Cut, Prices, Undrivable
from planning.solvers.routing.checker import check_route
from planning.solvers.routing.problem import VehicleType
from tests.exchange.mechanism.coalitions import STOP, bid, random_coalition
from tests.solvers.routing.cases import haul, on_road, road, route

POOL = [haul(1, 2), haul(3, 4), haul(8, 9)]
PROBLEM = on_road(POOL, VehicleType(1, 0, 0))
FIRST_TWO = route("+0 -0 +1 -1")


def call(prices, vehicles=1):
    return Call(tuple(prices), tuple(prices.values()), (vehicles,))


@pytest.mark.parametrize(
    ("margin", "plan"),
    [(0, bid("A", {0, 1, 2}, 18)), (0.25, bid("A", {0, 1}, 10))],
)
def test_a_request_is_planned_if_its_price_covers_cost_and_margin(margin, plan):
    bidder = RouteBidder("A", PROBLEM, margin=margin)
    assert bidder.answer(call({0: 9, 1: 9, 2: 11}), STOP).plan == (plan,)


def test_an_answer_keeps_to_the_requests_and_vehicles_of_the_call():
    bidder = RouteBidder("A", PROBLEM, known=[FIRST_TWO])
    answer = bidder.answer(Call((1, 2), (50, 50), (1,), (bid("A", {0, 1}, 8),)), STOP)
    assert answer.plan == (bid("A", {1, 2}, 18),)
    assert all(0 not in other.requests for other in answer.others)
    assert bidder.answer(call({1: 50}, vehicles=0), STOP).plan == ()


def test_a_known_route_is_bid_again_only_in_a_cheaper_order():
    def bids_for_first_two(known):
        bids = RouteBidder("A", PROBLEM, known=[known]).respond(Prices((9, 9, 0), 0), STOP)
        return [each.price for each in bids if each.requests == {0, 1}]

    assert bids_for_first_two(FIRST_TWO) == []
    assert bids_for_first_two(route("+1 -1 +0 -0")) == [8]


def test_every_bid_has_a_checked_route_at_its_price_also_in_a_rebuilt_bidder():
    problem = random_coalition(1)[0].problem
    bidder = RouteBidder("A", problem, margin=0.1)
    bids = bidder.respond(Prices((130.0,) * len(problem.requests), 0), STOP)
    rebuilt = RouteBidder("A", problem, known=map(bidder.route_for, bids))

    assert {each.vehicle_type for each in bids} == {0, 1}
    for each in bids:
        driven = check_route(problem, rebuilt.route_for(each))
        assert (driven.route.requests, 1.1 * driven.cost) == (
            each.requests,
            pytest.approx(each.price),
        )


def test_a_bid_that_loses_a_request_is_repriced_and_still_has_a_route():
    cut = Cut(bid("A", {0, 1}, 8), frozenset({1}))
    assert RouteBidder("A", PROBLEM, known=[FIRST_TWO]).reprice((cut,)) == (bid("A", {0}, 4),)
    assert RouteBidder("A", PROBLEM, known=[FIRST_TWO]).route_for(bid("A", {0}, 8)) == route(
        "+0 -0"
    )


def test_a_cut_is_refused_where_the_only_road_leads_past_the_lost_request():
    problem = on_road(POOL, VehicleType(1, 0, 0), travel=road(closed=[(0, 3)]))
    cut = Cut(bid("A", {0, 1}, 8), frozenset({0}))
    assert RouteBidder("A", problem, known=[FIRST_TWO]).reprice((cut,)) == (None,)


def test_what_is_left_of_a_bid_goes_on_another_route_if_it_cannot_be_driven_alone():
    problem = on_road(POOL, VehicleType(2, 0, 0), travel=road(closed=[(0, 3)]))
    bidder = RouteBidder("A", problem, known=[FIRST_TWO, route("+2 -2")])
    assert bidder.routes_for([bid("A", {1}, 8), bid("A", {2}, 18)]) == [route("+2 -2 +1 -1")]
    with pytest.raises(Undrivable):
        bidder.routes_for([bid("A", {1}, 8)])


def test_a_bid_made_by_hand_keeps_its_price_and_has_no_route_here():
    bidder = RouteBidder("A", PROBLEM)
    assert bidder.reprice((Cut(bid("A", {0, 1}, 77), frozenset({1})),)) == (bid("A", {0}, 77),)
    with pytest.raises(KeyError):
        bidder.route_for(bid("A", {0}, 77))
