"""From open orders to an accepted plan, and back."""

import pytest

from planning.carriers.errors import Refused
from planning.dispatch import upkeep
from planning.fleet.models import Booking
from planning.hubs import services
from planning.network.models import Hub, Leg, Request, Service, Subcontractor, Vehicle
from planning.orders import reports
from planning.runs.models import Run
from planning.runs.services import accept, withdraw
from planning.scheduled import movements, space
from tests.door_to_door.support import at
from tests.hubs.support import accepted, hub, order, proposed, statuses, trunk
from tests.lifecycle.support import finished, named, page, post
from tests.support import DAY, NEXT_DAY, load, planned


def way(reference):
    return [(leg.origin.code, leg.destination.code) for leg in named(reference).legs]


def test_a_far_consignment_takes_the_trunk_and_a_near_one_goes_direct(depots):
    order("far"), order("near", "MILL", "FARM")
    run = accepted(depots)
    assert way("far") == [("MILL", "WEST"), ("WEST", "EAST"), ("EAST", "SHOP")]
    assert statuses("far") == ["planned"] * 4
    assert statuses("near") == ["planned"]
    collection, line_haul, delivery = named("far").legs
    assert collection.vehicle == named("near").vehicle
    assert collection.due == at(20)
    assert (line_haul.expected_pickup, line_haul.expected_delivery) == (at(21), at(27))
    assert delivery.ready == at(28)
    assert named("far").expected_delivery == delivery.expected_delivery
    assert (trunk().booked_kg, Booking.objects.count()) == (100, 2)
    assert run.typed_result.cost == run.typed_result.rounds.cost + 10


def test_the_desk_and_the_drivers_sheets_have_the_rounds(depots):
    order("far")
    run = accepted(depots)
    [unit] = [unit for unit in upkeep.day_as_it_stands(NEXT_DAY).units if unit.stops]
    assert [stop.step for stop in unit.stops] == [("far/3", "pickup"), ("far/3", "delivery")]
    rounds = Run.objects.get(pk=named("far/1").commitment)
    assert "far/3" in depots.browser().get(f"/routes/{rounds.pk}/sheets/").text
    assert rounds.get_absolute_url() in page(depots, run)


def test_what_finds_no_room_is_left_out_with_that_reason(depots):
    order("first", weight_kg=600), order("second", weight_kg=600)
    [left_out] = proposed(depots).typed_result.unserved
    assert "the departures that would be in time are full with other freight" in left_out.reason


def test_a_subcontractor_drives_the_last_mile_where_there_is_no_vehicle(depots):
    Vehicle.objects.filter(name="East van").delete()
    load(Subcontractor, "name,base_price,price_per_km\nHare,20,5")
    order("far")
    accepted(depots)
    assert statuses("far") == ["planned", "planned", "planned", "subcontracted"]
    assert (named("far/3").ready, named("far/3").due) == (at(28), at(36))


def test_work_that_is_due_after_the_plan_and_not_yet_ready_waits(depots):
    order("today"), order("tomorrow", ready=at(38), due=60)
    assert [row.reference for row in proposed(depots).typed_input.task.workload.requests] == [
        "today"
    ]


def fill_the_trunk(who):
    departure = space.movement_of("T1", hub("WEST").location, at(21))
    movements.disrupt(departure, who.user, capacity_kg=50)


def take_the_vans(who):
    for number in (1, 2):
        vehicle = Vehicle.objects.get(name="East van")
        Booking.objects.create(
            vehicle=vehicle, number=number, commitment=vehicle.pk, start=at(24), end=at(48)
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (fill_the_trunk, "changed or filled up since: T1"),
        (take_the_vans, "Another accepted plan now uses East van"),
        (lambda who: Service.objects.update(cost=11), "changed or filled up since: T1"),
        (lambda who: Hub.objects.update(transfer_minutes=90), "These hubs were changed"),
        (lambda who: order("far", weight_kg=101), "changed or deleted after this plan"),
        (lambda who: order("far/2"), "Legs would be called as other orders now are: far/2"),
        (lambda who: reports.advance(named("far"), "cancelled"), "no longer open"),
    ],
)
def test_accepting_takes_all_legs_or_none(depots, change, message):
    order("far")
    run = proposed(depots)
    change(depots)
    with pytest.raises(Refused, match=message):
        accept(run, depots.user)
    assert not Request.objects.exclude(parent=None).exists()
    assert not Request.objects.filter(status="planned").exists()
    assert (Leg.objects.count(), Run.objects.count()) == (0, 1)


