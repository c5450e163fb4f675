import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from planning.express.engine.history import learn
from planning.tables.places import Places

from .worlds import PLACES, at, journey, movement, past_loads


def test_with_no_history_stated_times_and_capacities_hold():
    history = learn([], [], PLACES)
    assert (history.processing_minutes("B"), list(history.facilities)) == (None, [])
    assert history.free_at("B", at(5)) == at(6)
    assert history.availability.capacity(movement("AB", 1, 2, kg=80), 0.1) == (80, None)


def test_a_stay_in_the_same_hour_weighs_most_but_not_everything():
    legs = journey("1", "ABC", start=9, stay=1) + journey("2", "ABC", start=11, stay=6)
    history = learn(legs, [], PLACES)
    assert list(history.facilities) == ["B"]
    assert history.processing_minutes("B")[10:13] == [120, 210, 300]
    assert history.free_at("B", at(10.5)) == at(12.5)


def test_the_week_wraps_round():
    """Monday 00:00 is an hour from Sunday 23:00, and three from Monday 03:00."""
    legs = journey("1", "ABC", start=-2, stay=1) + journey("2", "ABC", start=2, stay=5)
    minutes = learn(legs, [], PLACES).processing_minutes("B")
    assert (len(minutes), minutes[0]) == (168, 120)


def test_hours_are_local_to_the_facility():
    places = Places(replace(place, time_zone="Asia/Tokyo") for place in PLACES.by_code.values())
    legs = journey("1", "ABC", start=9, stay=1) + journey("2", "ABC", start=11, stay=6)
    history = learn(legs, [], places)
    assert history.processing_minutes("B")[19] == 120
    assert history.free_at("B", at(10)) == at(12)


def test_freight_that_stays_aboard_says_nothing_about_processing():
    history = learn([replace(leg, service="X1") for leg in journey("1", "ABC")], [], PLACES)
    assert not history.facilities
    assert history.pasts["A", "C"].paths == {("A", "B", "C"): 1}


def test_paths_are_counted_from_legs_in_any_order_unless_they_have_a_gap_or_a_loop():
    first, _, last = journey("gap", "ABDC")
    legs = [*journey("1", "ABC")[::-1], *journey("2", "ABC", stay=2), *journey("3", "AC")]
    past = learn([*legs, first, last, *journey("loop", "ABAC")], [], PLACES).pasts["A", "C"]
    assert past.paths == {("A", "B", "C"): 2, ("A", "C"): 1}
    assert past.hours == 3


@pytest.mark.parametrize(
    ("lane", "departs", "vehicle_type", "factor"),
    [
        ("AB", 6, "Van", 0.1),
        ("AB", 7, "van", 0.2),
        ("AB", 6, "jet", 0.3),
        ("BC", 6, "van", 0.4),
        ("AB", 9, "ship", 0.3),
    ],
)
def test_a_factor_comes_from_the_most_alike_movements(lane, departs, vehicle_type, factor):
    loads = past_loads("AB", 6, [0.1, 0.1], "van") + past_loads("AB", 8, [0.3, 0.3], "van")
    loads += past_loads("AB", 6, [0.5, 0.5], "truck") + past_loads("CD", 6, [0.7, 0.7])
    row = replace(movement(lane, departs, 20).departure.row, vehicle_type=vehicle_type)
    availability = learn([], loads, PLACES).availability
    assert availability.factor(row, at(departs), 0.5) == pytest.approx(factor)


def test_a_single_load_falls_back_on_a_wider_set():
    loads = past_loads("AB", 6, [0.2]) + past_loads("AB", 8, [0.6])
    capacity = learn([], loads, PLACES).availability.capacity(movement("AB", 6, 7, 100, 10), 0.5)
    assert capacity == (40, 4)


def test_capacity_grows_with_risk_from_nothing_to_what_is_stated():
    availability = learn([], past_loads("AB", 6, [0.1, 0.5, 0.9]), PLACES).availability
    usual = movement("AB", 6, 7, kg=100)
    risks = 0, 0.01, 0.25, 0.5, 0.99, 1, None
    capacities = [availability.capacity(usual, risk).kg for risk in risks]
    assert capacities == [0, 0, Decimal("23.020"), 50, 100, 100, 100]
    assert availability.capacity(replace(usual, stated_kg=Decimal(70)), 0.01).kg == 70


def test_learning_loads_no_solver():
    code = (
        "import sys, planning.express.engine.history; print({'numba', 'highspy'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
