from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.solvers.consolidation import size
from planning.solvers.consolidation.bookings import Bookings
from planning.solvers.consolidation.exact import Exact, distinct, every_load, expected_cost
from planning.solvers.consolidation.model import Model, left_behind
from planning.solvers.consolidation.myopic import Myopic
from planning.solvers.consolidation.problem import Freight
from planning.solvers.consolidation.simulation import estimate, simulate
from tests.solvers.consolidation.reference import case, models, optimum, some_yards


@pytest.mark.parametrize(
    ("name", "best", "myopic"), [("small", 1735.574, 1768.025), ("announced", 1175.961, 1213.302)]
)
def test_the_expected_costs_are_those_of_an_independent_model(name, best, myopic):
    model = case(name)
    assert Exact(model).solve(0, model.start[None])[1][0] == pytest.approx(best, abs=5e-4)
    assert expected_cost(model, Exact(model)) == pytest.approx(best, abs=5e-4)
    assert expected_cost(model, Myopic(model)) == pytest.approx(myopic, abs=5e-4)


def test_the_papers_counts_of_outcomes_and_states_and_the_estimate_above_them():
    model = Model(replace(case("small").problem, freights=(Freight("B", 0, 0),)))
    booked, chances = Bookings(model).outcomes(0)
    assert len(booked) == Bookings(model).outcome_count == 54
    assert chances.sum() == pytest.approx(1)
    assert Bookings(case("large")).outcome_count == 766_479
    yards, steps = model.start[None], 0
    for day in range(model.days):
        owners, loads = every_load(yards, model.capacity(day))
        posts, _ = distinct(model.play(day, yards[owners], loads)[1])
        yards, steps = distinct(posts[:, None] + booked)[0], steps + len(loads)
    assert len(yards) == 2884
    assert steps <= size.estimate(model, model.start) <= 20 * steps


def test_loading_the_most_urgent_first_loses_nothing():
    problem = case("small").problem
    arrivals = replace(problem.arrivals, freights_per_day=((1, 1.0),))
    model = Model(replace(problem, horizon_days=3, capacity=2, arrivals=arrivals))
    assert expected_cost(model, Exact(model)) == pytest.approx(optimum(model))


@settings(max_examples=30)
@given(models(), st.integers(0, 6))
def test_no_freight_is_lost_or_duplicated_and_none_changes_its_dates(model, day):
    def dated(yard, today):
        cells = np.argwhere(yard).tolist()
        found = [
            (d, max(today + r, 1), today + r + k) for d, r, k in cells for _ in range(yard[d, r, k])
        ]
        return Counter(found)

    yards = some_yards(model, 3)
    for owner, load in zip(*every_load(yards, model.capacity(day)), strict=True):
        yard, held = yards[owner], left_behind(yards[owner], load)
        post = model.play(day, yard, load)[1]
        gone = dated(yard, 0) - dated(post, 1)
        assert held.min() >= 0 and not dated(post, 1) - dated(yard, 0)
        by_terminal = np.bincount([d for d, _, _ in gone.elements()], minlength=len(load))
        assert by_terminal.tolist() == (load + model.trucked(day, held)).tolist()


def test_simulation_agrees_with_the_exact_expectation():
    model = case("announced")
    cost = estimate(simulate(model, Myopic(model), 20_000, seed=0).costs)
    assert abs(cost.mean - expected_cost(model, Myopic(model))) < cost.margin < 10


def test_policies_meet_the_same_bookings():
    """Where nothing can wait, all that is booked leaves, whoever decides."""
    problem = case("small").problem
    arrivals = replace(problem.arrivals, window_days=((0, 1.0),))
    model = Model(replace(problem, arrivals=arrivals, freights=()))
    first, second = (simulate(model, policy(model), 50, seed=1) for policy in (Myopic, Exact))
    assert (first.loaded + first.trucked).tolist() == (second.loaded + second.trucked).tolist()
    assert len(set(first.loaded + first.trucked)) > 1
