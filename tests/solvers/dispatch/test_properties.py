"""What no replanning may do, whatever the day, the strategy and the search."""

from dataclasses import replace

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.problem import Situation, Strategy
from planning.solvers.dispatch.repair import is_aboard
from planning.solvers.dispatch.replanning import replan
from planning.solvers.dispatch.replay import replay
from planning.solvers.dispatch.scenario import Scenario
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Action
from planning.solvers.routing.search import solve
from tests.solvers.dispatch.days import any_problem, policies, scenarios

BRIEFLY = StoppingRule(iterations=40)
thoroughly = settings(max_examples=70, suppress_health_check=list(HealthCheck))


@thoroughly
@given(scenarios(), policies)
def test_no_vehicle_leaves_for_an_unknown_request_and_loads_stay_on_their_vehicle(scenario, policy):
    played = replay(scenario, policy, BRIEFLY)

    carrier = {}
    for move in (move for move in played.moves if move.visit):
        assert move.leaves >= scenario.released[move.visit.request]
        assert carrier.setdefault(move.visit.request, move.vehicle) == move.vehicle
    visits = {move.visit for move in played.moves}
    for index, request in enumerate(scenario.problem.requests):
        if request.delivery and (index, Action.PICKUP) in visits:
            assert (index, Action.DELIVERY) in visits


@thoroughly
@given(scenarios(), policies, st.sampled_from([7, 22.5, 45]))
def test_later_requests_change_nothing_that_was_begun_or_subcontracted(scenario, policy, moment):
    pairs = sorted(
        zip(scenario.released, scenario.problem.requests, strict=True), key=lambda p: p[0]
    )

    def played(until):
        known = [pair for pair in pairs if pair[0] < until]
        problem = replace(scenario.problem, requests=tuple(request for _, request in known))
        return replay(Scenario(problem, tuple(at for at, _ in known)), policy, BRIEFLY)

    early, whole = played(moment), played(99)

    assert early.samples == whole.samples[: len(early.samples)]
    assert [m for m in early.moves if m.leaves < moment] == [
        m for m in whole.moves if m.leaves < moment
    ]
    for before, after in zip(early.fulfilments, whole.fulfilments, strict=False):
        assert after.is_subcontracted or not before.is_subcontracted


@thoroughly
@given(any_problem, policies, st.sampled_from([0, 5, 30]))
def test_a_delayed_plan_is_made_valid_and_one_on_time_no_worse(problem, policy, delay):
    loads = tuple(
        replace(r, subcontract_price=None) if is_aboard(r) else r for r in problem.requests
    )
    problem = replace(problem, requests=loads)
    current = solve(problem, BRIEFLY).plan
    fleet = tuple(
        replace(v, available_from=v.available_from + delay) for v in problem.vehicle_types
    )
    problem = replace(problem, vehicle_types=fleet)

    after = check_plan(problem, replan(Situation(0, problem, current), policy, BRIEFLY).plan)

    def standing(checked):
        pinned = sum(loads[index].vehicle_type is not None for index in checked.unserved)
        priority = sum(loads[index].priority for index in checked.unserved)
        aboard = sum(is_aboard(loads[index]) for index in checked.unserved)
        return (
            aboard,
            pinned,
            priority,
            len(checked.unserved),
            checked.cost * (policy.strategy == Strategy.NONE),
        )

    assert delay or standing(after) <= standing(check_plan(problem, current))
