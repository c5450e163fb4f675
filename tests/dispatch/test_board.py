from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from planning.carriers.errors import Refused
from planning.dispatch import stop_reports, tasks, watching
from planning.dispatch.models import Board, Order, Tour
from planning.fleet.availability import free_shifts
from planning.network.editing import places_of
from planning.network.models import Location, Request, Subcontractor, Vehicle
from planning.orders import commitments
from planning.runs.models import Run
from planning.runs.services import accept, withdraw
from tests.dispatch.support import add, at, day, done, proposal, settle, status, tours
from tests.support import DAY, load, planned, work

TARIFFS = "name,base_price,price_per_km,capacity_kg\n=Cheap,10,0.1,50\nDear,20,0.2,"


def test_the_board_starts_from_the_accepted_plan(courier):
    add("x", "A", "B")
    accept(planned(courier), courier.user)

    assert proposal() is None
    assert tours() == {"Van #1": "X x"}
    assert [stop.start.hour for stop in day().units[0].stops] == [8, 9]


def test_a_withdrawn_plan_leaves_the_board_and_its_requests_are_proposed_anew(courier):
    add("x", "A", "B", ready=12)
    accept(run := planned(courier), courier.user)
    proposal()
    withdraw(run, courier.user)

    assert [change.before for change in proposal().typed_result.changes] == [""]
    assert tours() == {}


def test_a_new_request_changes_nothing_until_its_proposal_is_accepted(courier):
    add("x", "A", "B")
    run = proposal()
    assert (status("x"), tours()) == ("open", {})
    assert run.typed_result.added_cost == pytest.approx(Decimal(260), abs=Decimal("0.1"))

    accept(run, courier.user)
    assert (status("x"), tours()) == ("planned", {"Van #1": "X x"})
    assert proposal() is None
    assert Run.objects.count() == 1


def test_a_burst_of_requests_brings_one_replanning(courier, clock):
    for reference in "xyz":
        add(reference, "A", "B")
        tasks.watch_boards()
    assert not Run.objects.exists()

    clock(7, 0.05)
    tasks.watch_boards()
    tasks.watch_boards()
    work()
    assert len(Run.objects.get().typed_result.changes) == 3


def test_automatic_acceptance(courier):
    watching.configure(courier.user, accepts=True)
    add("x", "A", "B")

    assert proposal() is None
    assert status("x") == "planned"


def test_a_load_stays_on_its_vehicle_and_still_counts(courier, clock):
    add("x", "A", "C", weight_kg=800, due=12)
    settle()
    clock(9)
    done("x")
    clock(10)
    add("y", "B", "C", weight_kg=800, due=12)
    settle()

    assert tours()["Van #1"].startswith("x")
    assert day().units[0].stops[0].departure == at(9)
    assert status("y") == "planned"


def test_a_vehicle_keeps_the_stop_that_it_has_set_out_for(courier, clock):
    add("x", "C", "D")
    settle()
    clock(7, 30)
    add("y", "A", "B")
    settle()

    assert tours()["Van #1"].startswith("X")


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda clock: add("z", "A", "C"),
        lambda clock: done("x"),
        lambda clock: stop_reports.record_trouble("Van #2", "broke_down"),
        lambda clock: commitments.record_status(Request.objects.get(reference="y"), "cancelled"),
        lambda clock: clock(7, 16),
    ],
)
def test_a_proposal_that_events_have_overtaken_is_refused_and_replaced(courier, clock, meanwhile):
    add("x", "A", "B")
    settle()
    add("y", "B", "C")
    add("w", "B", "C")
    old = proposal()
    meanwhile(clock)

    with pytest.raises(Refused, match="overtaken"):
        accept(old, courier.user)
    assert status("w") == "open"
    assert settle() != old
    assert not Run.objects.filter(pk=old.pk).exists()
    assert status("w") == "planned"


def test_a_breakdown_moves_the_work_that_is_not_aboard(courier, clock):
    add("x", "A", "C")
    add("y", "B", "C")
    settle()
    clock(8)
    done("x")
    stop_reports.record_trouble("Van #1", "broke_down")
    settle()
    assert tours() == {"Van #1": "x", "Van #2": "Y y"}

    with pytest.raises(Refused, match="repair"):
        done("x", "delivery")
    stop_reports.record_trouble("Van #1", "repaired")
    done("x", "delivery")
    assert status("x") == "delivered"


def test_work_that_no_vehicle_is_left_for_waits_again(courier):
    add("x", "A", "B")
    settle()
    for name in ("Van #1", "Van #2"):
        stop_reports.record_trouble(name, "broke_down")
    settle()

    assert (status("x"), tours()) == ("open", {})
    assert b"No vehicle is available" in courier.browser().get("/dispatch/").content


def test_a_delay_moves_the_forecast_and_hands_urgent_work_to_another_vehicle(courier):
    watching.configure(courier.user, late_cost=1000)
    add("x", "A", "B")
    add("y", "A", "B", due=10)
    settle()
    first = tours()["Van #1"].split()[0].lower()
    stop_reports.record_trouble("Van #1", "delayed", minutes=180)
    assert day().units[0].stops[0].arrival.hour == 11
    settle()

    assert ("Van #2" in tours()) == (first == "x")


