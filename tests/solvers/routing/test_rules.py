"""Each of the drivers' rules, on a road where a unit of distance takes a unit of time."""

import math
import subprocess
import sys

import pytest

from planning.solvers.routing.checker import (
    BreakMissed,
    LacksSkills,
    OverLimit,
    Overloaded,
    Pause,
    TooLate,
    check_route,
    review_route,
)
from planning.solvers.routing.problem import Break, LatePenalty, Request, Rest, Stop
from planning.solvers.routing.reasons import Cause, Reason, why_left_out
from tests.solvers.routing.cases import haul, on_road, planned, route, van


def delivering(*stops, **vehicle):
    problem = on_road([Request(None, stop) for stop in stops], van(**vehicle))
    return check_route(problem, route(" ".join(f"-{at}" for at in range(len(stops)))))


def test_closed_hours_are_waited_out_but_their_ends_are_open():
    def start(arrival, **details):
        stop = Stop(5, closed=((-9, 1), (10, 20)), **details)
        return delivering(stop, available_from=arrival - 5).visits[0].start

    assert [start(arrival) for arrival in (10, 11, 20)] == [10, 20, 20]
    assert start(11, latest=15, penalty=LatePenalty(1, 1)) == 20
    with pytest.raises(TooLate, match="at 20, after 15"):
        start(11, latest=15)


def test_the_start_moves_to_a_later_window_where_that_saves_waiting():
    timed = delivering(Stop(1, 0, 45, closed=((5, 40),)), Stop(2, earliest=50))

    assert (timed.departure, timed.end) == (44, 52)


def test_a_break_goes_into_a_leg_or_a_wait_and_never_into_a_service():
    lunch = (Break(((13, 14),), 5),)

    assert delivering(Stop(10, latest=10), breaks=lunch).pauses == (Pause(1, 13, 18, 0),)
    assert delivering(Stop(9, latest=9), Stop(10, earliest=20), breaks=lunch).end == 30
    with pytest.raises(BreakMissed):
        delivering(Stop(10, latest=10, duration=5), breaks=lunch)


@pytest.mark.parametrize(
    ("stop", "details", "span"),
    [
        (Stop(2), {"available_until": 9}, (0, 4)),
        (Stop(2, earliest=60), {}, (58, 62)),
        (Stop(2, earliest=60), {"available_from": 58}, (58, 62)),
        (Stop(10, 45, 45), {}, (35, 60)),
    ],
)
def test_a_break_off_duty_is_not_waited_for(stop, details, span):
    timed = delivering(stop, breaks=(Break(((48, 50),), 5, may_be_off_duty=True),), **details)

    assert (timed.departure, timed.end) == span


def test_a_driver_on_the_road_has_not_had_the_break_before():
    lunch = (Break(((0, 20),), 5, may_be_off_duty=True),)
    ends = [delivering(Stop(9), breaks=lunch, available_from=10, is_out=o).end for o in (0, 1)]

    assert ends == [28, 33]


@pytest.mark.parametrize(("driven", "rests"), [(0, [8, 19]), (7, [1, 12, 23])])
def test_a_rest_comes_when_it_is_due_even_in_the_middle_of_a_leg(driven, rests):
    timed = delivering(Stop(10), rest=Rest(8, 3, driven), is_out=True)

    assert [pause.start for pause in timed.pauses] == rests
    assert (timed.driving, timed.visits[0].unrested) == (20, (10 + driven) % 8)


@pytest.mark.parametrize(("opens", "end"), [(13, 23), (12, 23), (20, 30)])
def test_a_wait_is_a_rest_or_is_lengthened_into_one(opens, end):
    stops = Stop(0, latest=0), Stop(10, earliest=opens)

    assert delivering(*stops, rest=Rest(15, 3)).end == end


@pytest.mark.parametrize(("length", "end"), [(2, 23), (4, 24)])
def test_one_halt_serves_as_both_the_break_and_the_rest(length, end):
    timed = delivering(Stop(10), rest=Rest(15, 3), breaks=(Break(((0, 7),), length),))

    assert (timed.end, [pause.index for pause in timed.pauses]) == (end, [0])


def test_setup_is_spent_once_at_a_place_and_speed_scales_only_the_driving():
    timed = delivering(Stop(3, duration=1, setup=7), Stop(3, setup=9), speed_factor=0.5)

    assert (timed.driving, timed.end) == (12, 20)


def test_a_review_prices_a_broken_route_and_lists_all_that_it_breaks():
    request = Request(Stop(1), Stop(5, latest=4), (2,), frozenset({"crane"}))
    limits = {"max_driving": 9, "max_distance": 9, "max_stops": 1, "available_until": 9}
    vehicle = van(capacity=(1,), breaks=(Break(((-9, -8),), 1),), **limits)

    timed, faults = review_route(on_road([request], vehicle), route("+0 -0"))

    kinds = [TooLate, TooLate, BreakMissed, LacksSkills, Overloaded, *[OverLimit] * 3]
    assert (timed.cost, list(map(type, faults))) == (10, kinds)


@pytest.mark.parametrize(
    ("details", "reason"),
    [
        ({"max_driving": 9}, Reason(Cause.LIMIT, rule="driving", time=10, limit=9)),
        ({"max_distance": 9}, Reason(Cause.LIMIT, rule="distance", time=10, limit=9)),
        ({"max_stops": 1}, Reason(Cause.LIMIT, rule="stops", time=2, limit=1)),
        ({"breaks": (Break(((0, 5),), 3),), "available_until": 12}, Reason(Cause.BREAK)),
        ({"rest": Rest(6, 3), "available_until": 12}, Reason(Cause.SHIFT, time=13, limit=12)),
    ],
)
def test_a_request_that_a_rule_keeps_out_has_that_rule_as_its_reason(details, reason):
    problem = on_road([haul(1, 5)], van(**details))

    assert (planned(problem).unserved, why_left_out(problem, 0)) == ((0,), reason)


@pytest.mark.parametrize(("priorities", "unserved"), [((0, 0, 0), (0,)), ((3, 1, 1), (1, 2))])
def test_priorities_come_before_the_number_served(priorities, unserved):
    pairs = zip((2, 1, 1), priorities, strict=True)
    requests = [Request(None, Stop(5), (load,), priority=priority) for load, priority in pairs]

    assert planned(on_road(requests, van(capacity=(2,)))).unserved == unserved


@pytest.mark.parametrize(
    "nonsense",
    [
        lambda: Stop(0, closed=((5, 9), (8, 10))),
        lambda: Stop(0, closed=((5, math.inf),)),
        lambda: Break((), 1),
        lambda: Rest(0, 1),
        lambda: Rest(5, 1, driven=6),
        lambda: van(speed_factor=0),
        lambda: van(max_driving=math.nan),
        lambda: haul(1, 2, priority=-1),
        lambda: haul(1, 2, load=(1,), return_load=(1,)),
    ],
)
def test_nonsense_is_refused(nonsense):
    with pytest.raises(ValueError, match=r"must|needs|only"):
        nonsense()


def test_the_checker_needs_no_compiler():
    code = "import sys, planning.solvers.routing.reasons; sys.exit('numba' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
