"""The places are 65 km apart, in the order D, A, B, C, and a van costs 1 a km."""

from decimal import Decimal

import pytest

from planning.accounts.models import Charge, Haul
from planning.dispatch import upkeep
from planning.network.models import Request, Subcontractor, Vehicle
from planning.runs.services import accept, withdraw
from tests.accounts.support import account, amounts, charges, costs, get
from tests.dispatch.support import add, add_for_tomorrow, at, done, send, settle, stock
from tests.lifecycle import ledger
from tests.lifecycle.support import named, post
from tests.support import NEXT_DAY, load, planned


def posted():
    ledger.equals_the_accepted_plans()
    return sum(charge.amount for charge in Charge.standing())


def test_a_route_is_shared_by_distance_times_load_and_voided_on_withdrawal(haulier):
    total = haulier.plan.typed_result.cost
    x, y = costs("x", "y")
    assert x + y == total and abs(x - 2 * y) <= Decimal("0.02")
    withdraw(haulier.plan, haulier.user)
    assert costs("x", "y") == [None, None] and not Haul.objects.exists()
    shown = get(haulier, f"requests/{named('x').pk}/account")
    assert (shown["charges"], [c["amount"] for c in shown["voided"]]) == ([], [str(x)])


def test_amendments_post_the_routes_as_they_then_stand(haulier):
    before = posted()
    add_for_tomorrow("z", "D", "A")
    send(haulier, kind="place", references=["z"], vehicle="Van #1")
    assert abs(posted() - before) <= Decimal("0.01") and account("z").cost > 0
    moved = send(haulier, kind="place", references=["z"], vehicle="Van #2")
    assert abs(posted() - before - Decimal(moved["added_cost"])) <= Decimal("0.02")
    post(haulier, f"amendments/{moved['id']}/undo")
    assert abs(posted() - before) <= Decimal("0.01") and Haul.objects.count() == 1


def test_those_who_are_left_bear_a_route_that_has_lost_an_order(haulier):
    post(haulier, f"requests/{named('x').pk}/status", status="cancelled")
    assert costs("x", "y") == [None, haulier.plan.typed_result.cost]
    post(haulier, f"requests/{named('y').pk}/status", status="cancelled")
    assert posted() == 0


def test_costs_outlast_the_shift_and_the_run(haulier, clock):
    before = costs("x", "y")
    clock(24 + 14)
    for reference, action in (
        ("x", "pickup"),
        ("y", "pickup"),
        ("x", "delivery"),
        ("y", "delivery"),
    ):
        done(reference, action)
    clock(48 + 7)
    upkeep.catch_up(at(48 + 7))
    haulier.plan.delete()
    assert costs("x", "y") == before and not upkeep.Call.objects.exists()


def test_the_fleet_report_has_empty_km_fill_and_actual_hours(haulier, clock):
    [route] = haulier.plan.typed_result.routes
    assert get(haulier, "reports/fleet")["total"]["actual_hours"] is None
    for stop in route.stops:
        clock(0, (stop.departure - at(0)).total_seconds() / 60 + 30 * (stop.action == "delivery"))
        done(stop.reference, stop.action)
    report = get(haulier, "reports/fleet")
    [van] = report["vehicles"]
    assert (van["empty_km"] / van["km"], van["fill"]) == pytest.approx((4 / 6, 0.2), abs=1e-3)
    assert van["actual_hours"] - van["planned_hours"] == pytest.approx(0.5)
    assert report["by_means"] == [
        {"means": "own_fleet", "jobs": 2, "unknown": 0, "cost": str(route.cost)}
    ]


def test_a_vehicle_that_states_no_cost_leaves_it_unknown_and_emits_by_default(clock, owner):
    with owner.scope:
        stock("name,start,end,capacity_kg\nVan,D,D,1000")
        add_for_tomorrow("x", "A", "C", revenue=500)
        accept(run := planned(owner, NEXT_DAY), owner.user)
        x, km = account("x"), run.typed_result.km
        assert (x.charged, x.cost, x.margin, x.has_default) == (500, None, None, True)
        assert float(x.co2e_kg) == pytest.approx(km * 0.31689, abs=1e-3)
        assert "Unknown" in owner.browser().get(named("x").get_absolute_url()).text
        load(Vehicle, "name,start,fuel,fuel_per_100km\nVan,D,HVO,10")
        assert float(account("x").co2e_kg) == pytest.approx(km * 0.059997, abs=1e-3)
        assert not account("x").has_default
        [row] = get(owner, "reports/margins")["results"]
        assert (row["unknown"], row["margin"]) == (1, None)


def test_a_subcontractor_is_paid_for_a_failed_delivery_and_not_for_a_cancelled_order(
    courier, clock
):
    load(Subcontractor, "name,base_price\nExample Express,30")
    add("x", "B", "C")
    add("y", "B", "C")
    settle()
    assert costs("x", "y") == [30, 30]
    post(courier, f"requests/{named('y').pk}/status", status="cancelled")
    clock(12)
    post(
        courier,
        f"requests/{named('x').pk}/fail",
        action="delivery",
        reason="refused",
        confirmed=True,
    )
    post(courier, f"requests/{named('x').pk}/retry", day=NEXT_DAY, place="B")
    assert costs("x", "y") == [None, None]
    accept(planned(courier, NEXT_DAY), courier.user)
    assert [cost for kind, cost in charges("x")][:1] == [30] and account("x").cost > 30
    assert Request.objects.get(reference="y").status == "cancelled" and charges("y") == []


def test_a_failed_pickup_keeps_its_cost_when_the_order_is_cancelled(haulier, clock):
    clock(24 + 9)
    post(
        haulier,
        f"requests/{named('x').pk}/fail",
        action="pickup",
        reason="not_ready",
        confirmed=True,
    )
    post(haulier, f"requests/{named('x').pk}/status", status="cancelled")
    assert account("x").margin == -account("x").cost < 0
    assert sum(costs("x", "y")) == posted()
    assert amounts("0") == [account("x").charged]
