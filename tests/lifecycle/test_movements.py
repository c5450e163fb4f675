"""Movements report for all that is aboard, and express keeps its routes true to that."""

import pytest

from planning.carriers.errors import Refused
from planning.express.models import Stranded
from planning.runs.services import accept
from planning.scheduled import movements
from tests.door_to_door.support import at
from tests.lifecycle.support import (
    by_express,
    door_to_door,
    finished,
    fresh_options,
    kinds,
    last_event,
    movement,
    named,
    offered,
    page,
    post,
    report,
    route,
    shipment,
)
from tests.support import DAY


@pytest.fixture
def booked(lines):
    """A is booked on T1 at 06:00 and N1 at 09:00."""
    lines.run = by_express(lines, "A", kg=40)
    return lines


def disrupt(who, service, **change):
    run = movements.disrupt(movement(service), who.user, **change)
    return run and finished(run)


def test_the_first_departure_is_the_pickup_and_the_last_arrival_the_delivery(booked, clock):
    door_to_door(booked, "D", kg=40)
    clock(7)
    report(booked, "T1", "departed", 6)
    assert (named("A").picked_up_at, shipment("D").stage) == (at(6), "moving")
    assert "On T1" in page(booked, named("A"))
    assert "recorded already" in report(booked, "T1", "departed", 6, 409)
    clock(8.5)
    report(booked, "T1", "arrived", 8)
    assert (named("A").vehicle, shipment("D").place.code) == ("N1", "AIR")
    assert offered(fresh_options("D")) == ["N1", "N2", "N3"]
    clock(13)
    report(booked, "N1", "departed", 9)
    report(booked, "N1", "arrived", 12.5)
    assert (named("A").status, named("A").delivered_at) == ("delivered", at(12.5))
    assert kinds("A") == ["planned", "picked_up", *["departed", "arrived"] * 2, "delivered"]


def test_reports_may_come_out_of_order_or_not_at_all(booked, clock):
    clock(13)
    assert "Probably in SHOP" in page(booked, named("A"))
    report(booked, "N1", "arrived", 12)
    assert (named("A").status, named("A").picked_up_at) == ("delivered", None)
    report(booked, "T1", "departed", 6)
    assert (named("A").status, named("A").picked_up_at) == ("delivered", at(6))
    assert "after it has left" in report(booked, "N1", "departed", 12.5, 409)


def test_freight_that_is_not_known_to_have_arrived_is_asked_about_and_left_behind(booked, clock):
    clock(9)
    report(booked, "T1", "departed", 6)
    assert "A had not reached AIR" in report(booked, "N1", "departed", 9, 409)
    assert movement("N1").departed_at is None
    accept(finished(report(booked, "N1", "departed", 9, confirmed=True)["run"]), booked.user)
    assert route("A") == ["T1", "N2"]


def test_a_late_departure_breaks_the_connection_before_it_is_missed(booked, clock):
    clock(7.5)
    repair = finished(report(booked, "T1", "departed", 7.5)["run"])
    assert (repair.typed_input.shipments[0].ready, named("A").expected_delivery) == (at(9.5), None)
    accept(repair, booked.user)
    assert (named("A").vehicle, named("A").expected_delivery) == ("T1", at(15))


def test_a_movements_report_is_corrected_and_undone_for_all_aboard(booked, clock):
    door_to_door(booked, "D", kg=40)
    clock(8)
    report(booked, "T1", "departed", 6.5)
    report(booked, "T1", "arrived", 8)
    path = f"movements/{movement('T1').pk}/correct"
    post(booked, path, end="departure", at=at(6))
    assert [named(reference).picked_up_at for reference in "AD"] == [at(6), at(6)]
    assert "Undo that first" in post(booked, path, 409, end="departure", at=None)
    post(booked, path, end="arrival", at=None)
    assert (shipment("D").stage, shipment("D").move.name) == ("moving", "T1")
    post(booked, path, end="departure", at=None)
    assert [named(reference).status for reference in "AD"] == ["planned", "planned"]
    assert (shipment("D").stage, route("D"), route("A")) == ("booked", ["T1"], ["T1", "N1"])


def test_undoing_one_shipments_departure_leaves_it_behind(booked, clock):
    clock(6.5)
    report(booked, "T1", "departed", 6)
    post(booked, f"events/{last_event('A', 'departed').number}/undo", 201)
    assert (named("A").status, route("A"), Stranded.objects.get().place.code) == (
        "planned",
        [],
        "WORKS",
    )


def test_a_delay_on_the_way_replans_from_where_the_movement_goes(booked, clock):
    clock(7)
    [stranded] = disrupt(booked, "T1", delay_minutes=120).typed_input.shipments
    assert (stranded.origin, stranded.ready, route("A")) == ("AIR", at(10), ["T1"])
    assert (movement("T1").departs, movement("T1").arrives) == (at(6), at(10))


def test_a_delay_before_it_has_left_replans_from_the_origin(booked, clock):
    clock(6.25)
    [stranded] = disrupt(booked, "T1", delay_minutes=120, has_left=False).typed_input.shipments
    assert (stranded.origin, movement("T1").departs) == ("WORKS", at(8))


def test_a_repair_waits_for_freight_that_is_delayed_after_it_was_stranded(booked, clock):
    clock(7)
    early = disrupt(booked, "N1", cancelled=True)
    later = disrupt(booked, "T1", delay_minutes=320)  # It arrives 80 minutes after N2 has left.
    with pytest.raises(Refused, match="have changed"):
        accept(early, booked.user)
    accept(later, booked.user)
    assert route("A") == ["T1", "N3"]


def test_what_is_reported_to_have_left_cannot_be_cancelled(booked, clock):
    clock(7)
    report(booked, "T1", "departed", 6)
    with pytest.raises(Refused, match="reported to have left"):
        disrupt(booked, "T1", cancelled=True)


def test_the_accepted_plan_shows_the_routes_as_repaired(booked):
    def shown():
        [row] = booked.browser().get(f"/express/{booked.run.pk}/shipments/").context["rows"]
        return [leg.service for leg, _ in row["legs"]]

    repair = disrupt(booked, "T1", cancelled=True)
    assert shown() == []
    accept(repair, booked.user)
    assert shown() == ["T2", "N2"]
    assert "as it now stands" in page(booked, booked.run)
    assert "A,2,N2" in booked.api().get(f"/api/v1/runs/{booked.run.pk}/export/csv/").text


def test_a_manifest_names_its_date_and_ends_and_cancelling_asks_first(booked):
    reply = booked.browser().get(f"{movement('N1').get_absolute_url()}manifest.csv")
    assert f"manifest-n1-{DAY}-air-shop.csv" in reply["Content-Disposition"]
    assert reply.text.splitlines()[1].endswith(f"AIR,SHOP,{DAY} 12:00")
    assert 'data-confirm="Cancel this movement?' in page(booked, movement("N1"))


def test_a_failed_pickup_frees_the_space_and_a_failed_delivery_is_returned_from_its_end(
    booked, clock
):
    by_express(booked, "B", kg=40)
    clock(5.5)
    post(booked, f"requests/{named('B').pk}/fail", action="pickup", reason="not_ready")
    assert (route("B"), Stranded.objects.count()) == ([], 0)
    clock(12)
    report(booked, "T1", "departed", 6)
    post(booked, f"requests/{named('A').pk}/fail", action="delivery", reason="refused")
    back = post(booked, f"requests/{named('A').pk}/return", day=DAY)
    assert (back["status"], back["origin"], back["destination"]) == ("open", "SHOP", "WORKS")
