"""The drivers' rules across the replannings of a replay."""

from dataclasses import replace

import pytest

from planning.solvers.dispatch.audit.outcome import BrokenReplay, check_replay
from planning.solvers.dispatch.peaks import with_peak
from planning.solvers.dispatch.problem import Search
from planning.solvers.dispatch.scenario import Scenario
from planning.solvers.routing.problem import Break, Request, Stop
from tests.solvers.dispatch.days import call_at, play
from tests.solvers.routing.cases import on_road, van


@pytest.mark.parametrize("search", Search)
@pytest.mark.parametrize("limit", [{"max_driving": 19}, {"max_distance": 19}, {"max_stops": 1}])
def test_a_vehicle_has_only_the_rest_of_its_limits(limit, search):
    played = play(on_road([call_at(5), call_at(5)], van(**limit)), 0, 50, search=search)

    assert [done.vehicle for done in played.fulfilments] == [0, None]


def test_a_break_is_taken_once_and_not_while_an_earlier_trip_was_on():
    lunch = van(breaks=(Break(((5, 20),), 6, may_be_off_duty=True),))

    played = play(on_road([call_at(4), call_at(10), call_at(1)], lunch), 0, 12, 40)

    pauses = [(pause.start, pause.end) for move in played.moves for pause in move.pauses]
    assert (pauses, played.fulfilments[1].starts) == ([(8, 14)], (24,))


def test_the_check_refuses_a_replay_that_breaks_a_drivers_rule():
    problem = on_road([call_at(9)], van())
    played = play(problem, 0)
    faults = {
        "too long": on_road([call_at(9)], van(max_driving=17)),
        "too fast": on_road([call_at(9)], van(speed_factor=0.9)),
        "is closed": on_road([Request(None, Stop(9, closed=((8, 10),)))], van()),
    }

    for message, stricter in faults.items():
        with pytest.raises(BrokenReplay, match=message):
            check_replay(Scenario(stricter, (0,)), 1, played)


def test_a_peak_moves_no_closed_hours_and_leaves_no_window_within_them():
    stop = Stop(1, 2, 9, closed=((30, 60),))
    requests = [Request(None, stop), Request(None, replace(stop, earliest=102, latest=109))]

    peaked, _ = with_peak(Scenario(on_road(requests, van()), (0, 100)), 35, 10, 30, seed=0)

    copies = [request.delivery for request in peaked.problem.requests[2:]]
    assert [copy.windows[0] for copy in copies] == [pytest.approx((60, 67))] * 6
    assert {copy.closed for copy in copies} == {stop.closed}
