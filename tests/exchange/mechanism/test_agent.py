"""The award with automatic bidders."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import msgspec
import pytest

from exchange.mechanism.book import Book
from exchange.mechanism.carrier import Carrier
from exchange.mechanism.clock import Clock
from exchange.mechanism.messages import Answer, Method
from exchange.mechanism.panel import Panel
from exchange.mechanism.repair import repair, repair_cover
from exchange.mechanism.trading import trade
from planning.solvers.control import StoppingRule
from planning.solvers.routing.problem import VehicleType
from tests.exchange.mechanism.coalitions import (
    STOP,
    awarded,
    bid,
    neighbours,
    offer,
    opening,
    random_coalition,
)
from tests.solvers.routing.cases import haul, on_road


class Crashing:
    def answer(self, call, stop):
        raise ConnectionError

    def reprice(self, cuts):
        raise ConnectionError


class Impostor(Crashing):
    def answer(self, call, stop):
        return Answer((bid("West", {0, 1}, 0),))


class Recording:
    def __init__(self, bidder):
        self.bidder, self.messages = bidder, []

    def answer(self, call, stop):
        self.messages += [call, self.bidder.answer(call, stop)]
        return self.messages[-1]

    def reprice(self, cuts):
        self.messages += [cuts, self.bidder.reprice(cuts)]
        return self.messages[-1]


def panel_for(offers, bids, bidders):
    return Panel(Book(offers, bids), bidders, Clock(STOP), ThreadPoolExecutor(1))


def test_neighbours_swap_though_neither_had_bid_for_that_before():
    result = awarded(*opening(neighbours()))
    assert set(result.winners) == {bid("West", {1}, 4), bid("East", {0}, 4)}


def test_the_papers_method_takes_no_new_bids_for_others_requests():
    assert awarded(*opening(neighbours()), method=Method.PAPER).cost == 36


def test_a_margin_is_part_of_the_price():
    assert awarded(*opening(neighbours(), margin=0.5)).cost == 12


@pytest.mark.parametrize(("price", "winner"), [(3.9, "Hand"), (4.1, "East")])
def test_a_bid_by_hand_wins_against_automatic_bidders_if_it_is_cheaper(price, winner):
    offers, bids, bidders = opening(neighbours())
    result = awarded([*offers, offer("Hand", (), 0, 1)], [*bids, bid("Hand", {0}, price)], bidders)
    assert {each.bidder for each in result.winners} == {"West", winner}


def test_automatic_bidders_make_way_for_a_cheap_bid_by_hand_in_a_larger_pool():
    offers, bids, bidders = opening(random_coalition(2))
    by_hand = bid("Hand", {0, 5, 10}, 1)
    assert by_hand in awarded([*offers, offer("Hand", (), 0, 1)], [*bids, by_hand], bidders).winners


@pytest.mark.parametrize("failing", [Crashing(), Impostor()])
def test_a_failing_bidder_is_dropped_and_its_bids_stand(failing, caplog):
    offers, bids, bidders = opening(neighbours())
    result = awarded(offers, [*bids, bid("East", {0}, 5)], bidders | {"East": failing})
    assert set(result.winners) == {bid("West", {1}, 4), bid("East", {0}, 5)}
    assert caplog.text.count("Bidder East failed") == 1


def test_a_request_won_twice_is_cut_from_the_bid_that_can_be_repriced():
    west = Carrier("West", on_road([haul(1, 2), haul(8, 9)], VehicleType(1, 0, 0)), (0, 1))
    offers, bids, bidders = opening([west])
    panel = panel_for([*offers, offer("Hand", (), 0, 1)], bids, bidders)
    cover = [panel.book.add(each) for each in (*bids, bid("Hand", {1}, 3))]
    repaired = set(map(panel.book.bid, repair_cover(panel, cover)))
    assert repaired == {bid("West", {0}, 4), bid("Hand", {1}, 3)}


def test_in_trading_a_bidder_gives_up_an_easy_request_to_take_a_leftover():
    """West has time for one request, and only its van may carry request 0."""
    cooled = frozenset({"cooled"})
    pool = [haul(4, 2, load=(1,), skills=cooled), haul(4, 2, load=(1,)), haul(10, 10, load=(0,))]
    van = VehicleType(1, 0, 0, available_until=8, capacity=(1,), skills=cooled)
    far_van = VehicleType(1, 10, 10, capacity=(1,), cost_per_distance=30)
    west, east = on_road(pool, van), on_road(pool, far_van)
    offers, bids, bidders = opening([Carrier("West", west, (0,)), Carrier("East", east, (1, 2))])
    panel = panel_for(offers, bids, bidders)

    stuck = repair(panel, [panel.book.add(bid("West", {1}, 8))])
    traded = set(map(panel.book.bid, trade(panel, stuck)))

    assert traded == {bid("West", {0}, 8), bid("East", {1, 2}, 480)}


def test_progress_never_worsens_and_an_interrupt_keeps_the_best_so_far():
    stop, costs = StoppingRule(iterations=10**9), []

    def watch(progress):
        costs.append(progress.best_cost)
        if len(costs) == 3:
            stop.interrupt.set()

    result = awarded(*opening(random_coalition(3)), stop=stop, on_progress=watch)
    assert result.winners
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == result.cost


def test_nothing_but_requests_prices_and_vehicle_counts_passes():
    offers, bids, bidders = opening(random_coalition(4, carriers=2))
    recording = Recording(bidders["Carrier 0"])
    awarded(offers, bids, bidders | {"Carrier 0": recording})

    def fields(value):
        if isinstance(value, dict):
            return set(value) | fields(list(value.values()))
        return set().union(*map(fields, value)) if isinstance(value, list | tuple) else set()

    assert fields(msgspec.to_builtins(recording.messages)) == {
        *("requests", "prices", "vehicles", "holding", "plan", "others", "bid", "lost"),
        *("bidder", "vehicle_type", "price"),
    }


@pytest.mark.parametrize(
    ("modules", "barred"),
    [
        ("validation, protocol", {"numba", "highspy", "django"}),
        ("pricing, awarding, sharing", {"numba", "planning.solvers.routing", "django"}),
    ],
)
def test_the_agent_cannot_reach_a_carriers_routing_problem(modules, barred):
    script = f"import sys; from exchange.mechanism import {modules}; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not barred & set(loaded.stdout.split())
