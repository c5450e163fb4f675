"""Plans of several days, drivers' hours and night shifts."""

import random
from datetime import timedelta

import pytest
import time_machine
from django.urls import reverse

from planning.carriers.errors import Refused
from planning.dispatch import watching
from planning.fleet import days
from planning.fleet.driving_hours import Stint, breaches
from planning.fleet.models import DrivenStint
from planning.network.models import Request
from planning.routes.by_hand import services as by_hand
from planning.runs.models import Run
from planning.runs.services import accept, withdraw
from tests.dispatch import support as board
from tests.routes.support import DAY_TRUCK, MONDAY, TRUCK, VAN, fleet, on, order, planned
from tests.routes.tachograph import inspect
from tests.support import work


def test_a_week_of_local_work_is_a_route_a_day_that_comes_home(firm):
    fleet(VAN)
    for day in range(3):
        order(f"R{day}", 5, on(0), on(2, 18))
    plan = planned(firm, 0, 2).typed_result

    assert [route.departure.date() for route in plan.routes] == [on(d).date() for d in range(3)]
    assert all(route.arrival <= on(day, 18) for day, route in enumerate(plan.routes))
    assert (plan.vehicles, len({route.title for route in plan.routes})) == (1, 3)


def test_the_api_plans_several_days_with_an_even_spread(firm):
    fleet(VAN + ",2", more=",count")
    for number in range(4):
        order(f"R{number}", 1, on(1), on(1, 18), weight_kg=1, delivery_minutes=120)
    wish = {"day": MONDAY, "until": on(1).date(), "spread": "all", "iterations": 600}
    too_long = firm.api().post("/api/v1/runs/routes/", wish | {"until": on(14).date()}, "json")
    assert too_long.status_code == 400 and "14" in too_long.text

    assert firm.api().post("/api/v1/runs/routes/", wish, "json").status_code == 202
    work()
    routes = Run.objects.get().typed_result.routes
    assert [(r.departure.date(), len(r.references)) for r in routes] == [(on(1).date(), 2)] * 2


def test_a_load_stays_aboard_over_night_and_the_other_days_stay_free_for_local_work(firm):
    fleet(VAN)
    order("far", 10, on(0), on(1, 18))
    order("near", 2, on(2), on(2, 18))
    far, near = planned(firm, 0, 2).typed_result.routes

    assert [(p.kind, p.start, p.end) for p in far.pauses] == [("night", on(0, 18), on(1, 6))]
    assert far.cost == pytest.approx(2 * 50 + 20 * 65, abs=1)
    assert near.departure == on(2, 6)


def test_a_vehicle_that_is_home_at_night_takes_no_such_load(firm):
    fleet(VAN + ",yes", more=",home_at_night")
    order("far", 10, on(0), on(1, 18))
    assert "after the vehicle's shift" in planned(firm, 0, 2).typed_result.unserved[0].reason


def test_one_long_haul_does_not_keep_the_only_vehicle_from_more_work(firm):
    fleet(VAN)
    order("far", 16, on(0), on(2, 18))
    for day in range(3):
        order(f"R{day}", 5, on(day), on(day, 18))
    [entry] = planned(firm, 0, 2).typed_result.unserved
    assert (entry.reference, "busy" in entry.reason) == ("far", True)


def test_a_long_haul_keeps_every_limit_and_shows_its_rests(firm):
    fleet(TRUCK)
    order("far", 40, on(0))
    run = planned(firm, 0, 13)
    [route] = run.typed_result.routes

    assert inspect([route]) == pytest.approx(80, abs=0.1)
    assert {pause.kind for pause in route.pauses} == {"rest", "daily rest", "weekly rest"}
    sheet = firm.browser().get(reverse("routes:sheets", args=[run.pk])).text
    assert "Daily rest until" in sheet
    assert "Weekly rest until" in sheet


def test_a_haul_beyond_the_fortnights_limit_has_its_reason(firm):
    fleet(TRUCK)
    order("far", 46, on(0))
    assert "driver's hours" in planned(firm, 0, 13).typed_result.unserved[0].reason


