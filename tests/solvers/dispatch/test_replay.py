"""Replays that can be followed by hand, the check on them, and peaks."""

from dataclasses import replace

import pytest

from planning.solvers.dispatch.audit.outcome import BrokenReplay, check_replay
from planning.solvers.dispatch.peaks import with_peak
from planning.solvers.dispatch.scenario import Costs, Fulfilment, Scenario
from planning.solvers.routing.problem import Break, Request, Rest, Stop
from tests.solvers.dispatch.days import call_at, play
from tests.solvers.routing.cases import haul, on_road, van


def test_a_vehicle_that_has_left_for_a_stop_keeps_it():
    played = play(on_road([call_at(9), call_at(2, latest=3)], van()), 0, 1)

    assert played.fulfilments == (Fulfilment(0, (9,)), Fulfilment(0, (16,)))
    assert played.costs == Costs(travel=18, penalty=2, subcontract=0)
    assert [(s.at, s.waiting, s.vehicles_in_use) for s in played.samples] == [(0, 1, 1), (1, 1, 1)]


def test_a_load_picked_up_before_a_replanning_still_takes_up_room():
    requests = [Request(Stop(1, 0, 1), Stop(9, 30), (3,)), haul(2, 3, load=(3,))]

    played = play(on_road(requests, van(capacity=(5,))), 0, 5)

    assert played.fulfilments == (Fulfilment(0, (1, 30)), Fulfilment(0, (37, 38)))


def test_a_second_trip_costs_no_second_fixed_cost_and_the_time_between_is_unpaid():
    problem = on_road([call_at(3), call_at(4)], van(0), van(2, fixed_cost=100, cost_per_time=2))

    played = play(problem, 0, 50)

    assert played.costs.travel == 100 + 3 * (6 + 8)
    assert [done.vehicle for done in played.fulfilments] == [0, 0]


def test_a_load_from_the_base_waits_for_a_vehicle_that_is_there():
    requests = [call_at(5, load=(1,)), call_at(6, load=(1,))]

    played = play(on_road(requests, van(2, capacity=(9,))), 0, 1)

    assert played.fulfilments == (Fulfilment(0, (5,)), Fulfilment(1, (7,)))


@pytest.mark.parametrize(("level", "costs"), [(2, Costs(0, 0, 14)), (3, Costs(18, 0, 0))])
def test_the_tariff_level_multiplies_the_prices(level, costs):
    played = play(on_road([call_at(9, subcontract_price=7)], van()), 0, tariff_level=level)

    assert played.costs == played.samples[-1].costs._replace(travel=costs.travel) == costs
    assert played.samples[0].subcontracted_share == (level == 2)


def test_driving_before_a_replanning_counts_towards_the_rest_and_a_break_is_taken_once():
    vehicle = van(end=None, rest=Rest(after=6, duration=20), breaks=(Break(((0, 0),), 2),))

    played = play(on_road([call_at(4, service=5), call_at(9)], vehicle), 0, 3)

    assert [done.starts for done in played.fulfilments] == [(2 + 4,), (2 + 4 + 5 + 20 + 5,)]


def test_breaks_keep_their_numbers_from_move_to_move():
    breaks = (Break(((0, 0),), 1), Break(((8, 8),), 1))

    played = play(on_road([call_at(4), call_at(9, 12, 12)], van(breaks=breaks, is_out=True)), 0, 0)

    assert [pause.index for move in played.moves for pause in move.pauses] == [0, 1]


def test_a_limit_on_distance_holds_for_all_trips_together():
    played = play(on_road([call_at(4), call_at(4)], van(max_distance=15)), 0, 50)

    assert [done.vehicle for done in played.fulfilments] == [0, None]


def test_after_the_shift_a_request_with_no_price_stays_unserved():
    played = play(on_road([call_at(1)], van(available_until=10)), 60)

    assert played.fulfilments == (Fulfilment(None, ()),)
    assert played.samples[0].punctuality == 0


def test_the_check_refuses_a_replay_that_was_tampered_with():
    problem = on_road([haul(2, 5, load=(3,))], van(capacity=(5,)))
    scenario, played = Scenario(problem, (10,)), play(problem, 10)
    pickup, delivery, home = played.moves
    rules = {"capacity": (2,)}, {"rest": Rest(6, 1)}, {"breaks": (Break(((12, 15),), 1),)}
    smaller, tiring, hungry = (
        replace(problem, vehicle_types=(replace(problem.vehicle_types[0], **rule),))
        for rule in rules
    )
    faults = {
        "not known yet": (Scenario(problem, (11,)), played),
        "overloads": (Scenario(smaller, (10,)), played),
        "no pause": (Scenario(tiring, (10,)), played),
        "misses a break": (Scenario(hungry, (10,)), played),
        "too fast": (scenario, replace(played, moves=(pickup, delivery._replace(start=14), home))),
        "not delivered": (scenario, replace(played, moves=(pickup, home))),
        "never ends": (scenario, replace(played, moves=(pickup, delivery))),
        "travel costs": (scenario, replace(played, costs=Costs(9, 0, 0))),
        "as its moves say": (scenario, replace(played, fulfilments=(Fulfilment(0, (12, 14)),))),
    }

    for message, (stricter, claim) in faults.items():
        with pytest.raises(BrokenReplay, match=message):
            check_replay(stricter, 1, claim)


def steady_stream():
    """A request every 10 for 100."""
    times = tuple(range(0, 101, 10))
    return Scenario(on_road([call_at(t // 10, t + 2, t + 9) for t in times], van()), times)


def test_a_peak_tops_the_arrivals_up_with_shifted_copies():
    peaked, originals = with_peak(steady_stream(), start=30, duration=20, factor=5, seed=1)

    assert sum(30 <= at < 50 for at in peaked.released) == 11
    assert originals[:11] == tuple(range(11))
    for request, at, original in zip(
        peaked.problem.requests, peaked.released, originals, strict=True
    ):
        stop = request.delivery
        assert (stop.place, stop.earliest, stop.latest) == pytest.approx((original, at + 2, at + 9))


def test_a_peak_takes_nothing_away_and_refuses_nonsense():
    stream = steady_stream()

    assert with_peak(stream, 30, 20, 0.5, seed=0)[0].released == stream.released
    for duration, factor in [(0, 2), (20, -1), (20, 1e9)]:
        with pytest.raises(ValueError, match="peak"):
            with_peak(stream, 30, duration, factor, seed=0)
