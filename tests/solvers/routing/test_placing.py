"""The screen against trying every position with the checker."""

from contextlib import suppress
from itertools import combinations_with_replacement

from hypothesis import given, settings

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import BrokenPlan, check_route, visits_of
from planning.solvers.routing.placing import inserted, insertions
from planning.solvers.routing.plan import Route
from planning.solvers.routing.search import solve
from tests.solvers.routing.strategies import problems, street_grids, with_further_rules, with_rules
from tests.solvers.routing.test_properties import repeatable

plain = problems(street_grids(), 8, counts=[1, 2])


def by_trying(problem, route, request):
    new = visits_of(problem, request)
    for first, second in combinations_with_replacement(range(len(route.visits) + 1), 2):
        with suppress(BrokenPlan):
            yield check_route(problem, inserted(route, new, first, second)).route


@settings(repeatable, max_examples=150)
@given(plain | plain.flatmap(with_rules) | plain.flatmap(with_further_rules))
def test_the_screen_loses_no_valid_position(problem):
    for route in solve(problem, StoppingRule(iterations=20)).plan.routes:
        last = route.visits[-1].request
        rest = Route(route.vehicle_type, tuple(v for v in route.visits if v.request != last))
        for request in set(range(len(problem.requests))) - set(rest.requests):
            found = {timed.route for timed in insertions(problem, rest, request)}
            assert found == set(by_trying(problem, rest, request))
