"""The examples of Berger and Schröder. Their tables are simulated means, and these are exact."""

import pytest

from planning.door_to_door.engine import advising
from planning.door_to_door.queries import Policy, Query

from .support import PAPER_QUERY, at, departure, figures, network_of, paper_network

# From which twentieth of alpha to which: the expected cost and the on-time chance.
PLANNER = {
    (0, 1): (430.00, 0),
    (2, 4): (438.50, 0.245),
    (5, 5): (465.00, 0.495),
    (6, 18): (602.18, 0.976995),
    (19, 20): (719.94, 0.989208),
}
LOCAL = {
    (0, 1): (430.00, 0),
    (3, 3): (438.50, 0.245),
    (6, 13): (556.77, 0.4763),
    (15, 16): (691.81, 0.6668),
    (17, 20): (772.82, 0.9098),
}


def chosen_figures(policy, local=False, digits=6):
    options, chosen = advising.options(paper_network(policy), PAPER_QUERY, local=local)
    return rounded(options[chosen], digits)


def rounded(option, digits=6):
    cost, on_time = figures(option)
    return round(cost, 2), round(on_time, digits)


@pytest.mark.parametrize(("table", "local", "digits"), [(PLANNER, False, 6), (LOCAL, True, 4)])
def test_the_same_alpha_everywhere(table, local, digits):
    for (first, last), expected in table.items():
        for twentieths in range(first, last + 1):
            assert chosen_figures(Policy(alpha=twentieths / 20), local, digits) == expected


@pytest.mark.parametrize("policy", [Policy(alpha=0.5), Policy(late_cost=500)])
def test_the_five_first_departures_and_the_three_that_are_not_dominated(policy):
    advice = advising.advise(paper_network(policy), PAPER_QUERY)
    assert [(o.move.name, *rounded(o), o.is_pareto) for o in advice.options] == [
        ("T12-1", 608.29, 0.96224, False),
        ("T12-2", 602.18, 0.976995, True),
        ("T12-3", 465.00, 0.495, True),
        ("T13-1", 689.20, 0.9504, False),
        ("T14-1", 719.94, 0.989208, True),
    ]
    assert advice.chosen == 1


def test_the_shipper_reaches_each_of_those_three_by_a_policy_of_its_own():
    names = []
    for alpha in (0, 0.5, 1):
        network = paper_network(Policy(alpha=0.5), policies={"L1": Policy(alpha=alpha)})
        options, chosen = advising.options(network, PAPER_QUERY)
        names.append(options[chosen].move.name)
    assert names == ["T12-3", "T12-2", "T14-1"]


@pytest.mark.slow
def test_the_planners_five_results_are_the_corners_of_the_frontier():
    """The late-cost rule is optimal over all policies, so its results are those corners."""
    late_costs = [1.2**power for power in range(60)]
    assert {chosen_figures(Policy(cost)) for cost in late_costs} == set(PLANNER.values())


def test_looking_ahead_beats_the_earliest_mean_arrival_on_three_places():
    network = network_of(
        departure("T12-1", "AB", 7, 8, late=20, on_time_probability="0.9"),
        departure("T12-2", "AB", 7, 8, late=12, on_time_probability="0.5"),
        departure("T23-1", "BC", 8, 13, late=14, on_time_probability="0.9"),
        departure("T23-2", "BC", 12, 13, late=14, on_time_probability="0.8"),
        departure("T23-3", "BC", 20, 21, late=22, on_time_probability="0.7"),
        policy=Policy(alpha=1),
    )
    for local, expected in ((True, 0.81), (False, 0.85)):
        options, chosen = advising.options(network, Query("A", "C", at(7), at(13)), local=local)
        assert options[chosen].move.on_time_probability == pytest.approx(expected)


def test_the_simulation_is_seeded_and_near_the_exact_figures():
    network = paper_network(Policy(late_cost=500))
    first, again, other = (advising.advise(network, PAPER_QUERY, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.simulated != other.simulated
    assert len(first.simulated) == 12
    for row in first.simulated:
        policy = Policy(late_cost=500, alpha=row.alpha)
        cost, on_time = chosen_figures(policy, local=row.strategy == "local")
        errors = 4 / first.journeys**0.5
        assert row.cost == pytest.approx(cost, abs=errors * row.cost_spread + 0.2)
        assert row.on_time == pytest.approx(on_time, abs=errors * row.on_time_spread)
