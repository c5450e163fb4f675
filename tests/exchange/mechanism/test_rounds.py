"""Whole rounds on random coalitions."""

from dataclasses import replace

import pytest

from exchange.mechanism.carrier import CannotServe
from exchange.mechanism.messages import Method, SharingRule
from exchange.mechanism.rounds import hold_round
from exchange.mechanism.sharing import settle
from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.search import solve
from tests.exchange.mechanism.coalitions import STOP, assert_sound, neighbours, random_coalition


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("seed", range(2))
def test_a_round_saves_and_every_carrier_can_drive_what_it_won_for_its_price(method, seed):
    carriers = random_coalition(seed, carriers=2 + seed)
    outcome = hold_round(carriers, STOP, seed=seed, method=method)
    settlement = settle(outcome.offers, outcome.bids, outcome.award, SharingRule.SHAPLEY)

    assert_sound(outcome.offers, outcome.award)
    assert settlement.saving > 0
    for carrier in carriers:
        driven = check_plan(carrier.problem, Plan(outcome.routes[carrier.name]))
        won_price = float(settlement.shares[carrier.name].won_price)
        assert driven.cost == pytest.approx(won_price, abs=0.01)


def test_a_round_comes_within_one_per_cent_of_a_planner_that_knows_everything():
    carriers = random_coalition(5)
    fleets = tuple(kind for carrier in carriers for kind in carrier.problem.vehicle_types)
    central = solve(
        replace(carriers[0].problem, vehicle_types=fleets), StoppingRule(iterations=5000)
    )
    assert hold_round(carriers, STOP).award.cost < 1.01 * central.cost


def test_the_award_depends_neither_on_threads_nor_on_the_unit_of_money():
    """Powers of two scale floating-point numbers exactly, so not even a tie may go another way."""
    usual = hold_round(random_coalition(6), STOP)
    scaled = hold_round(random_coalition(6, money=2.0**-20), STOP, threads=3)
    assert (scaled.routes, scaled.award.cost) == (usual.routes, 2.0**-20 * usual.award.cost)


@pytest.mark.parametrize("stop", [StoppingRule(seconds=0), StoppingRule(iterations=0)])
def test_with_no_time_the_isolated_plans_come_back_and_nobody_pays(stop):
    carriers = random_coalition(7)
    outcome = hold_round(carriers, stop)
    settlement = settle(outcome.offers, outcome.bids, outcome.award, SharingRule.PROPORTIONAL)

    for carrier in carriers:
        assert Plan(outcome.routes[carrier.name]).requests == set(carrier.requests)
        assert settlement.shares[carrier.name].net_payment == 0


def test_there_is_no_round_if_a_carrier_cannot_serve_its_own_requests():
    west, east = neighbours()
    no_vans = (replace(west.problem.vehicle_types[0], count=0),)
    with pytest.raises(CannotServe, match="West"):
        hold_round(
            [replace(west, problem=replace(west.problem, vehicle_types=no_vans)), east], STOP
        )
