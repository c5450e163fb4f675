import random
from decimal import Decimal
from functools import cache
from itertools import permutations
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exchange.mechanism.messages import Award, SharingRule
from exchange.mechanism.sharing import apportion, settle, shapley_values
from tests.exchange.mechanism.coalitions import awarded, bid, offer

THREE = [offer(name, {number}, 100, 1) for number, name in enumerate("ABC")]


def settled(offers, bids, rule):
    return settle(offers, bids, awarded(offers, bids), rule)


def gains(settlement):
    return [str(share.gain) for share in settlement.shares.values()]


def test_proportional_gains_go_by_transfer_price_plus_won_price():
    settlement = settled(THREE[:2], [bid("A", {0, 1}, 120)], SharingRule.PROPORTIONAL)
    assert (settlement.saving, gains(settlement)) == (80, ["55.00", "25.00"])
    assert [share.net_payment for share in settlement.shares.values()] == [75, -75]


def test_by_shapley_a_carrier_that_adds_nothing_gains_nothing():
    settlement = settled(THREE, [bid("A", {0, 1}, 120)], SharingRule.SHAPLEY)
    assert gains(settlement) == ["40.00", "40.00", "0.00"]
    assert (settlement.shares["C"].won_price, settlement.better_alone) == (100, ())


def test_a_pair_that_pays_for_a_bystander_would_do_better_alone():
    settlement = settled(THREE, [bid("A", {0, 1}, 120)], SharingRule.PROPORTIONAL)
    assert settlement.better_alone == (frozenset("AB"),)


def test_by_shapley_the_carrier_that_both_others_need_gets_two_thirds():
    bids = [bid("A", {0, 1}, 140), bid("A", {0, 2}, 140)]
    settlement = settled(THREE, bids, SharingRule.SHAPLEY)
    assert gains(settlement) == ["40.00", "10.00", "10.00"]
    assert settlement.better_alone == (frozenset("AB"), frozenset("AC"))


def test_a_large_coalition_finds_the_pair_that_makes_the_saving():
    offers = [offer(name, {number}, 100, 1) for number, name in enumerate("ABCDEFGHIJ")]
    bids = [bid("A", {0, 1}, 120)]
    assert frozenset("AB") in settled(offers, bids, SharingRule.PROPORTIONAL).better_alone
    assert gains(settled(offers, bids, SharingRule.SHAPLEY)) == ["40.00"] * 2 + ["0.00"] * 8


@pytest.mark.parametrize("size", range(1, 7))
def test_exact_shapley_values_are_the_mean_over_all_orders(size):
    members, chance = "ABCDEF"[:size], random.Random(size)
    worth = cache(lambda group: len(group) * chance.random())

    def added(member, order):
        before = frozenset(order[: order.index(member)])
        return worth(before | {member}) - worth(before)

    expected = {m: fmean(added(m, order) for order in permutations(members)) for m in members}
    assert shapley_values(members, worth) == pytest.approx(expected)


def test_sampled_shapley_values_are_exact_where_savings_come_from_pairs():
    """A pair saves the product of its weights, and its two members split that evenly."""
    weights = dict(zip("ABCDEFGHIJ", range(1, 11), strict=True))

    def worth(group):
        return sum(weights[a] * weights[b] for a, b in permutations(group, 2)) / 2

    expected = {member: weight * (55 - weight) / 2 for member, weight in weights.items()}
    assert shapley_values(list(weights), worth, seed=3) == pytest.approx(expected)


def test_sampled_shapley_values_split_evenly_what_takes_everyone_to_save():
    values = shapley_values("ABCDEFGHIJ", lambda group: 50.0 * (len(group) == 10))
    assert list(values.values()) == pytest.approx([5] * 10)


@pytest.mark.parametrize(
    ("weights", "cents"),
    [((1, 1, 1), (34, 33, 33)), ((1, 2, 0), (33, 67, 0)), ((0, 0), (50, 50)), ((-1, 3), (0, 100))],
)
def test_odd_cents_go_to_the_largest_remainders(weights, cents):
    parts = apportion(Decimal("1.00"), dict(zip("ABC", weights, strict=False)))
    assert tuple(100 * part for part in parts.values()) == cents


def test_rounding_does_not_turn_a_tiny_saving_into_a_loss():
    offers = [offer("A", {0}, 1.004, 1), offer("B", {1}, 1.004, 1)]
    result = Award((bid("A", {0, 1}, 2.007),), frozenset(), 2.007)
    settlement = settle(offers, [], result, SharingRule.PROPORTIONAL)
    assert (settlement.saving, [s.net_payment for s in settlement.shares.values()]) == (0, [1, -1])


MONEY = st.floats(0, 1000)
BIDS = st.builds(bid, st.sampled_from("ABC"), st.sets(st.integers(0, 2), min_size=1), MONEY)


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.tuples(MONEY, MONEY, MONEY), st.lists(BIDS, max_size=6), st.sampled_from(SharingRule))
def test_nobody_loses_and_payments_cancel_to_the_cent(transfer_prices, bids, rule):
    offers = [offer(name, {n}, transfer_prices[n], 1) for n, name in enumerate("ABC")]
    settlement = settled(offers, bids, rule)
    shares = settlement.shares.values()

    assert sum(share.net_payment for share in shares) == 0
    assert sum(share.gain for share in shares) == settlement.saving
    assert all(share.gain >= 0 and share.won_price >= 0 for share in shares)
    assert {share.net_payment.as_tuple().exponent for share in shares} == {-2}