@pytest.mark.parametrize("truck", [DAY_TRUCK, "Truck,P0,P0,04:00,22:00,1000,50,1,eu", TRUCK])
@pytest.mark.parametrize("seed", range(2))
def test_any_fortnight_keeps_the_hours_over_all_routes_and_plans(firm, truck, seed):
    fleet(truck)
    chance, routes = random.Random(seed), []
    for first, last in ((3, 4), (0, 13), (0, 13)):
        for number in range(8):
            day, hours = chance.randint(first, last), chance.choice([2, 4, 4, 4, 9])
            order(f"R{len(routes)}-{number}", hours, on(day), on(day + chance.randint(0, 2), 23))
        run = planned(firm, first, last)
        if run.has_result and run.typed_result.routes:
            accept(run, firm.user)
            routes += run.typed_result.routes
    assert inspect(routes) > 40


def test_hours_of_an_accepted_plan_count_until_it_is_withdrawn(firm):
    fleet("Truck,P0,P0,06:00,23:00,1000,50,1,eu")
    order("first", 3, on(0), on(0, 10))
    accept(first := planned(firm), firm.user)
    order("second", 2, on(0), on(0, 20))

    assert "driver's hours" in planned(firm).typed_result.unserved[0].reason
    withdraw(first, firm.user)
    assert not DrivenStint.objects.exists()


def test_two_plans_that_are_lawful_alone_are_not_both_accepted(firm):
    fleet("Truck,P0,P0,02:00,23:00,1000,50,1,eu")
    order("late", 2, on(0, 18), on(0, 23))
    order("early", 3, on(1, 2), on(1, 12))
    late, early = planned(firm, 0), planned(firm, 1)
    accept(late, firm.user)

    with pytest.raises(Refused, match="Truck #1 would not keep the daily"):
        accept(early, firm.user)


def test_a_wait_that_serves_as_the_rest_is_shown_as_one(firm):
    fleet(VAN + ",yes", more=",rests")
    order("R", 4, on(0), pickup_until=on(0, 6).isoformat(), deliver_from=on(0, 12).isoformat())
    [route] = planned(firm).typed_result.routes
    assert [(pause.kind, pause.start.hour) for pause in route.pauses] == [("rest", 10)]


@pytest.mark.parametrize("day", [0, 1])
def test_a_night_shift_serves_a_stop_after_midnight_in_the_plan_of_either_day(firm, day):
    fleet("Van,P0,P0,22:00,06:00,1000,50,1,")
    order("early", 3, due=on(1, 2), deliver_from=on(1, 2).isoformat())
    [route] = planned(firm, day).typed_result.routes
    assert (route.departure.hour, route.stops[1].start) == (23, on(1, 2))


def test_the_night_shift_leaves_the_next_days_work_alone(firm):
    fleet("Van,P0,P0,22:00,06:00,1000,50,1,")
    order("by day", 3, on(1, 5), on(1, 17))
    assert not days.open_requests(on(0).date()).exists()


def test_a_request_moves_by_hand_to_another_day_and_a_route_can_be_locked(firm):
    fleet(VAN)
    order("far", 10, on(0), on(1, 18))
    order("near", 2, on(2), on(3, 18))
    run = planned(firm, 0, 3)
    far, near = run.typed_result.routes
    [other] = set(by_hand.draft_without(run, "near").routes) - {far.title, near.title}

    moved = by_hand.make_move(run, by_hand.Move("near", other, pin=True), firm.user)
    again = by_hand.replan(moved, firm.user, [far.title, other])
    work()

    for plan in (moved.typed_result, Run.objects.get(pk=again.pk).typed_result):
        assert ([route.title for route in plan.routes], plan.faults) == ([far.title, other], [])
    assert Request.objects.get(reference="near").pinned_to == "Van #1"


