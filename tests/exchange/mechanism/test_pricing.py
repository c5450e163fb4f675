import pytest

from exchange.mechanism.messages import Method, Prices
from exchange.mechanism.pricing import guide_prices, has_settled
from tests.exchange.mechanism.coalitions import bid, offer

OFFERS = [offer("A", {0, 1, 2}, 30, 4)]
# Each pair is driven half a time, so the three prices are those at which every pair breaks even.
PAIRS = [bid("A", {0, 1}, 13), bid("A", {1, 2}, 17), bid("A", {0, 2}, 14)]
EARLIER = Prices((10, 10, 10), 30)


def test_the_papers_prices_are_the_duals():
    prices = guide_prices(OFFERS, PAIRS, EARLIER, Method.PAPER)
    assert (*prices.values, prices.lp_cost) == pytest.approx((5, 8, 9, 22))


def test_our_prices_move_part_of_the_way_to_the_duals_and_end_there():
    prices = guide_prices(OFFERS, PAIRS, EARLIER)
    assert (*prices.values, prices.lp_cost) == pytest.approx((7, 8.8, 9.4, 22))
    for _ in range(20):
        prices = guide_prices(OFFERS, PAIRS, prices)
    assert prices.values == pytest.approx((5, 8, 9))


def test_of_equally_good_duals_the_nearest_are_taken():
    earlier = Prices((5, 10, 15), 30)
    assert guide_prices(OFFERS, [], earlier).values == pytest.approx(earlier.values)


@pytest.mark.parametrize(("method", "floor"), [(Method.PAPER, 5), (Method.TRADING, 1)])
def test_a_request_that_rides_for_nothing_is_priced_at_the_floor(method, floor):
    bids = [bid("A", {0}, 0), bid("A", {1}, 9), bid("A", {2}, 9)]
    prices = guide_prices(OFFERS, bids, Prices((floor, 9, 9), 18), method)
    assert prices.values[0] == pytest.approx(floor)


@pytest.mark.parametrize(("vans", "cost"), [(2, 2), (1, 7), (0, 12)])
def test_each_vehicle_type_has_its_own_limit(vans, cost):
    offers = [offer("A", {0, 1}, 20), offer("B", (), 0, vans, 5)]
    bids = [bid("B", {r}, price, kind) for r in (0, 1) for kind, price in enumerate((1, 6))]
    assert guide_prices(offers, bids, None).lp_cost == pytest.approx(cost)


@pytest.mark.parametrize("method", Method)
def test_there_are_prices_with_no_bids_no_money_or_no_requests(method):
    assert guide_prices(OFFERS, [], None, method).lp_cost == pytest.approx(30)
    assert guide_prices([offer("A", {0}, 0)], [], None, method).lp_cost == 0
    assert guide_prices([offer("A", (), 0, 1)], [], None, method) == Prices((), 0)


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("money", [1e-6, 1e9])
def test_prices_follow_the_unit_of_money(method, money):
    def second_prices(unit):
        offers = [offer("A", {0, 1, 2}, 30 * unit, 3)]
        bids = [bid("A", pair.requests, pair.price * unit) for pair in PAIRS]
        prices = guide_prices(offers, bids, guide_prices(offers, [], None, method), method)
        return [value / unit for value in prices.values]

    assert second_prices(money) == pytest.approx(second_prices(1))


@pytest.mark.parametrize(
    ("costs", "carriers", "method", "settled"),
    [
        ([], 2, Method.TRADING, False),
        ([100, 100, 100], 2, Method.TRADING, False),
        ([100, 95, 90, 89, 89], 2, Method.TRADING, False),
        ([100, 95, 90, 90, 90], 2, Method.TRADING, True),
        (range(100, 90, -1), 2, Method.TRADING, False),
        (range(100, 89, -1), 2, Method.TRADING, True),
        ([110, 100, 99.4], 4, Method.PAPER, False),
        ([110, 100, 99.4], 5, Method.PAPER, True),
        ([110, 100, 99.4], 10, Method.PAPER, True),
    ],
)
def test_bidding_ends_when_the_cost_stops_falling_or_after_ten_iterations(
    costs, carriers, method, settled
):
    assert has_settled([Prices((), cost) for cost in costs], carriers, method) is settled
