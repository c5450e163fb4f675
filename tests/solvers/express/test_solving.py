import highspy
import numpy as np
import pytest

from planning.solvers.control import StoppingRule
from planning.solvers.express.construction import Construction
from planning.solvers.express.problem import MAX_LEGS, Habits, Movements, Problem, Shipments
from planning.solvers.express.search import Search
from planning.solvers.express.solving import solve_by_columns, solve_by_enumeration


def shuttle(departs, room, weights) -> Search:
    """One lane whose trips take an hour, and shipments that are all ready at 0."""
    departs, nothing = np.array(departs, float), np.zeros(len(departs))
    origins, rooms = nothing.astype(int), np.column_stack([room + nothing, np.inf + nothing])
    times = departs, departs + 1, departs + 1
    movements = Movements(origins, origins + 1, *times, nothing, nothing, rooms)
    ready, first = np.zeros(len(weights)), np.zeros(len(weights), int)
    sizes = np.column_stack([weights, ready])
    shipments = Shipments(first, first + 1, ready, ready, ready + np.inf, sizes, first + 6, first)
    habits = Habits(np.zeros(2, int), np.empty((0, MAX_LEGS + 1), int), np.empty(0), np.ones(1))
    return Search(Problem(2, movements, shipments, habits, 1.0, np.inf, 1000.0))


def by_mip(departs, room, weights, kind) -> float:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    costs = [*(time + 1 for time in departs), 1000]
    takes = [[highs.addVariable(0, 1, cost, kind) for cost in costs] for _ in weights]
    for own in takes:
        highs.addConstr(sum(own) == 1)
    for trip in range(len(departs)):
        highs.addConstr(sum(kg * own[trip] for kg, own in zip(weights, takes, strict=True)) <= room)
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", range(5))
def test_tight_packing_is_optimal_with_a_bound_between_the_lp_and_the_optimum(seed):
    case = [0, 2, 5, 9], 100, np.random.default_rng(seed).integers(10, 60, 14).tolist()
    solution = solve_by_columns(shuttle(*case), StoppingRule(iterations=3000))
    assert solution.cost == pytest.approx(by_mip(*case, highspy.HighsVarType.kInteger))
    relaxed = by_mip(*case, highspy.HighsVarType.kContinuous)
    assert 0.999 * relaxed <= solution.lower_bound <= solution.cost


def test_cuts_prove_that_a_shipment_stays_behind_though_the_total_fits():
    solution = solve_by_columns(shuttle([0, 1], 100, [60, 60, 60]), StoppingRule(iterations=50))
    assert solution.cost == 1003
    assert solution.lower_bound == pytest.approx(1003, rel=1e-3)


def test_construction_keeps_routes_within_48_hours_of_the_best():
    construction = Construction(shuttle([0, 48, 49], 100, [1]))
    routes = [route for on_path in construction.routes_for_pair([0]) for route in on_path]
    assert routes == [(0,), (1,), (2,)]
    assert construction.routes_for_shipment(0, routes) == [(0,), (1,)]


def test_enumeration_serves_a_shipment_whose_only_room_is_beyond_the_buffer():
    solution = solve_by_enumeration(shuttle([0, 60], 100, [70, 70]), StoppingRule(iterations=50))
    assert solution.cost == 62


@pytest.mark.parametrize("solve", [solve_by_columns, solve_by_enumeration])
def test_with_no_time_there_is_still_a_plan(solve):
    solution = solve(shuttle([0, 1], 100, [60, 60, 30]), StoppingRule(seconds=0))
    assert (solution.cost, solution.lower_bound) == (4, 3)
