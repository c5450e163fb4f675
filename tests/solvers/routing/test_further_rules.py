"""Rules for the ride, logbooks and trips: the search against the checker, and cases on paper."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import (
    BreakMissed,
    Clash,
    OverLimit,
    Parted,
    TooLongAboard,
    check_plan,
    check_route,
    stop_of,
)
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import (
    Break,
    Duty,
    Problem,
    Request,
    Rest,
    Slowdown,
    Stop,
    Travel,
    Week,
)
from planning.solvers.routing.reasons import Cause, why_left_out
from planning.solvers.routing.search import solve
from tests.solvers.routing.cases import haul, on_road, planned, road, route, van
from tests.solvers.routing.strategies import (
    at_a_depot,
    problems,
    street_grids,
    wild_matrices,
    with_further_rules,
    with_rules,
)

repeatable = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
plain = problems(street_grids() | wild_matrices(), 12, [1, 2, 0])
depot_days = plain.flatmap(at_a_depot)
ruled = (plain | depot_days).flatmap(with_rules).flatmap(with_further_rules)


@settings(repeatable, max_examples=300)
@given(ruled | depot_days)
def test_every_route_that_the_search_sees_keeps_the_rules_at_the_checkers_cost(problem):
    result = solve(problem, StoppingRule(iterations=300))

    assert result.cost == check_plan(problem, result.plan).cost
    for pooled in result.pool:
        assert pooled.cost == pytest.approx(check_route(problem, pooled.route).cost)


@settings(repeatable, max_examples=100)
@given(st.floats(0, 30), st.floats(0, 10))
def test_leaving_later_never_arrives_earlier(leaves, later):
    def arrival(time):
        slow = Slowdown(5, 12, 0.25), Slowdown(12, 20, 0.5)
        problem = on_road([haul(0, 10)], van(end=None, available_from=time, slowdowns=slow))
        return check_route(problem, route("+0 -0")).end

    assert arrival(leaves) <= arrival(leaves + later) + 1e-6


def test_a_leg_slows_down_for_just_the_part_that_falls_into_slow_hours():
    problem = on_road([haul(0, 10)], van(end=None, slowdowns=(Slowdown(4, 8, 0.5),)))
    timed = check_route(problem, route("+0 -0"))
    assert (timed.end, timed.driving) == (12, 12)


def halts(timed):
    return [(pause.off_duty, pause.start, pause.end) for pause in timed.pauses]


def test_a_night_is_unpaid_and_the_day_after_it_costs_the_fixed_cost_again():
    vehicle = van(end=None, nights=((6, 20),), fixed_cost=100, cost_per_time=1)
    timed = check_route(on_road([haul(0, 10)], vehicle), route("+0 -0"))
    assert (halts(timed), timed.end, timed.cost) == ([("night", 6, 20)], 24, 220)


def test_a_driver_takes_breaks_and_daily_rests_and_waits_for_the_next_week():
    duty = Duty(4, 13, 11, 144, 45, weeks=(Week(30, 6, 90), Week(200, 56, 90)))
    problem = on_road([haul(0, 10)], van(end=None, duty=duty, rest=Rest(3, 1)))
    assert halts(check_route(problem, route("+0 -0"))) == [
        (None, 3, 4),
        ("daily_rest", 5, 16),
        ("daily_rest", 18, 30),
        (None, 33, 34),
    ]


def test_a_wait_counts_towards_the_daily_rest():
    work = [Request(Stop(0, latest=0), Stop(4, earliest=14))]
    timed = check_route(on_road(work, van(duty=Duty(9, 13, 11, 144, 45))), route("+0 -0"))
    assert (halts(timed), timed.end) == ([("daily_rest", 4, 15)], 19)


def test_a_load_that_may_not_stay_aboard_long_is_picked_up_later():
    early, timed = Request(Stop(0, latest=0), Stop(1)), Request(Stop(2), Stop(5, 20), max_aboard=4)
    visits = check_route(on_road([early, timed], van()), route("+0 -0 +1 -1")).visits
    assert [visit.start for visit in visits[2:]] == [16, 20]


def test_a_ride_that_is_too_long_in_itself_is_named():
    problem = on_road([haul(0, 5, max_aboard=4)], van())
    with pytest.raises(TooLongAboard):
        check_route(problem, route("+0 -0"))
    assert why_left_out(problem, 0).cause == Cause.ABOARD


def test_goods_that_clash_share_a_vehicle_only_one_after_the_other():
    work = [haul(0, 5, goods=frozenset("f")), haul(0, 5, avoids=frozenset("f")), haul(0, 5)]
    problem = on_road(work, van())
    with pytest.raises(Clash):
        check_route(problem, route("+0 +1 -0 -1"))
    assert planned(problem).cost == 20


def test_a_party_stays_on_one_route_though_two_would_be_cheaper():
    work = [haul(0, 1, party="p"), haul(10, 9, party="p")]
    problem = on_road(work, van(), van(start=10, end=10))
    with pytest.raises(Parted):
        check_plan(problem, Plan((route("+0 -0"), route("+1 -1", 1))))
    assert [len(timed.visits) for timed in planned(problem).routes] == [4]


def test_a_visit_counts_once_against_the_limit():
    problem = on_road([haul(0, 5)] * 4 + [haul(0, 6)], van(max_visits=2))
    with pytest.raises(OverLimit):
        check_route(problem, route("+0 +4 -0 -4"))
    assert planned(problem).unserved == (4,)


def test_each_profile_has_its_own_travel():
    doubled = Travel(2 * road().distance, 2 * road().duration)
    problem = Problem(road(), (haul(0, 5),), (van(profile=1), van(fixed_cost=9)), (doubled,))
    assert planned(problem).cost == 19


def test_a_break_waits_until_the_load_is_light_enough():
    def problem(closes):
        pause = Break(((1, closes),), 2, max_load=(0,))
        work = [Request(None, Stop(5), load=(1,))]
        return on_road(work, van(capacity=(1,), breaks=(pause,), is_out=True))

    assert [pause.before for pause in check_route(problem(9), route("-0")).pauses] == [1]
    with pytest.raises(BreakMissed):
        check_route(problem(4), route("-0"))


def test_one_promised_request_comes_before_any_sum_of_priorities():
    small = [haul(0, 1, load=(1,), priority=100)] * 5
    large = haul(0, 1, load=(5,), is_promised=True)
    problem = on_road([*small, large], van(capacity=(5,), available_until=2))
    assert planned(problem).unserved == (0, 1, 2, 3, 4)


def around_a_depot(size, is_collected):
    points = np.vstack([[50, 50], np.random.default_rng(0).uniform(0, 100, (size, 2))])
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    ends = ((place, 0) if is_collected else (0, place) for place in range(1, size + 1))
    return Travel(distance, distance), tuple(haul(*pair, load=(1,)) for pair in ends)


@pytest.mark.parametrize("is_collected", [False, True])
@pytest.mark.parametrize("rules", [{}, {"rest": Rest(300, 10)}])
def test_loading_at_the_depot_costs_the_search_little_against_loads_that_need_none(
    is_collected, rules
):
    travel, work = around_a_depot(200, is_collected)
    fleet = (van(12, capacity=(20,), **rules),)
    jobs = tuple(replace(r, **{"delivery" if is_collected else "pickup": None}) for r in work)

    tables, direct = (planned(Problem(travel, own, fleet), 5000) for own in (work, jobs))

    assert not tables.unserved
    assert tables.cost < 1.03 * direct.cost


def test_one_vehicle_reloads_for_as_many_trips_as_it_takes():
    travel, work = around_a_depot(30, is_collected=False)
    problem = Problem(travel, work, (van(capacity=(10,), available_until=math.inf),))

    [timed] = planned(problem, 3000).routes

    at_depot = groupby(stop_of(problem, visit).place == 0 for visit in timed.route.visits)
    assert len(timed.visits) == 60
    assert sum(is_depot for is_depot, _ in at_depot) in (3, 4)
