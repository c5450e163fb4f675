"""How punctuality is counted, and what each strategy does about it."""

import subprocess
import sys

import pytest

from planning.solvers.control import StoppingRule
from planning.solvers.dispatch import punctuality
from planning.solvers.dispatch.problem import Outcome, Policy, Situation, Strategy
from planning.solvers.dispatch.replay import replay
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Request, Stop
from tests.solvers.dispatch.days import HOUR, busy_day, call_at, decide
from tests.solvers.routing.cases import haul, on_road, route, van


def history(punctual, late, at=0):
    return [Outcome(at, True)] * punctual + [Outcome(at, False)] * late


def too_far(price):
    """The van is late for it, at a cost of 19."""
    return call_at(9, latest=4, subcontract_price=price)


def test_each_way_of_fulfilment_counts_at_its_own_moment():
    sold = Request(Stop(1, 12), Stop(2, 8, 20), subcontract_price=1)
    requests = [call_at(3, latest=3), call_at(5, latest=4), sold, sold, call_at(1), haul(1, 2)]
    situation = Situation(0, on_road(requests, van()), Plan(), released=(0, 0, 0, 15, 0, 0))

    outcomes = punctuality.expected(situation, Plan((route("-0 -1 +5 -5"),)))

    assert outcomes == {0: (3, True), 1: (5, False), 2: (12, True), 3: (15, True), 4: (99, False)}
    assert punctuality.share(outcomes.values(), centre=8, window=4) == 1 / 2
    assert punctuality.share(outcomes.values(), centre=50, window=4) is None


@pytest.mark.parametrize(("punctual", "factor"), [(90, 1), (85, 1), (80, 2.5), (75, 4), (10, 4)])
def test_the_papers_factor_rises_through_the_corridor_to_one_plus_the_tariff(punctual, factor):
    record, problem = history(punctual, 100 - punctual), on_road([too_far(50)], van())

    decision = decide(problem, record=record, strategy=Strategy.SDAD, tariff_level=3)

    assert decision.factor == pytest.approx(factor)
    assert bool(decision.plan.routes) == (19 * factor < 50)


def test_the_papers_factor_reads_the_plan_so_far_and_not_the_new_requests():
    problem = on_road([too_far(50)], van())

    assert decide(problem, strategy=Strategy.SDAD).factor == 1
    assert decide(problem, route("-0"), strategy=Strategy.SDAD).factor == 2


def test_the_target_costs_nothing_while_it_is_safe():
    decision = decide(on_road([too_far(20)], van()), record=history(19, 0))

    assert (decision.plan.routes, decision.factor, decision.punctuality) == (
        (route("-0"),),
        1,
        0.95,
    )


def test_the_target_is_held_by_subcontracting_the_fewest_and_cheapest():
    problem = on_road([too_far(price) for price in (53, 50, 52, 51)], van())

    decision = decide(problem, record=history(6, 0))

    assert (decision.plan.requests, decision.punctuality) == ({0, 2}, 0.8)
    assert decide(problem, record=history(6, 0), strategy=Strategy.NONE).punctuality == 0.6


def test_the_target_is_held_by_a_second_vehicle_where_nobody_can_be_hired():
    problem = on_road([call_at(5, 5, 5, service=3)] * 2, van(2, fixed_cost=500))

    assert len(decide(problem).plan.routes) == 2


def test_lateness_planned_for_beyond_the_window_is_dealt_with_now():
    problem = on_road([call_at(9, 0, 500, subcontract_price=50)], van(available_from=495))

    assert decide(problem).plan.routes == ()


def test_nothing_is_paid_to_pass_off_an_overdue_request_as_punctual():
    problem = on_road([too_far(50)], van(available_from=10))

    decision = decide(problem, now=10, record=history(0, 5))

    assert (decision.plan.routes, decision.factor) == ((route("-0"),), 1)


@pytest.mark.parametrize("money", [1, 1000])
def test_a_small_carrier_holds_its_target_all_day_in_any_currency(money):
    day = busy_day(money=money)

    def lowest(strategy):
        policy = Policy(window=4 * HOUR, strategy=strategy)
        played = replay(day, policy, StoppingRule(iterations=1000))
        outcomes = [
            punctuality.served(request, done.starts[-1])
            if done.starts
            else punctuality.subcontracted(request, released)
            for request, released, done in zip(
                day.problem.requests, day.released, played.fulfilments, strict=True
            )
        ]
        return min(punctuality.share(outcomes, hour * HOUR, policy.window) for hour in range(6, 14))

    assert lowest(Strategy.NONE) < 0.6
    assert lowest(Strategy.TARGET) >= 0.8


def test_the_data_and_the_counting_load_without_the_compiler():
    names = ("problem", "scenario", "punctuality", "peaks")
    modules = ", ".join(f"planning.solvers.dispatch.{name}" for name in names)
    code = f"import sys, {modules}; sys.exit('numba' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
