from dataclasses import replace
from itertools import combinations
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.solvers.consolidation import paper
from planning.solvers.consolidation.exact import every_load, expected_cost
from planning.solvers.consolidation.features import Features
from planning.solvers.consolidation.learned import Learned, Network
from planning.solvers.consolidation.model import Model, left_behind, released
from planning.solvers.consolidation.myopic import Myopic
from planning.solvers.consolidation.problem import Method, TripCost
from planning.solvers.consolidation.simulation import estimate, simulate
from planning.solvers.consolidation.training import restore, train
from planning.solvers.control import StoppingRule
from tests.solvers.consolidation.reference import all_choices, case, models, some_yards

few = settings(max_examples=40)


def totals(model, policy, day, yards, loads):
    assert (loads <= released(yards)).all() and (loads.sum(1) <= model.capacity(day)).all()
    return model.play(day, yards, loads)[0] + policy.later_cost(day, left_behind(yards, loads))


def least_totals(model, policy, day, yards):
    owners, loads = every_load(yards, model.capacity(day))
    everything = totals(model, policy, day, yards[owners], loads)
    return np.minimum.reduceat(everything, owners.searchsorted(np.arange(len(yards))))


def random_network(model, link):
    random, size = np.random.default_rng(0), model.shape[0] * Features(model).size
    shapes = (model.days, size), (size, 8), (model.days, 8), (model.days, 8)
    parts = zip((100, 1, 1, link), shapes, strict=True)
    return Network(*(random.normal(0, spread, shape).astype(np.float32) for spread, shape in parts))


@few
@given(models())
def test_the_myopic_load_is_the_first_of_all_loads_in_the_rules_order(model):
    def rank(cost, held):
        return round(cost, 2), held.sum(), -held[:, 0].sum(0) @ np.arange(model.shape[2])

    yards = some_yards(model, 4)
    for yard, load in zip(yards, Myopic(model).decide(0, yards), strict=True):
        best = min(rank(*choice) for choice in all_choices(model, 0, yard))
        assert rank(model.play(0, yard, load)[0], left_behind(yard, load)) == best


@few
@given(models(), st.integers(0, 2))
def test_with_a_price_for_each_terminal_the_load_is_the_best_of_all(model, day):
    weights = np.random.default_rng(0).normal(100, 200, paper.Paper(model).weights.shape)
    yards = some_yards(model, 10) + some_yards(model, 20)[10:]
    published, ours = paper.Paper(model, weights), Learned(model, random_network(model, link=0))
    searched = {published: published.decide(day, yards), ours: ours.solve(day, yards, False)[0]}
    for policy, loads in searched.items():
        found = totals(model, policy, day, yards, loads)
        assert found == pytest.approx(least_totals(model, policy, day, yards), abs=0.01)


@few
@given(models(), st.integers(0, 2))
def test_the_kernel_values_a_load_as_the_network_does(model, day):
    policy, yards = Learned(model, random_network(model, link=30)), 2 * some_yards(model, 10)
    loads, costs = policy.solve(day, yards, is_thorough=True)
    assert costs == pytest.approx(totals(model, policy, day, yards, loads), abs=0.02)


@few
@given(models())
def test_nothing_waits_for_a_stop_that_is_made_while_there_is_room(model):
    policy, yards = Learned(model, random_network(model, link=30)), some_yards(model, 10)
    for ready, load in zip(released(yards), policy.decide(0, yards), strict=True):
        assert (load <= ready).all()
        assert load.sum() == min(model.capacity(0), ready[load > 0].sum())


def test_a_table_of_twelve_terminals_gives_the_loads_of_the_model_that_it_lists():
    model = case("barge")
    problem, yards = model.problem, some_yards(model, 60).reshape(10, 6, *model.shape).sum(1, "i4")
    sets = [stops for size in range(12) for stops in combinations(problem.names, size + 1)]
    table = tuple(TripCost(stops, problem.trip_cost(stops)) for stops in sets)
    listed = Model(replace(problem, trip_costs=table))
    policy = paper.Paper(model, 100 * paper.Paper(model).weights)
    by_table = paper.Paper(listed, policy.weights).decide(0, yards)
    expected = totals(model, policy, 0, yards, policy.decide(0, yards))
    assert by_table.sum(1).max() == problem.capacity
    assert totals(model, policy, 0, yards, by_table) == pytest.approx(expected)


@pytest.mark.parametrize(("name", "optimum"), [("small", 1735.574), ("announced", 1175.961)])
@pytest.mark.slow
def test_the_learned_policy_is_within_half_a_percent_of_the_optimum(name, optimum):
    model = case(name)
    policy = train(model, Method.LEARNED, StoppingRule(iterations=150)).policy
    assert optimum - 0.001 < expected_cost(model, policy) < 1.005 * optimum


def test_on_seven_terminals_it_beats_the_rule_and_its_search_matches_enumeration():
    model = case("large")
    policy = train(model, Method.LEARNED, StoppingRule(iterations=30)).policy
    costs = [simulate(model, each, 500, seed=0).costs for each in (Myopic(model), policy)]
    assert estimate(costs[0] - costs[1]).mean > 0.04 * costs[0].mean()
    yards = some_yards(model, 300) + model.start
    found = totals(model, policy, 1, yards, policy.solve(1, yards, is_thorough=True)[0])
    assert np.mean(found < least_totals(model, policy, 1, yards) + 0.01) >= 0.99


def test_recursive_least_squares_ends_at_the_least_squares_fit():
    random = np.random.default_rng(0)
    seen, costs = random.normal(size=(40, 3)), random.normal(size=40)
    weights, uncertainty = np.ones(3), 1e8 * np.eye(3)
    for features, cost in zip(seen, costs, strict=True):
        paper.update(weights, uncertainty, features, cost, memory=1)
    assert weights == pytest.approx(np.linalg.lstsq(seen, costs)[0], abs=1e-5)


@pytest.mark.parametrize("method", [Method.LEARNED, Method.PAPER])
def test_training_is_repeatable_reports_progress_and_can_be_stored(method):
    model, reports, stop = case("large"), [], StoppingRule(iterations=4)
    first, second = train(model, method, stop, 3, reports.append), train(model, method, stop, 3)
    assert first.weights == second.weights != train(model, method, stop, 4).weights
    assert [report.fraction for report in reports] == [0.25, 0.5, 0.75, 1]
    yards, restored = 3 * some_yards(model, 50), restore(model, method, first.weights)
    assert restored.decide(1, yards).tolist() == first.policy.decide(1, yards).tolist()


def test_an_interrupted_training_keeps_its_policy_so_far():
    stop = StoppingRule(iterations=10**6, interrupt=Event())
    trained = train(case("small"), Method.LEARNED, stop, 0, lambda _: stop.interrupt.set())
    assert [point.iteration for point in trained.curve] == [0, 1]
