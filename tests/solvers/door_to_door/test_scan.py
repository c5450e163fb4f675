"""The compiled scan against its specification, and against trying every policy."""

import random
from functools import cache
from itertools import product

import pytest

from planning.solvers.door_to_door.kernels.layout import DEPARTURE
from planning.solvers.door_to_door.solving import solve
from planning.solvers.door_to_door.strategies import planner

from .reference import Central, arrivals
from .worlds import HOUR, ORIGIN, Carrier, Rule, Trip, graph_of, random_carrier, rules_of

DUE = 10 * HOUR


def solved(carrier, due=DUE):
    graph = graph_of(carrier)
    return graph, solve(graph, planner(graph, rules_of(carrier)), due)


def at_start(carrier, due=DUE):
    graph, plan = solved(carrier, due)
    return plan.outlook[plan.choice[graph.slot(ORIGIN, 0)]]


@pytest.mark.parametrize("seed", range(60))
def test_every_departure_and_every_choice_is_as_specified(seed):
    carrier = random_carrier(random.Random(seed))
    central, (graph, plan) = Central([carrier], DUE), solved(carrier)
    for move, outlook in zip(graph.moves, plan.outlook.tolist(), strict=True):
        if move["kind"] == DEPARTURE:
            assert outlook == pytest.approx(central.taking(0, carrier.trips[move["source"]]))
    for place, ready in product(range(carrier.destination), range(0, 13 * HOUR, HOUR)):
        chosen = plan.outlook[plan.choice[graph.slot(place, ready)]].item()
        assert chosen == pytest.approx(central.holding(0, place, ready))


def ends_of_all_policies(carrier):
    """Every pair of cost and on-time chance that some policy has, with no pair discarded."""

    @cache
    def from_here(place, ready):
        ends = {(carrier.recovery_cost, 0.0)}
        for trip in carrier.trips:
            if trip.origin == place and trip.departs >= ready:
                ends |= on_trip(trip)
        return ends

    def on_trip(trip):
        runs = 1 - trip.cancelled
        branches = [(runs * p, after(trip.destination, time)) for time, p in arrivals(trip)]
        if trip.cancelled:
            branches.append((trip.cancelled, from_here(trip.origin, trip.departs + 1)))
        ends = {(runs * trip.price, 0.0)}
        for p, then in branches:
            ends = {(cost + p * c, on_time + p * t) for cost, on_time in ends for c, t in then}
        return ends

    def after(place, time):
        if place == carrier.destination:
            return {(0.0, float(time <= DUE))}
        return from_here(place, time + carrier.handling[place])

    return from_here(ORIGIN, 0)


@pytest.mark.parametrize("seed", range(30))
def test_no_policy_beats_the_late_cost_rule(seed):
    carrier = random_carrier(random.Random(seed), places=3, trips=7)
    carrier = carrier._replace(rules=[Rule(late_cost=200)] * 3, recovery_cost=150.0)
    least = min(cost - 200 * on_time for cost, on_time in ends_of_all_policies(carrier))
    outlook = at_start(carrier)
    assert outlook["cost"] - 200 * outlook["on_time"] == pytest.approx(least)


def line(*trips, rule=None, recovery_cost=None):
    """Three places with no handling time, the last of them the destination."""
    return Carrier(list(trips), [0] * 3, [rule or Rule()] * 3, recovery_cost)


def test_a_cost_per_hour_prefers_being_a_little_late():
    slow, quick = Trip(0, 2, 0, DUE + 9 * HOUR, 10), Trip(0, 2, 0, DUE + HOUR, 50)
    assert at_start(line(slow, quick, rule=Rule(late_cost=1000)))["cost"] == 10
    assert at_start(line(slow, quick, rule=Rule(cost_per_hour_late=6)))["cost"] == 50


def test_a_dead_end_does_not_look_cheap():
    dead_end, direct = Trip(0, 1, 0, HOUR, 1), Trip(0, 2, 0, HOUR, 90)
    assert at_start(line(dead_end, direct, rule=Rule(alpha=0)))["cost"] == 90


def test_only_the_late_cost_rule_takes_recovery_while_a_departure_is_left():
    trips = Trip(0, 1, 0, HOUR, 1), Trip(1, 2, HOUR, 2 * HOUR, 90)
    for rule, cost in ((Rule(late_cost=10), 20), (Rule(alpha=0), 90)):
        graph, plan = solved(line(*trips, rule=rule, recovery_cost=20.0))
        assert plan.outlook["cost"][plan.choice[graph.slot(1, HOUR)]] == cost


def test_a_cancelled_departure_is_free_and_those_at_its_time_are_gone():
    trips = [Trip(0, 2, hour * HOUR, 9 * HOUR, 10, cancelled=0.5) for hour in (0, 0, 1)]
    outlook, all_cancelled = at_start(line(*trips, recovery_cost=100.0)), 0.5**2
    assert outlook["on_time"] == 1 - all_cancelled
    assert outlook["cost"] == 10 * (1 - all_cancelled) + 100 * all_cancelled
