"""One replanning, on situations small enough to see the answer."""

from threading import Event

import pytest

from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.memetic import evolve
from planning.solvers.dispatch.problem import Policy, Search, Situation
from planning.solvers.dispatch.replanning import replan
from planning.solvers.dispatch.steadiness import steadied
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Request, Stop
from tests.solvers.dispatch.days import busy_day, call_at, decide
from tests.solvers.routing.cases import haul, on_road, planned, route, van, working_day

each_search = pytest.mark.parametrize("search", Search)


@each_search
def test_a_load_aboard_is_delivered_by_its_vehicle_and_takes_up_room(search):
    aboard = call_at(9, load=(3,), vehicle_type=0, subcontract_price=0)
    problem = on_road([aboard, haul(1, 2, load=(3,))], van(capacity=(5,), is_out=True))

    assert decide(problem, search=search).plan.routes == (route("-0 +1 -1"),)


@each_search
@pytest.mark.parametrize("iterations", [0, 300])
def test_after_a_delay_other_work_makes_way_for_the_load_aboard(search, iterations):
    requests = [call_at(1, service=4), call_at(2, service=4), call_at(9, vehicle_type=0)]
    problem = on_road(requests, van(available_from=10, available_until=28, is_out=True))

    decision = decide(problem, route("-0 -1 -2"), search=search, iterations=iterations)

    assert decision.plan.routes == (route("-2"),)


@each_search
def test_a_load_aboard_goes_before_other_requests_that_are_pinned(search):
    pinned = Request(Stop(1, 9, 9), None, vehicle_type=0)
    problem = on_road([pinned, pinned, call_at(9, 9, 9, penalty=None, vehicle_type=0)], van())

    assert decide(problem, search=search).plan.routes == (route("-2"),)


def test_the_work_of_a_broken_down_vehicle_goes_to_one_with_the_skill():
    crane = frozenset({"crane"})
    problem = on_road([haul(1, 2, skills=crane)], van(0, skills=crane), van(), van(skills=crane))

    assert decide(problem, route("+0 -0")).plan.routes == (route("+0 -0", 2),)


@each_search
def test_a_plan_that_is_as_good_as_any_is_kept(search):
    problem = on_road([call_at(3), call_at(6), call_at(9)], van(), van(), van())

    assert decide(problem, route("-1 -2 -0", 2), search=search).plan.routes == (
        route("-1 -2 -0", 2),
    )


def test_a_gain_on_one_vehicle_brings_no_needless_change_on_another():
    problem = on_road([call_at(place) for place in (1, 2, 3, 4, 5)], van(), van())
    old = Plan((route("-0 -1"), route("-3 -2 -4", 1)))
    new = Plan((route("-2 -3 -4"), route("-1 -0", 1)))

    assert steadied(problem, old, new).routes == (route("-0 -1"), route("-2 -3 -4", 1))


def test_requests_with_no_due_time_leave_no_punctuality_to_report():
    assert decide(on_road([Request(Stop(1), Stop(2))], van())).punctuality is None
    assert decide(on_road([], van())).plan == Plan()


@each_search
def test_an_interrupted_replanning_still_places_the_requests_and_reports_the_real_cost(search):
    problem, interrupt, reports = busy_day().problem, Event(), []
    interrupt.set()

    decision = replan(
        Situation(0, problem, Plan()),
        Policy(window=7200, search=search),
        StoppingRule(iterations=10**12, interrupt=interrupt),
        on_progress=reports.append,
    )

    assert decision.plan.routes
    assert reports[-1].best_cost == check_plan(problem, decision.plan).cost
    assert [r.fraction for r in reports] == sorted(r.fraction for r in reports)


def test_evolution_improves_on_its_first_population_and_nears_the_default_search():
    problem = working_day(15)

    first, last = (
        check_plan(problem, evolve(problem, StoppingRule(iterations=n))) for n in (30, 3000)
    )

    assert not last.unserved
    assert last.cost < first.cost
    assert last.cost < 1.1 * planned(problem, 3000).cost


@pytest.mark.parametrize("fields", [{"window": 0}, {"target": 1.2}, {"tariff_level": -1}])
def test_a_policy_refuses_nonsense(fields):
    with pytest.raises(ValueError, match="must be"):
        Policy(**{"window": 1} | fields)
