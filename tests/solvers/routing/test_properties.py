"""The search against its two specifications: the checker and an exact solver."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import CheckedPlan, check_plan, check_route
from planning.solvers.routing.plan import Objective
from planning.solvers.routing.search import solve
from tests.solvers.routing.cases import planned
from tests.solvers.routing.oracle import optimum
from tests.solvers.routing.strategies import problems, street_grids, wild_matrices

repeatable = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
any_problem = problems(street_grids() | wild_matrices(), 14, counts=[1, 2, 10**30, 0])
objectives = st.sampled_from(Objective)


def standing(problem, checked: CheckedPlan, objective: Objective) -> tuple[int, int, int, float]:
    pinned = sum(problem.requests[index].vehicle_type is not None for index in checked.unserved)
    vehicles = len(checked.routes) if objective == Objective.VEHICLES else 0
    return pinned, len(checked.unserved), vehicles, checked.cost


@settings(repeatable, max_examples=300)
@given(any_problem, objectives)
def test_the_checker_accepts_the_plan_and_every_pooled_route_at_its_cost(problem, objective):
    result = solve(problem, StoppingRule(iterations=600), objective=objective)

    assert result.cost == check_plan(problem, result.plan).cost
    for pooled in result.pool:
        assert pooled.cost == pytest.approx(check_route(problem, pooled.route).cost)


@settings(repeatable, max_examples=100)
@given(any_problem, objectives, st.sampled_from([0, 1, 50]))
def test_a_warm_start_is_never_made_worse(problem, objective, iterations):
    initial = solve(problem, StoppingRule(iterations=100), seed=1).plan

    checked = planned(problem, iterations, objective=objective, initial=initial)

    assert standing(problem, checked, objective) <= standing(
        problem, check_plan(problem, initial), objective
    )


@settings(repeatable, max_examples=150)
@given(problems(street_grids(), 5, counts=[1, 2]), objectives)
def test_tiny_problems_are_solved_to_the_optimum(problem, objective):
    checked = planned(problem, 4000, objective=objective)

    assert standing(problem, checked, objective) == optimum(problem, objective)
