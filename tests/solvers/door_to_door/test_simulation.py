import random

import numpy as np
import pytest

from planning.solvers.door_to_door.problem import Offer
from planning.solvers.door_to_door.simulation import Simulator
from planning.solvers.door_to_door.solving import follow_ranks, solve
from planning.solvers.door_to_door.strategies import LocalView, leads_onward, planner

from .worlds import HOUR, ORIGIN, Carrier, Rule, Trip, graph_of, random_carrier, rules_of

DUE, JOURNEYS = 10 * HOUR, 4000
OFFERS = [Offer(0, 1, 4 * HOUR, 30, 0.9, 0), Offer(0, 1, 9 * HOUR, 60, 0.4, 0)]


@pytest.mark.parametrize("is_local", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_simulated_means_are_within_four_standard_errors_of_the_exact_ones(seed, is_local):
    carrier = random_carrier(random.Random(seed))
    graph, rules = graph_of(carrier, OFFERS), rules_of(carrier)
    strategy = LocalView(graph).strategy(rules) if is_local else planner(graph, rules)
    plan = solve(graph, strategy, DUE)
    start = plan.choice[graph.slot(ORIGIN, 0)]
    cost, is_on_time = Simulator(graph, DUE).run(plan, start, JOURNEYS, seed)
    for drawn, name in ((cost, "cost"), (is_on_time, "on_time")):
        error = 4 * drawn.std() / JOURNEYS**0.5 + 1e-3
        assert drawn.mean() == pytest.approx(plan.outlook[name][start], abs=error)


@pytest.mark.parametrize("seed", range(5))
def test_the_local_strategy_chooses_the_same_without_outlooks(seed):
    carrier = random_carrier(random.Random(seed))
    graph = graph_of(carrier, OFFERS)
    local = LocalView(graph).strategy(rules_of(carrier))
    assert (follow_ranks(graph, local).choice == solve(graph, local, DUE).choice).all()


def onward_lanes(*lanes):
    trips = [Trip(origin, destination, 0, HOUR, 1) for origin, destination in lanes]
    graph = graph_of(Carrier(trips, [0] * 5, [Rule()] * 5, None))
    return {lanes[source] for source in graph.moves["source"][np.flatnonzero(leads_onward(graph))]}


def test_the_local_strategy_may_take_a_detour_but_no_cycle_or_dead_end():
    detour = (0, 4), (0, 1), (1, 2), (2, 4)
    assert onward_lanes(*detour, (0, 3)) == set(detour)
    assert onward_lanes(*detour, (2, 1)) == set(detour)
    assert onward_lanes(*detour, (2, 0)) == {(0, 4), (1, 2), (2, 4)}
