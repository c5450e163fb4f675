"""Rules for the ride, speeds, profiles, tariffs and an even spread, as a carrier states them."""

from datetime import timedelta

import pytest
from django.urls import reverse

from planning.carriers.errors import Refused
from planning.dispatch.models import Order
from planning.network.models import Distance, Request, Subcontractor, Vehicle
from planning.orders.assignment import HAS_NO_RIDING_RULE, waiting_for
from planning.routes.by_hand import services as by_hand
from planning.routes.stop_lists import stop_lists
from planning.runs.services import accept, withdraw
from planning.tables.errors import TableError
from tests.routes.support import VAN, fleet, on, order, planned
from tests.support import load

pytestmark = pytest.mark.usefixtures("firm")


@pytest.fixture
def plan(owner):
    return lambda **options: planned(owner, **options).typed_result


def test_a_time_aboard_is_kept_or_named(plan):
    fleet(VAN)
    order("hot", 2, weight_kg=1, max_minutes_aboard=121)
    order("on the way", 1, weight_kg=1, delivery_minutes=30)
    order("too far", 3, weight_kg=1, max_minutes_aboard=150)
    result = plan()

    stops = [stop for stop in result.routes[0].stops if stop.reference == "hot"]
    assert stops[1].start - stops[0].departure <= timedelta(minutes=121)
    assert [entry.reason for entry in result.unserved] == [
        "Even on its own it would be 180 min aboard, where 150 are allowed"
    ]


def test_goods_that_may_not_ride_together_do_not_and_a_hand_that_joins_them_is_told(owner):
    fleet(VAN + ",2", more=",count")
    order("bread", 5, weight_kg=1, goods_class="Food.")
    order("bleach", 5, weight_kg=1, not_with="food")
    run = planned(owner)
    holder = next(r.name for r in run.typed_result.routes if r.references == ["bread"])

    _, joined = by_hand.try_move(run, by_hand.Move("bleach", holder, 0, 1))
    assert joined.faults == [f"{holder}: bread may not ride with bleach."]


def test_rules_that_contradict_each_other_leave_one_request_out_with_the_reason(plan):
    fleet(VAN + ",2", more=",count")
    for reference in ("a", "b"):
        order(reference, 5, same_vehicle="Pair")
    result = plan()

    assert len(result.references) == 1
    assert f"must share a vehicle with {result.references[0]}" in result.unserved[0].reason


def test_a_request_follows_its_group_onto_the_vehicle_of_an_accepted_plan(owner):
    fleet(VAN, "Dear,P0,P0,06:00,18:00,1000,900,1,")
    order("a", 1, same_vehicle="pair", pinned_to="Dear")
    accept(planned(owner), owner.user)
    order("b", 1, same_vehicle="PAIR")
    assert [route.name for route in planned(owner).typed_result.routes] == ["Dear #1"]


def test_such_requests_are_for_routes_alone():
    order("plain", 1, goods_class="food")
    order("ruled", 1, not_with="food")

    assert [str(request) for request in waiting_for("express")] == ["plain"]
    assert [str(request) for request in Request.objects.filter(HAS_NO_RIDING_RULE)] == ["plain"]
    with pytest.raises(TableError, match="Only the planner"):
        order("wrong", 1, max_minutes_aboard=5, planner="express")


def test_a_pin_comes_before_any_sum_of_small_jobs(plan):
    fleet(VAN)
    window = {"pickup_until": on(0, 6).isoformat()}
    order("keep", 2, priority=100, pinned_to="Van", **window)
    for number in range(11):
        order(f"S{number}", 1, weight_kg=90, priority=10, **window)
    assert plan().references == ["keep"]


def test_a_visit_unloads_first_and_counts_as_one_stop(plan):
    fleet(VAN + ",3", more=",max_stops")
    for number in range(3):
        order(f"out{number}", 1, weight_kg=1)
        order(f"back{number}", 0, weight_kg=1, origin="P1")
    [route] = plan().routes

    assert [stop.action for stop in route.stops[3:9]] == ["delivery"] * 3 + ["pickup"] * 3
    assert route.visits == 3