def test_the_board_leaves_a_route_alone_until_its_last_night_and_counts_its_own_hours(firm):
    fleet(DAY_TRUCK, "Spare,P0,P0,06:00,19:00,1000,99,1,eu")
    order("far", 12, on(0), on(1, 18))
    accept(planned(firm, 0, 2), firm.user)
    with time_machine.travel(on(0, 5), tick=False):
        watching.configure(firm.user, is_live=True)
        order("near", 4, on(0), on(0, 18))
        board.settle()
        assert board.tours() == {"Spare #1": "NEAR near", "Truck #1": "FAR far"}
        order("more", 1, on(0), on(0, 18))
        board.settle()

    assert board.status("more") == "open"
    hours = DrivenStint.objects.get(vehicle__name="Spare").driving / timedelta(hours=1)
    assert hours == pytest.approx(8, abs=0.01)


@pytest.mark.parametrize(("last", "fault"), [(-1, "is before the first"), (14, "up to 14 days")])
def test_a_span_that_cannot_be_planned_is_refused_on_the_page_and_in_the_api(firm, last, fault):
    fleet(VAN)
    order("R", 1, on(0))
    asked = {"day": MONDAY, "until": on(last).date(), "objective": "cost", "seconds": 1, "seed": 0}

    assert fault in firm.browser().post(reverse("routes:start"), asked).text
    reply = firm.api().post("/api/v1/runs/routes/", asked)
    assert (reply.status_code, fault in reply.text) == (400, True)


def test_a_vehicle_stays_out_with_work_for_which_the_first_day_is_too_short(firm):
    fleet(VAN)
    for name in "ab":
        order(name, 2, on(0), weight_kg=1, pickup_until=on(0, 7).isoformat(), delivery_minutes=400)
    plan = planned(firm, 0, 1).typed_result
    assert (sorted(plan.references), len(plan.routes[0].stints)) == (["a", "b"], 2)


def test_the_board_carries_a_route_through_its_night_and_then_gives_the_driver_what_is_left(firm):
    fleet(DAY_TRUCK)
    order("far", 6, on(0), on(1, 18))
    accept(planned(firm, 0, 1), firm.user)
    with time_machine.travel(on(0, 6), tick=False) as clock:
        watching.configure(firm.user, is_live=True)
        board.done("far")
        clock.move_to(on(0, 13))
        board.done("far", "delivery")
        order("back", 0, on(0), on(2, 18), origin="P6")
        board.settle()
        assert board.status("back") == "open"  # It is on its way home, and sleeps on it.

        clock.move_to(on(1, 10))
        order("too long", 4, on(1), on(1, 19))
        order("short", 1, on(1), on(1, 19))
        board.settle()

    assert board.tours() == {"Truck #1": "SHORT short"}
    stints = DrivenStint.objects.values_list("start", "end", "driving")
    assert not breaches(map(Stint._make, stints), firm.carrier.zone)
    assert sum(driving / timedelta(hours=1) for *_, driving in stints) == pytest.approx(14, abs=0.1)


def test_the_board_keeps_a_timed_load_on_its_way_and_a_group_on_its_vehicle(firm):
    fleet(VAN + ",2", more=",count")
    with time_machine.travel(on(0, 6), tick=False):
        watching.configure(firm.user, is_live=True)
        order("hot", 3, on(0), weight_kg=1, max_minutes_aboard=181, same_vehicle="g")
        board.settle()
        board.done("hot")
        order("mate", 2, on(0), weight_kg=1, origin="P1", pickup_minutes=30, same_vehicle="g")
        board.settle()
        assert board.tours() == {"Van #1": "hot MATE mate"}


def test_work_that_the_board_adds_after_a_night_counts_with_that_days_driving(firm):
    fleet(DAY_TRUCK)
    order("far", 0, on(0), on(1, 18), origin="P7")
    accept(planned(firm, 0, 1), firm.user)
    with time_machine.travel(on(0, 13), tick=False) as clock:
        watching.configure(firm.user, is_live=True)
        board.done("far")
        clock.move_to(on(1, 12))
        board.done("far", "delivery")
        for hours in (1, 2):
            order(f"R{hours}", hours, on(1), on(1, 19))
            board.settle()

    assert (board.status("R1"), board.status("R2")) == ("planned", "open")
    today = DrivenStint.objects.filter(start__gte=on(1))
    assert sum(stint.driving / timedelta(hours=1) for stint in today) == pytest.approx(7, abs=0.1)
