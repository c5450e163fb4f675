"""The meaning of a carrier's columns, on cases small enough to work out on paper."""

from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest

from planning.fleet.workload import Workload, shift_on
from planning.routes.describing import describe
from planning.routes.encoding import Model
from planning.routes.solving import plan_routes
from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import BrokenPlan, visits_of
from planning.solvers.routing.plan import Plan, Route
from planning.tables.places import LocationRow, Places
from planning.tables.requests import RequestRow
from planning.tables.vehicles import VehicleRow
from planning.travel.source import TravelSource

DAY = date(2027, 1, 14)
# 100 km apart, and one hour at the speed below.
A = LocationRow(code="A", latitude=0, longitude=0, time_zone="UTC")
B = LocationRow(code="B", latitude=0.8993203, longitude=0, time_zone="UTC")


def at(hour, second=0):
    return datetime.combine(DAY, time(hour, 0, second), UTC)


def workload(requests, **vehicle):
    shift = shift_on(
        DAY, VehicleRow(**{"name": "Van", "start": "A", "end": "A"} | vehicle), Places([A])
    )
    rows = [
        RequestRow(reference=str(i), origin="A", destination="B", **r)
        for i, r in enumerate(requests)
    ]
    return Workload((A, B), (shift,), tuple(rows), TravelSource(1, 100))


def plan(requests, **vehicle):
    return plan_routes(workload(requests, **vehicle), StoppingRule(iterations=200))


def test_cost_is_fixed_plus_distance_plus_time_without_the_wait_at_the_depot():
    rates = {"fixed_cost": Decimal(50), "cost_per_km": Decimal("0.5"), "cost_per_hour": Decimal(30)}
    result = plan([{"ready": at(9), "pickup_minutes": Decimal(30)}], **rates)
    assert (result.cost, result.routes[0].departure) == (50 + 100 + 75, at(9))


def test_with_no_end_the_route_is_open_and_with_no_costs_a_km_costs_one():
    assert plan([{}], end=None).cost == 100


def test_a_tenth_and_two_tenths_fit_three_tenths():
    loads = [{"volume_m3": Decimal("0.1")}, {"volume_m3": Decimal("0.2")}]
    result = plan(loads, capacity_m3=Decimal("0.3"))
    assert (result.km, result.fill) == (200, 1)


@pytest.mark.parametrize(
    ("capacity", "load", "is_served"),
    [(None, 9, True), (0, 9, False), (0, 0, True), (0, None, True)],
)
def test_a_blank_capacity_is_no_limit_and_zero_is_none(capacity, load, is_served):
    assert bool(plan([{"volume_m3": load}], capacity_m3=capacity).routes) == is_served


@pytest.mark.parametrize(
    ("request_", "reason"),
    [
        ({"skills": ("crane",)}, "No available vehicle offers crane"),
        (
            {"pallets": Decimal("5.5")},
            "5.5 pallets is more than the largest vehicle carries (5 pallets)",
        ),
        (
            {"pickup_until": at(5)},
            "No vehicle reaches A before 06:00, and it must be picked up by 05:00 UTC",
        ),
        ({"ready": at(11)}, "Even on its own it would end 60 min after the vehicle's shift"),
    ],
)
def test_a_request_that_never_fits_gets_its_true_reason(request_, reason):
    result = plan(
        [request_, {}], capacity_pallets=Decimal(5), shift_start=time(6), shift_end=time(12)
    )
    assert ([entry.reason for entry in result.unserved], result.references) == ([reason], ["1"])


def test_losing_to_other_work_is_not_the_same_as_never_fitting():
    both = [{"weight_kg": Decimal(3), "ready": at(8), "due": at(9)}] * 2
    assert "busy with other orders" in plan(both, capacity_kg=Decimal(5)).unserved[0].reason


def test_a_plan_one_second_late_never_becomes_a_result():
    model = Model(workload([{"ready": at(8, second=1), "due": at(9)}]))
    with pytest.raises(BrokenPlan):
        describe(model, Plan((Route(0, visits_of(model.problem, 0)),)))


def test_a_night_shift_ends_the_next_morning():
    [shift] = workload([], shift_start=time(22), shift_end=time(6)).shifts
    assert (shift.start, shift.end) == (at(22), datetime(2027, 1, 15, 6, tzinfo=UTC))