@pytest.mark.parametrize(
    ("speeds", "minutes"), [("6:00-7:00 50%", 150), ("Sun 06:00-09:00 50%", 120), ("24/7 200%", 60)]
)
def test_speeds_by_the_hour(plan, speeds, minutes):
    fleet(f"{VAN},{speeds}", more=",hourly_speeds")
    order("R", 1, pickup_until=on(0, 6).isoformat())
    assert plan().routes[0].duration / timedelta(minutes=1) == pytest.approx(minutes, abs=0.1)


@pytest.mark.parametrize("speeds", ["slow", "07:00-09:00", "07:00-09:00 5%", "07:00-25:00 50%"])
def test_speeds_that_are_unclear_are_refused(speeds):
    with pytest.raises(TableError):
        fleet(f"{VAN},{speeds}", more=",hourly_speeds")
    assert not Vehicle.objects.exists()


def test_a_profile_has_its_own_distances_before_those_for_all(plan):
    fleet(VAN + ",Heavy", more=",profile")
    load(Distance, "origin,destination,km,minutes,profile\nP0,P1,10,10,\nP0,P1,30,45,heavy")
    load(Distance, "origin,destination,km,minutes\nP1,P2,7,7")
    order("a", 1, weight_kg=1)
    order("b", 1, weight_kg=1, origin="P2")
    assert plan().km == 2 * (30 + 7)


def test_a_tariff_counts_and_accepting_orders_from_the_subcontractor(owner):
    fleet(VAN)
    load(Subcontractor, "name,base_price\nExample Couriers,38")
    order("cheap", 2)
    run = planned(owner)
    assert [(e.price, e.subcontractor) for e in run.typed_result.subcontracted] == [
        (38, "Example Couriers")
    ]

    accept(run, owner.user)
    assert (str(Order.objects.get().subcontractor), Order.objects.get().price) == (
        "Example Couriers",
        38,
    )
    withdraw(run, owner.user)
    assert Order.objects.get().is_cancelled
    load(Subcontractor, "name,base_price\nExample Couriers,39")
    with pytest.raises(Refused, match="Example Couriers"):
        accept(run, owner.user)


def test_a_partners_request_goes_to_no_subcontractor(plan):
    fleet(VAN)
    load(Subcontractor, "name,base_price\nExample Couriers,38")
    order("theirs", 2)
    Request.objects.update(owner_name="A partner")
    assert plan().references == ["theirs"]


def test_an_even_spread_shows_its_price(owner):
    fleet(VAN + ",2", more=",count")
    for number in range(4):
        order(f"R{number}", 1, weight_kg=1, delivery_minutes=120)
    cheapest, even = planned(owner), planned(owner, spread="all")

    assert [len(route.references) for route in cheapest.typed_result.routes] == [4]
    assert [len(route.references) for route in even.typed_result.routes] == [2, 2]
    price = even.typed_result.evenness.added_cost
    assert price == even.typed_result.cost - cheapest.typed_result.cost
    page = owner.browser().get(reverse("dashboards:plan", args=[even.pk])).text
    assert f"The even spread costs <strong>{price}" in page


def test_a_sheet_has_a_line_a_visit_and_loads_in_reverse_order_of_delivery(owner):
    fleet(VAN)
    for name, hours, due in (("first", 1, 7.5), ("also", 1, 7.6), ("last", 2, 18)):
        order(name, hours, due=on(0, due), weight_kg=1)
    run = planned(owner)
    [stop_list] = stop_lists(run.typed_input.workload, run.typed_result)
    depot, near, far = stop_list.visits

    unloaded = [line.stop.reference for line in near.unloading + far.unloading]
    assert [line.stop.reference for line in depot.loading] == unloaded[::-1]
    sheet = owner.browser().get(reverse("routes:sheets", args=[run.pk])).text
    assert (sheet.count("Unload</p>"), sheet.count("Load, in this sequence")) == (2, 1)
