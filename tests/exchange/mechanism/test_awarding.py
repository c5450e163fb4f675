"""The award among bids that stand, with no automatic bidder."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exchange.mechanism.messages import Award, Method
from planning.solvers.control import StoppingRule
from tests.exchange.mechanism.coalitions import awarded, bid, offer

both_methods = pytest.mark.parametrize("method", Method)
TWO = [offer("A", {0}, 10, 1), offer("B", {1}, 10, 1)]


@both_methods
@pytest.mark.parametrize(("price", "wins"), [(19.99, True), (20, False), (25, False)])
def test_an_award_must_beat_planning_alone(method, price, wins):
    both = bid("A", {0, 1}, price)
    expected = Award((both,), frozenset(), price) if wins else Award((), frozenset("AB"), 20)
    assert awarded(TWO, [both], method=method) == expected


@both_methods
def test_a_carrier_that_keeps_its_offer_has_no_vehicle_for_more(method):
    result = awarded(TWO, [bid("A", {1}, 1), bid("B", {1}, 9)], method=method)
    assert result == Award((bid("B", {1}, 9),), frozenset("A"), 19)


@both_methods
def test_an_absent_carrier_keeps_its_offer_while_the_others_trade(method):
    result = awarded([*TWO, offer("C", {2, 3}, 7, 2)], [bid("A", {0, 1}, 12)], method=method)
    assert result == Award((bid("A", {0, 1}, 12),), frozenset("C"), 19)


@both_methods
@pytest.mark.parametrize(("vans", "cost"), [(3, 3), (2, 7), (1, 11), (0, 30)])
def test_vehicles_are_limited_by_type_and_a_bid_may_need_several(method, vans, cost):
    offers = [offer("Shipper", {0, 1, 2}, 30), offer("Haulier", (), 0, vans, 1)]
    bids = [
        bid("Haulier", {0, 1}, 2, vehicles=2),
        bid("Haulier", {2}, 1),
        bid("Haulier", {2}, 5, vehicle_type=1),
        bid("Haulier", {0, 1}, 10, vehicle_type=1),
    ]
    assert awarded(offers, bids, method=method).cost == cost


@both_methods
def test_a_request_won_twice_is_cut_from_one_bid_which_keeps_its_price(method):
    offers = [offer("A", {0, 1}, 20, 1), offer("B", {2}, 20, 1)]
    result = awarded(offers, [bid("A", {0, 1}, 5), bid("B", {1, 2}, 6)], method=method)
    assert {winner.bidder: winner.price for winner in result.winners} == {"A": 5, "B": 6}


@both_methods
def test_a_kept_offer_is_never_the_one_that_is_cut(method):
    offers = [offer("A", {0, 1}, 3, 1), offer("B", {2}, 20, 1)]
    result = awarded(offers, [bid("B", {1, 2}, 6)], method=method)
    assert result == Award((bid("B", {2}, 6),), frozenset("A"), 9)


@both_methods
def test_a_leftover_is_subcontracted_if_it_can_be_and_else_nothing_moves(method):
    offers = [offer("A", {0, 1}, 20, 1), offer("B", (), 0, 1)]
    cheap, subcontracted = bid("B", {0}, 2), bid("A", {1}, 15, vehicle_type=None)
    assert set(awarded(offers, [cheap, subcontracted], method=method).winners) == {
        cheap,
        subcontracted,
    }
    assert awarded(offers, [cheap], method=method).keeping == {"A", "B"}


def test_an_absurd_price_does_not_upset_the_award():
    bids = [bid("A", {0, 1}, 15), bid("B", {0}, 1e300), bid("B", {1}, 1e18, vehicle_type=None)]
    assert awarded(TWO, bids).cost == 15


def test_an_empty_pool_is_kept():
    assert awarded([offer("A", (), 0, 1)], []) == Award((), frozenset("A"), 0)


def test_with_no_time_or_after_an_interrupt_everyone_keeps_its_offer():
    interrupted = StoppingRule(seconds=3600)
    interrupted.interrupt.set()
    for stop in (StoppingRule(seconds=0), StoppingRule(iterations=0), interrupted):
        assert awarded(TWO, [bid("A", {0, 1}, 1)], stop=stop) == Award((), frozenset("AB"), 20)


THREE = [offer("A", {0, 1}, 20, 2), offer("B", {2, 3}, 20, 1), offer("C", {4}, 10, 1)]
BIDS = st.builds(
    bid, st.sampled_from("ABC"), st.sets(st.integers(0, 4), min_size=1), st.integers(0, 30)
)


def cheapest_by_trying_all(bids):
    keeps = [bid(o.bidder, o.requests, o.transfer_price, vehicles=o.vehicles[0]) for o in THREE]
    return min(
        sum(each.price for each in chosen)
        for size in range(1, 5)
        for chosen in combinations(bids + keeps, size)
        if len(frozenset().union(*(each.requests for each in chosen))) == 5
        and all(
            sum(b.vehicles for b in chosen if b.bidder == o.bidder) <= o.vehicles[0] for o in THREE
        )
    )


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.lists(BIDS, max_size=9), st.sampled_from(Method))
def test_a_small_award_is_the_cheapest_cover(bids, method):
    assert awarded(THREE, bids, method=method).cost == cheapest_by_trying_all(bids)
