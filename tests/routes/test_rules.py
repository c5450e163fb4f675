"""Each rule as a carrier states it. A and B are 100 km and an hour apart, on a Thursday."""

from dataclasses import replace
from datetime import time, timedelta
from decimal import Decimal

import pytest

from planning.fleet.workload import set_apart
from planning.routes.solving import plan_routes
from planning.solvers.control import StoppingRule
from planning.tables.columns import Context
from planning.tables.errors import BadValue
from planning.tables.hours import Hours
from planning.tables.places import Places
from tests.routes.test_solving import A, B, at, plan, workload

SHIFT = {"shift_start": time(6), "shift_end": time(20)}
LUNCH = {"break_from": time(12), "break_until": time(13), "break_minutes": 30}


def solved(work):
    return plan_routes(work, StoppingRule(iterations=200))


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("8:00 - 12:00, 13:00–17:00", "08:00-12:00 13:00-17:00"),
        ("mo-fr 08:00-17:00; Sat: 22:00-02:00", "Mon-Fri 08:00-17:00; Sat 22:00-02:00"),
        ("Mon, Wed 00:00-24:00; daily 09:00-10:00", "Mon,Wed 00:00-00:00; Daily 09:00-10:00"),
    ],
)
def test_hours_are_stored_in_one_form_that_reads_back(typed, stored):
    column, context = Hours("hours", "Hours"), Context(Places())
    assert column.read(typed, context) == column.read(stored, context) == stored


@pytest.mark.parametrize("typed", ["mornings", "08:00-25:00", "08:00-12:00 Mon", "Xy 08:00-09:00"])
def test_hours_that_are_unclear_are_refused(typed):
    with pytest.raises(BadValue):
        Hours("hours", "Hours").read(typed, Context(Places()))


@pytest.mark.parametrize(
    ("hours", "windows", "start"),
    [
        ("Thu 06:00-08:00 14:00-16:00; Fri 10:00-11:00", "", 14),
        ("Wed 22:00-10:00", "", 10),
        ("Mon-Fri 08:00-18:00", "06:00-07:00 09:00-09:30 16:00-19:00", 16),
        ("Mon-Wed 08:00-18:00", "", None),
        ("08:00-12:00", "13:00-14:00", None),
    ],
)
def test_a_stop_starts_within_its_windows_and_its_places_hours(hours, windows, start):
    work = workload([{"ready": at(9), "delivery_windows": windows}], **SHIFT)
    result = solved(replace(work, locations=(A, replace(B, opening_hours=hours))))

    assert [route.stops[1].start for route in result.routes] == ([at(start)] if start else [])
    assert start or hours in result.unserved[0].reason


def test_the_vehicle_leaves_as_late_as_the_hours_allow():
    [route] = plan([{"delivery_windows": "15:00-16:00 18:00-19:00"}], **SHIFT).routes
    assert route.duration == timedelta(hours=2)


def test_the_break_is_taken_only_by_a_route_that_spans_its_window():
    [short] = plan([{"due": at(8)}], **SHIFT, **LUNCH).routes
    [long] = plan([{"pickup_until": at(8), "deliver_from": at(15)}], **SHIFT, **LUNCH).routes

    assert (short.pauses, short.duration) == ((), timedelta(hours=2))
    assert [at(12) <= pause.start <= at(13) for pause in long.pauses] == [True]


def test_the_preset_rests_45_minutes_after_four_and_a_half_hours():
    [route] = plan([{}], **SHIFT, rests=True, speed_factor=Decimal("0.4")).routes

    assert route.duration == timedelta(hours=5, minutes=45)
    assert [pause.end - pause.start for pause in route.pauses] == [timedelta(minutes=45)]


@pytest.mark.parametrize(
    ("limit", "enough", "reason"),
    [
        ("max_km", 200, "200 km, where 199 are allowed"),
        ("max_driving_minutes", 120, "120 min of driving, where 119 are allowed"),
        ("max_stops", 2, "2 stops, where 1 are allowed"),
    ],
)
def test_a_limit_holds_and_is_named(limit, enough, reason):
    assert plan([{}], **{limit: enough}).routes
    assert reason in plan([{}], **{limit: enough - 1}).unserved[0].reason


def test_a_higher_priority_wins_the_last_place():
    rivals = [{"weight_kg": 3, "ready": at(8), "due": at(9), "priority": p} for p in (None, 5, 4)]
    assert plan(rivals, capacity_kg=Decimal(5)).references == ["1"]


@pytest.mark.parametrize(
    ("pin", "more", "outcome"),
    [
        ("Lorry", {}, "Lorry #1"),
        ("Lorry #2", {"subcontract_price": Decimal(1)}, "Lorry #2"),
        ("Lorry #3", {}, "It is pinned to Lorry #3, and no free vehicle has that name"),
        ("Lorry", {"skills": ("crane",)}, "It is pinned to Lorry, which does not offer crane"),
        ("Lorry", {"weight_kg": 9}, "pinned to Lorry. 9 kg is more than"),
    ],
)
def test_a_pin_to_the_dearer_vehicle_stays_and_an_impossible_one_is_reported(pin, more, outcome):
    work = workload([{"pinned_to": pin, **more}], skills=("crane",))
    dear = workload([], name="Lorry", count=2, cost_per_km=Decimal(9), capacity_kg=Decimal(5))
    result = solved(replace(work, shifts=set_apart(work.shifts + dear.shifts, {pin})))

    [told] = [route.name for route in result.routes] + [e.reason for e in result.unserved]
    assert outcome in told