def test_a_load_is_delivered_even_past_the_end_of_the_shift(courier, clock):
    add("x", "A", "C", due=23)
    settle()
    clock(21, 30)
    done("x")
    add("y", "B", "A", due=23)
    settle()

    assert (tours(), status("y")) == ({"Van #1": "x"}, "open")


def test_the_cheapest_subcontractor_that_can_gets_the_order_for_good(courier):
    load(Subcontractor, TARIFFS)
    add("light", "B", "C", weight_kg=50, revenue=777, customer="Secret Ltd")
    add("heavy", "B", "C", weight_kg=51)
    settle()
    orders = {str(o): (o.subcontractor.name, o.price) for o in Order.objects.all()}
    assert orders == {"light": ("=Cheap", Decimal("16.50")), "heavy": ("Dear", Decimal("33.00"))}

    add("x", "B", "C", skills="chilled")
    settle()
    assert status("light") == status("heavy") == "subcontracted"
    url = reverse("dispatch:export_orders", args=[Subcontractor.objects.first().pk, "csv"])
    text = courier.browser().get(url).content.decode()
    assert [word in text for word in ("light", "heavy", "777", "Secret")] == [True, *[False] * 3]


def test_other_planners_get_a_vehicle_only_after_the_board_is_done_with_it(courier):
    add("x", "A", "B")
    settle()

    starts = {shift.numbers: shift.start for shift in free_shifts(DAY, places_of())}
    assert starts[(2,)] == at(7)
    assert abs(starts[(1,)] - at(11)) < timedelta(minutes=1)


def test_finished_tours_are_cleared_the_next_day_and_unfinished_ones_stay(courier, clock):
    add("x", "A", "B", weight_kg=900, due=9.1)
    add("y", "A", "B", weight_kg=900, due=9.1)
    watching.configure(courier.user, late_cost=10_000)
    settle()
    done("x"), done("x", "delivery"), done("y")
    clock(24 + 7)
    settle()

    assert (Tour.objects.count(), list(tours().values())) == (1, ["y"])


def test_a_board_that_is_off_plans_nothing(courier):
    add("x", "A", "B")
    run = proposal()
    watching.configure(courier.user, is_live=False)

    with pytest.raises(Refused, match="switched off"):
        accept(run, courier.user)
    add("y", "A", "B")
    watching.look()
    assert Board.current().run == run


def test_the_page_is_drawn_again_only_when_it_has_changed(courier):
    browser, htmx = courier.browser(), {"HX-Request": "true"}
    url = f"/dispatch/?seen={browser.get('/dispatch/').context['version']}"
    assert browser.get(url, headers=htmx).status_code == 204

    add("<b>x</b>", "A", "B")
    settle()
    page = browser.get(url, headers=htmx).content.decode()
    assert r"\u003Cb\u003Ex" in page
    assert "<b>x" not in page


def test_a_vehicle_that_is_out_has_only_the_rest_of_its_limits(courier, clock):
    load(Vehicle, "name,count,start,max_stops,rests,rest_after_minutes\nVan,1,D,4,yes,150")
    add("x", "A", "B")
    settle()
    clock(8)
    done("x")
    add("y", "C", "A")
    add("z", "C", "B", priority=9)
    settle()

    assert tours() == {"Van #1": "x Z z"}
    assert day().units[0].to_do[1].start.strftime("%H:%M") == "10:45"


def test_a_late_stop_still_waits_for_its_place_to_open(courier):
    load(Location, "code,opening_hours\nB,06:00-08:00 13:00-15:00")
    add("x", "A", "B", due=9)
    settle()

    assert day().units[0].to_do[1].start == at(13)


def test_the_settings_form_saves_a_target_and_refuses_an_impossible_one(courier):
    browser, address = courier.browser(), reverse("dispatch:settings")
    shown = browser.get(address).context["form"].initial

    refused = browser.post(address, shown | {"target_percent": 101})
    browser.post(address, shown | {"target_percent": 77})

    assert list(refused.context["form"].errors) == ["target_percent"]
    assert Board.objects.get().target_percent == 77


def test_a_vehicle_in_the_middle_of_a_visit_does_not_start_it_again(courier, clock):
    Location.objects.filter(code="D").update(handling_minutes=30)
    add("x", "D", "A"), add("y", "D", "A")
    settle()
    clock(7, 10)
    add("z", "D", "A")
    settle()
    [unit] = (unit for unit in day().units if unit.to_do)
    assert sum(stop.call.service.seconds for stop in unit.to_do) == 30 * 60


def test_a_subcontractors_list_has_the_doors_and_none_of_our_own_fields(courier):
    load(Subcontractor, "name,base_price\nCheap,1")
    Location.objects.filter(code="C").update(street="Kai 7", contact="Goods in")
    add("x", "B", "C", phone="0123", un_number="1263", **{"extra:Margin": "Secret"})
    settle()
    url = reverse("dispatch:export_orders", args=[Subcontractor.objects.get().pk, "csv"])
    text = courier.browser().get(url).text
    assert "Kai 7,Goods in,0123" in text and "1263" in text and "Secret" not in text
