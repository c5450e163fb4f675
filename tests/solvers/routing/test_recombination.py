"""Set partitioning over the routes of plans that are each only half right."""

from threading import Event

import numpy as np
import pytest

from planning.solvers.budget import Budget
from planning.solvers.control import StoppingRule
from planning.solvers.routing.annealer import Annealer
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.encoding import Encoding
from planning.solvers.routing.plan import Objective, Plan
from planning.solvers.routing.pool import RoutePool
from planning.solvers.routing.problem import Request, Stop
from planning.solvers.routing.recombination import recombine
from tests.solvers.routing.cases import on_road, route, van

# Two requests at either end of the road. A route to the west costs 8, and one to the east 10.
PROBLEM = on_road([Request(None, Stop(place)) for place in (1, 1, 10, 10)], van(4, start=5, end=5))
HALF_RIGHT = [
    Plan((route("-0 -1"), route("-2"), route("-3"))),
    Plan((route("-0"), route("-1"), route("-2 -3"))),
]


def recombined(fleet_limit, ceiling):
    encoding, budget = Encoding(PROBLEM), Budget(StoppingRule(iterations=0), 0.0, Event())
    seed = np.random.SeedSequence(0)
    searches = [Annealer(encoding, Objective.COST, plan, seed, budget) for plan in HALF_RIGHT]
    for search in searches:
        search.anneal(temperature=1.0)  # With no iterations to spend, it only pools its plan.
    pool = RoutePool([search.state.archive for search in searches])
    return recombine(encoding, pool, np.zeros(4, bool), fleet_limit, ceiling, 10_000, budget)


def test_the_good_half_of_each_plan_is_taken():
    assert check_plan(PROBLEM, recombined(fleet_limit=4, ceiling=26)).cost == 18


@pytest.mark.parametrize(("fleet_limit", "ceiling"), [(4, 18), (1, 26)])
def test_no_plan_comes_back_unless_it_is_cheaper_and_within_the_fleet(fleet_limit, ceiling):
    assert recombined(fleet_limit, ceiling) is None