def test_withdrawing_joins_the_legs_and_frees_vehicles_and_space(depots):
    order("far"), order("near", "MILL", "FARM"), order("dropped")
    run = accepted(depots)
    upkeep.day_as_it_stands(NEXT_DAY)
    reports.advance(named("dropped"), "cancelled")
    withdraw(run, depots.user)
    assert [statuses(name) for name in ("far", "near", "dropped")] == [
        ["open"],
        ["open"],
        ["cancelled"],
    ]
    assert named("far").expected_delivery is None
    assert (Leg.objects.count(), Booking.objects.count(), Run.objects.count()) == (0, 0, 1)
    reports.advance(named("dropped"), "open")
    accept(run, depots.user)
    assert statuses("far") == ["planned"] * 4


def test_a_plan_that_has_begun_cannot_be_withdrawn(depots):
    order("far")
    run = accepted(depots)
    reports.advance(named("far"), "under_way")
    with pytest.raises(Refused, match="has begun: far/1"):
        withdraw(run, depots.user)


def test_a_request_that_is_meant_for_one_vehicle_is_not_split(depots):
    (
        order("whole", planner="routes"),
        order("cold", max_minutes_aboard=600),
        order("ours", planner="hubs"),
    )
    plan = proposed(depots).typed_result
    assert [journey.reference for journey in plan.journeys] == ["ours"]
    assert all("It goes through no hub" in entry.reason for entry in plan.unserved)
    assert {row.reference for row in planned(depots).typed_input.workload.requests} == {
        "whole",
        "cold",
    }


def test_a_network_that_cannot_work_is_refused_by_name(depots):
    order("far")
    Hub.objects.filter(identity="EAST").delete()
    with pytest.raises(Refused, match=r"T1 \(WEST to EAST\).*the hubs are WEST"):
        services.start_planning(depots.user)
    Hub.objects.all().delete()
    with pytest.raises(Refused, match="There are no hubs"):
        services.start_planning(depots.user)


def test_a_program_plans_accepts_and_exports(depots):
    order("far", customer="=1+1")
    assert "before the first" in post(depots, "runs/hubs", 400, day=DAY, until="2001-01-01")
    run = finished(post(depots, "runs/hubs", 202, iterations=100)["id"])
    assert (run.typed_input.day, run.typed_input.until) == (DAY, NEXT_DAY)
    for state in ("proposal", "accepted"):
        assert depots.api().get(f"/api/v1/runs/{run.pk}/").json()["state"] == state
        rows = depots.api().get(f"/api/v1/runs/{run.pk}/export/csv/").text.splitlines()
        assert rows[2].startswith(f"far,far/2,T1,WEST,EAST,{DAY} 21:00,{NEXT_DAY} 03:00")
        assert depots.api().get(f"/api/v1/runs/{run.pk}/export/xlsx/").status_code == 200
        assert "10%" in page(depots, run)
        post(depots, f"runs/{run.pk}/accept")
    listed = depots.api().get("/api/v1/requests/").json()["results"]
    assert [(each["reference"], each["is_split"]) for each in listed] == [("far", True)]
    assert depots.api().get("/api/v1/requests/?legs=true").json()["count"] == 4


def test_a_requests_page_gives_a_lone_vehicle_no_number(depots):
    Vehicle.objects.update(count=1)
    order("far")
    accepted(depots)
    text = page(depots, named("far"))
    assert "Planned on East van" in text
    assert "van #1" not in text
