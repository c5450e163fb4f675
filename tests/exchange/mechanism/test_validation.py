import math

import pytest

from exchange.mechanism.validation import BadBid, check_bid
from tests.exchange.mechanism.coalitions import bid, offer

OFFER = offer("A", {0, 1}, 100, 2, 0)


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (bid("B", {0}, 5), "another carrier's name"),
        (bid("A", (), 5), "no order"),
        (bid("A", {0, 3}, 5), "Request 3 is not in the pool"),
        (bid("A", {-1}, 5), "Request -1 is not in the pool"),
        (bid("A", {0}, -0.01), "negative"),
        (bid("A", {0}, math.nan), "finite"),
        (bid("A", {0}, math.inf), "finite"),
        (bid("A", {0}, 5, vehicle_type=2), "Vehicle type 2 is not in the offer"),
        (bid("A", {0}, 5, vehicle_type=-1), "Vehicle type -1 is not in the offer"),
        (bid("A", {0}, 5, vehicles=0), "at least one vehicle"),
        (bid("A", {0}, 5, vehicles=3), r"more vehicles \(3\) than the offer states \(2\)"),
        (bid("A", {0}, 5, vehicle_type=1), r"more vehicles \(1\) than the offer states \(0\)"),
        (bid("A", {2}, 5, vehicle_type=None), "owner"),
    ],
)
def test_a_bad_bid_is_refused_with_its_reason(bad, reason):
    with pytest.raises(BadBid, match=reason):
        check_bid(bad, OFFER, pool_size=3)


@pytest.mark.parametrize(
    "good", [bid("A", {0, 2}, 0, vehicles=2), bid("A", {1}, 5, vehicle_type=None)]
)
def test_a_free_bid_for_the_whole_fleet_passes_and_so_does_subcontracting(good):
    assert check_bid(good, OFFER, pool_size=3) is None
