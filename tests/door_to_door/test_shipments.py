import pytest

from planning.carriers.errors import Refused
from planning.door_to_door.models import Shipment
from planning.door_to_door.planner import MAX_OPTIONS
from planning.door_to_door.preferences import set_preference
from planning.network import editing
from planning.network.models import Location, Request, Service, Trip
from planning.orders import commitments
from planning.runs.services import withdraw
from planning.tables.export import to_csv
from tests.door_to_door.support import (
    ask,
    at,
    book,
    figures,
    latest_run,
    record,
    shipment,
    stock_trucker,
)
from tests.support import load, work


@pytest.fixture
def trucker(owner):
    with owner.scope:
        stock_trucker()
        yield owner


def chosen(run):
    advice = run.typed_result.advice
    return advice.options[advice.chosen].move.name


def test_what_lateness_costs_decides_between_the_safe_and_the_cheap_option(trucker):
    run = ask(trucker)
    assert (figures(run), chosen(run)) == ({"T1": (280, 0.8), "T2": (160, 0)}, "T1")
    assert chosen(ask(trucker, late_cost=10)) == "T2"


def test_a_locations_own_preference_holds_there(trucker):
    set_preference(trucker.user, Location.objects.get(code="AIR"), alpha=0)
    assert figures(ask(trucker))["T1"] == (200, 0)


def test_an_uploaded_history_changes_the_chances(trucker):
    ask(trucker)
    trips = [
        ("N1", "AIR", "SHOP", at(9 - 24 * n), at(15 - 24 * n), at(15 - 24 * n + 5 * (n % 2)))
        for n in range(1, 60)
    ]
    load(
        Trip,
        to_csv(
            [("service", "origin", "destination", "departure", "arrival", "actual_arrival"), *trips]
        ),
    )
    assert figures(ask(trucker))["T1"][1] == pytest.approx(0.4, abs=0.1)


def test_a_shipment_from_booking_to_delivery(trucker):
    book(trucker, ask(trucker))
    assert Request.objects.get().status == "planned"
    record(trucker, "picked_up", 6)
    record(trucker, "departed", 6)
    arrived = record(trucker, "arrived", 8)
    assert (arrived.stage, arrived.promised, arrived.chance) == ("waiting", pytest.approx(0.8), 1)
    book(trucker, latest_run(trucker))
    for event, hour in (("departed", 9), ("arrived", 15), ("delivered", 15.5)):
        done = record(trucker, event, hour)
    assert (done.stage, done.request.status, done.request.delivered_at) == (
        "delivered",
        "delivered",
        at(15.5),
    )


def test_a_delay_drops_the_chance_and_shows_on_the_overview(trucker):
    book(trucker, ask(trucker))
    record(trucker, "departed", 6)
    assert record(trucker, "delayed", 11).chance == 0
    assert "X: its on-time chance fell from 80% to 0%" in trucker.browser().get("/").text
    with pytest.raises(Refused, match="forecast"):
        book(trucker, latest_run(trucker))


def test_a_cancelled_departure_is_no_longer_offered_nor_bookable(trucker):
    first = ask(trucker)
    book(trucker, first)
    record(trucker, "cancelled", 5)
    assert list(figures(latest_run(trucker))) == ["T2"]
    with pytest.raises(Refused, match="moved on"):
        book(trucker, first)


def test_freight_that_is_late_already_still_gets_options(trucker):
    load(Service, f"service,origin,destination,departure,arrival\nN3,AIR,SHOP,{at(30)},{at(36)}")
    book(trucker, ask(trucker))
    record(trucker, "departed", 6)
    assert record(trucker, "arrived", 13).chance == 0
    assert "N3" in figures(latest_run(trucker))
    assert (
        "can no longer be on time"
        in trucker.browser().get(latest_run(trucker).get_absolute_url()).text
    )


@pytest.mark.parametrize(("event", "hour"), [("departed", 7), ("delivered", 9), ("arrived", 5)])
def test_a_milestone_repeated_or_out_of_order_is_refused(trucker, event, hour):
    book(trucker, ask(trucker))
    record(trucker, "departed", 6)
    with pytest.raises(Refused):
        record(trucker, event, hour)
    assert shipment(trucker).stage == "moving"


def test_booking_is_refused_when_the_request_or_the_departure_has_changed(trucker):
    run = ask(trucker)
    editing.save(Service.objects.get(service="T1"), {"arrival": str(at(9))})
    with pytest.raises(Refused, match="T1 has changed"):
        book(trucker, run)
    editing.save(Request.objects.get(), {"weight_kg": "5"})
    with pytest.raises(Refused, match="changed or deleted"):
        book(trucker, run, "T2")


def test_a_request_is_booked_once_and_can_be_withdrawn_or_cancelled(trucker):
    run, rival = ask(trucker), ask(trucker)
    book(trucker, run)
    assert book(trucker, run, "T2").move.name == "T2"
    with pytest.raises(Refused, match="no longer open"):
        book(trucker, rival)
    withdraw(run, trucker.user)
    assert (Request.objects.get().status, Shipment.objects.count()) == ("open", 0)
    book(trucker, rival)
    commitments.record_status(Request.objects.get(), "cancelled")
    assert shipment(trucker).stage == "cancelled"


def test_no_route_is_a_refusal_that_names_the_places(trucker):
    Service.objects.filter(service__startswith="N").delete()
    run = ask(trucker)
    assert (run.status, "SHOP" in run.error) == ("refused", True)


def test_the_page_finds_the_cheapest_option_that_is_safe_enough(trucker):
    url = ask(trucker).get_absolute_url()

    def cheapest(percent):
        found = trucker.browser().get(url, {"at_least": percent}).context["cheapest"]
        return found and found["name"]

    assert [cheapest(percent) for percent in (0, 80, 95)] == ["T2", "T1", None]


def test_through_the_api(trucker):
    api = trucker.api()
    run = api.post("/api/v1/runs/door-to-door/", {"request": Request.objects.get().pk}).json()
    work()
    assert "T1,WORKS,AIR" in api.get(f"/api/v1/runs/{run['id']}/export/csv/").text
    booked = api.post("/api/v1/shipments/", {"run": run["id"], "option": 1}).json()
    moved = api.post(
        f"/api/v1/shipments/{booked['id']}/events/", {"event": "departed", "at": at(6)}
    ).json()
    assert (moved["stage"], moved["milestones"][-1]["text"]) == ("moving", "Left WORKS on T1")
    assert api.post("/api/v1/preferences/", {"location": "AIR", "alpha": 2}).status_code == 400
    assert (
        api.post("/api/v1/preferences/", {"location": "AIR", "alpha": 1}).json()["location"]
        == "AIR"
    )


def test_of_very_many_options_the_best_are_kept(trucker):
    extras = [(f"E{n}", "WORKS", "AIR", at(10), at(11), 1000 - n) for n in range(MAX_OPTIONS + 50)]
    load(
        Service,
        to_csv([("service", "origin", "destination", "departure", "arrival", "cost"), *extras]),
    )
    run = ask(trucker)
    assert (run.typed_result.option_count, len(figures(run))) == (MAX_OPTIONS + 52, MAX_OPTIONS)
    assert (chosen(run), "T2" in figures(run), "E0" in figures(run)) == ("T1", True, False)
