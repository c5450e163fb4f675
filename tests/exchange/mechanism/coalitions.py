"""Offers and bids to work out on paper, carriers along one road, and random coalitions."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from exchange.mechanism.awarding import award
from exchange.mechanism.bidder import RouteBidder
from exchange.mechanism.carrier import Carrier
from exchange.mechanism.messages import Bid, Offer
from exchange.mechanism.pricing import guide_prices
from exchange.mechanism.validation import check_bid
from planning.solvers.control import StoppingRule
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType
from tests.solvers.routing.cases import haul, on_road

STOP = StoppingRule(iterations=1200)


def offer(name, requests, price, *vehicles):
    return Offer(name, frozenset(requests), price, vehicles)


def bid(name, requests, price, vehicle_type=0, vehicles=1):
    return Bid(name, vehicle_type, frozenset(requests), price, vehicles)


def awarded(offers, bids, bidders=None, stop=STOP, **options):
    result = award(offers, bids, bidders or {}, guide_prices(offers, bids, None), stop, **options)
    assert_sound(offers, result)
    return result


def assert_sound(offers, result):
    """Each request is carried once, within the fleets, for no more than the transfer prices."""
    by_name = {each.bidder: each for each in offers}
    kept = [by_name[name] for name in result.keeping]
    carried = sorted(request for each in (*result.winners, *kept) for request in each.requests)
    assert carried == sorted(request for each in offers for request in each.requests)
    used = Counter()
    for winner in result.winners:
        check_bid(winner, by_name[winner.bidder], len(carried))
        assert winner.bidder not in result.keeping
        if winner.vehicle_type is not None:
            used[winner.bidder, winner.vehicle_type] += winner.vehicles
    assert all(count <= by_name[name].vehicles[kind] for (name, kind), count in used.items())
    prices = [winner.price for winner in result.winners] + [each.transfer_price for each in kept]
    assert result.cost == pytest.approx(sum(prices))
    assert result.cost <= sum(each.transfer_price for each in offers) * (1 + 1e-12)


def neighbours():
    """West is based at 0 and East at 10, and each has a request at the other's door.

    Alone they drive 18 each. Having swapped, they drive 4 each.
    """
    pool = [haul(8, 9), haul(2, 1)]
    return [
        Carrier("West", on_road(pool, VehicleType(1, 0, 0)), (0,)),
        Carrier("East", on_road(pool, VehicleType(1, 10, 10)), (1,)),
    ]


def opening(carriers, **options):
    """The offers, the bids for the isolated routes, and an automatic bidder for each carrier."""
    alone = {each.name: each.plan_alone(STOP, seed=0) for each in carriers}
    return (
        [each.offer(alone[each.name]) for each in carriers],
        [each.bid_at_cost(route) for each in carriers for route in alone[each.name]],
        {c.name: RouteBidder(c.name, c.problem, known=alone[c.name], **options) for c in carriers},
    )


def random_coalition(seed, carriers=3, each=4, money=1.0):
    """Every carrier has vans and lorries, with fixed costs and costs by distance and by time."""
    chance, size = random.Random(seed), carriers * each
    x, y = np.array([[chance.uniform(0, 100) for _ in "xy"] for _ in range(2 * size + carriers)]).T
    distance = np.hypot(x[:, None] - x, y[:, None] - y)
    pool = []
    for number in range(size):
        ready = chance.uniform(0, 300)
        pickup, delivery = Stop(number, ready, ready + 150, 10), Stop(size + number, 0, ready + 330)
        pool.append(Request(pickup, delivery, (chance.randint(1, 8),)))
    coalition = []
    for number in range(carriers):
        depot, rate = 2 * size + number, money * chance.uniform(0.8, 1.2)
        van = VehicleType(each // 2, depot, depot, 0, 900, (6,), frozenset(), 40 * rate, rate)
        lorry = replace(van, capacity=(20,), fixed_cost=90 * rate, cost_per_time=0.3 * rate)
        problem = Problem(Travel(distance, distance), tuple(pool), (van, lorry))
        own = tuple(range(number * each, (number + 1) * each))
        coalition.append(Carrier(f"Carrier {number}", problem, own))
    return coalition
