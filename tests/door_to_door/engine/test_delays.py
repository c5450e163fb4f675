from datetime import timedelta

import pytest

from planning.door_to_door.engine import advising
from planning.door_to_door.engine.delays import learn
from planning.door_to_door.engine.network import Network
from planning.door_to_door.queries import Policy, Query
from planning.tables.history import TripRow

from .support import at, departure, places_of

PLACES = places_of("ABC", "Europe/Berlin")


def trips(count, minutes_late, service="S", lane="AB", hour=8, mode="road"):
    """Daily trips of two hours. With `minutes_late` None they are cancelled."""
    is_cancelled = minutes_late is None
    return [
        TripRow(
            service=service,
            origin=lane[0],
            destination=lane[1],
            departure=at(hour - 24 * day),
            arrival=at(hour + 2 - 24 * day),
            actual_arrival=None if is_cancelled else at(hour + 2 - 24 * day + minutes_late / 60),
            cancelled=is_cancelled,
            mode=mode,
        )
        for day in range(1, count + 1)
    ]


def chance(history, slack_minutes=0, service="S", lane="AB", hour=8, mode="road", **stated):
    """Of arriving within some minutes of the timetable."""
    dated = departure(service, lane, hour, hour + 2, mode=mode, **stated)
    query = Query(*lane, dated.departs, dated.arrives + timedelta(minutes=slack_minutes))
    [option], _ = advising.options(
        Network(PLACES, [dated], learn(history, PLACES), Policy()), query
    )
    return option.move.on_time_probability


def test_a_handful_of_punctual_trips_does_not_read_as_certainty():
    few, more, many = (chance(trips(count, 0)) for count in (5, 20, 200))
    assert 0.85 < few < 0.95 < more < many < 1


def test_many_trips_give_their_own_distribution_with_its_cancellations():
    history = trips(600, -10) + trips(300, 40) + trips(100, None)
    slacks = (0, 39, 41, 10_000)
    assert [chance(history, slack) for slack in slacks] == pytest.approx(
        [0.6, 0.6, 0.9, 0.9], abs=1e-3
    )


def test_rare_delays_become_one_point_and_still_count_as_late():
    history = trips(2000, 0) + trips(2, 30) + trips(2, 210)
    assert chance(history) == chance(history, 100) == pytest.approx(0.998, abs=1e-4)
    assert chance(history, 130) > 0.9999


def test_a_service_with_few_trips_leans_on_its_lane():
    lane = trips(300, 60, "others")
    assert chance(lane + trips(3, 0)) < 0.15
    assert chance(lane + trips(300, 0)) > 0.9


HISTORY = [
    *trips(300, 0, "morning"),
    *trips(300, 60, "evening", hour=18),
    *trips(100, 60, "other lane", lane="AC"),
]


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ({"service": "evening"}, 0),  # The service, though it was retimed.
        ({}, 1),  # The lane at that time of day.
        ({"hour": 18}, 0),
        ({"lane": "BC"}, 0.7),  # The mode at that time of day.
        ({"lane": "BC", "hour": 1}, 3 / 7),  # The mode.
        ({"hour": 18, "mode": ""}, 0),  # A blank mode stands for any.
        ({"hour": 18, "mode": "rail"}, 1),  # No history, so punctual.
    ],
)
def test_a_departure_takes_the_finest_group_that_has_trips(new, expected):
    assert chance(HISTORY, **new) == pytest.approx(expected, abs=0.08)


def test_trips_with_no_mode_stand_for_any():
    assert chance(trips(300, 60, "other", mode=""), mode="air") < 0.01


def test_the_time_of_day_is_local():
    """07:30 and 08:30 UTC fall in two periods, and 08:30 and 09:30 in Berlin in one."""
    history = trips(60, 60, "early", hour=7.5) + trips(600, 0, "late", hour=18)
    assert chance(history, hour=8.5) < 0.3


def test_stated_figures_come_before_history():
    assert chance(trips(300, 60), late=11, on_time_probability="0.7") == pytest.approx(0.7)
    assert chance(trips(300, 60), on_time_probability=1) == 1
    assert chance(trips(300, 0), late=11, on_time_probability=0) == 0


def test_with_no_history_a_departure_is_punctual():
    assert chance([]) == 1


def busy_lane(minutes_late):
    """Four weeks of trips every ten minutes. `minutes_late` gets the days back and the turn."""
    return [
        trips(day, minutes_late(day, turn), hour=turn / 6)[-1]
        for day in range(1, 29)
        for turn in range(100)
    ]


def test_the_latest_weeks_of_a_dense_history_count_most():
    worse, better = (
        busy_lane(lambda day, _, new=new: 60 * ((day <= 14) == new)) for new in (True, False)
    )
    assert chance(worse) == pytest.approx(1 / 3, abs=0.03) == 1 - chance(better)


def test_cancellations_that_come_together_leave_no_fallback():
    def cancelled_share(history):
        return learn(history, PLACES).distributions.cancelled[-1]

    scattered = busy_lane(lambda _, turn: None if turn % 10 == 0 else 0)
    together = busy_lane(lambda _, turn: None if 40 <= turn < 50 else 0)
    assert [cancelled_share(scattered), cancelled_share(together)] == pytest.approx(
        [0.1, 0.01], abs=0.005
    )
    assert chance(together) == pytest.approx(chance(scattered), abs=0.005)
