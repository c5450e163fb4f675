"""A leg is late, fails or is left behind: what follows is flagged, and a repair is proposed."""

import pytest

from planning.carriers.errors import Doubted, Refused
from planning.dispatch import stop_reports, upkeep
from planning.fleet.models import Booking
from planning.hubs import repairs
from planning.network import editing
from planning.network.models import Leg, Request
from planning.orders import follow_ups, reports, splitting
from planning.runs.services import accept
from planning.scheduled import movements
from planning.scheduled.voyages import End
from tests.door_to_door.support import at
from tests.hubs.support import accepted, hub, order, repair, scan, setbacks, statuses, trunk
from tests.lifecycle.support import finished, kinds, named, page, post
from tests.support import NEXT_DAY


@pytest.fixture
def booked(depots):
    """It is collected from 14:00, and delivered from 06:00 the next day. It is due at noon."""
    order("far")
    accepted(depots)
    return depots


@pytest.fixture
def on_the_trunk(booked, clock):
    clock(14)
    reports.advance(named("far"), "under_way")
    clock(15)
    scan("WEST", "far")
    clock(21)
    movements.depart(trunk(), at(21))
    return booked


def delay(who, hours):
    return movements.disrupt(trunk(), who.user, delay_minutes=60 * hours)


def test_a_consignment_has_one_status_and_one_timeline(on_the_trunk, clock):
    assert statuses("far") == ["under_way", "delivered", "under_way", "planned"]
    clock(27)
    movements.arrive(trunk(), at(27))
    assert "At the hub East depot" in page(on_the_trunk, named("far"))
    clock(30)
    scan("EAST", "far", "out")
    clock(31)
    reports.advance(named("far"), "delivered")
    assert statuses("far") == ["delivered"] * 4
    assert (named("far").picked_up_at, named("far").delivered_at) == (at(14), at(31))
    assert kinds("far") == ["split", "planned", "picked_up", "delivered"]
    text = page(on_the_trunk, named("far"))
    steps = "Received at the hub West", "Loaded at the hub West", "Received at the hub East"
    assert sorted(map(text.index, steps)) == list(map(text.index, steps))
    assert repairs.pending() is None


def test_a_leg_cannot_leave_before_the_one_before_it_has_arrived(on_the_trunk):
    with pytest.raises(Refused, match="far/3 cannot have left East depot before far/2"):
        reports.advance(named("far/3"), "under_way")
    assert named("far/3").status == "planned"


def test_a_delay_within_the_slack_changes_nothing_downstream(on_the_trunk):
    expected = named("far").expected_delivery
    assert delay(on_the_trunk, 1) is None
    assert (setbacks("far"), named("far").expected_delivery) == (["", "", ""], expected)
    assert named("far/3").ready == at(29)


def test_a_van_waits_for_a_late_trunk_and_stops_waiting_if_that_catches_up(on_the_trunk):
    expected = named("far").expected_delivery
    assert delay(on_the_trunk, 4) is None
    assert setbacks("far") == ["", "", "waits"]
    assert named("far/3").expected_pickup == at(32)
    assert named("far").expected_delivery == expected + (at(32) - at(30))
    delay(on_the_trunk, 0)
    assert (setbacks("far"), named("far").expected_delivery) == (["", "", ""], expected)


def test_a_repair_frees_the_other_freight_of_a_van_that_would_be_late(depots, clock):
    order("far"), order("local", "EAST", "SHOP", due=31.5, ready=at(23))
    order("inland", "INN", "SHOP", pickup_until=at(16), deliver_from=at(30))
    accepted(depots)
    assert named("local").vehicle == named("far/3").vehicle == named("inland/2").vehicle
    run = finished(delay(depots, 4))
    assert setbacks("far") == ["", "", "holds_up"]
    assert "with a connection at a hub that does not hold" in depots.browser().get("/").text
    assert "the 2 other orders on their vehicles" in page(depots, run)
    accept(run, depots.user)
    assert setbacks("far") == ["", "", ""]
    assert named("local").expected_delivery <= at(31.5)
    assert at(32) <= named("far/3").expected_pickup < named("far").expected_delivery <= at(36)
    assert (repairs.pending(), run.typed_result.late) == (None, {})
    assert "inland/2" in page(depots, run)


def test_what_cannot_be_in_time_is_delivered_soon_after_and_keeps_its_due_time(on_the_trunk):
    run = finished(delay(on_the_trunk, 9))
    assert setbacks("far") == ["", "", "missed"]
    assert named("far").expected_delivery is None
    assert "1 late" in run.summary
    accept(run, on_the_trunk.user)
    assert named("far/3").due == at(36)
    assert at(37) < named("far").expected_delivery <= at(38)


def test_a_further_delay_replaces_the_repair(on_the_trunk):
    first = finished(delay(on_the_trunk, 9))
    delay(on_the_trunk, 11)
    progress = on_the_trunk.browser().get(f"/runs/{first.pk}/", headers={"HX-Request": "true"})
    assert "overtaken" in on_the_trunk.browser().get(progress["HX-Redirect"]).text
    assert repair().typed_input.task.workload.requests[0].ready == at(39)
    delay(on_the_trunk, 0)
    assert repairs.pending() is None


def test_a_cancelled_trunk_sends_its_freight_on_the_next(booked, clock):
    clock(15)
    scan("WEST", "far")
    scan("WEST", "far", "out")
    run = finished(movements.disrupt(trunk(), booked.user, cancelled=True))
    assert setbacks("far") == ["", "cancelled", "no_feeder"]
    assert statuses("far") == ["under_way", "delivered", "planned", "planned"]
    assert not Leg.objects.exists()
    accept(run, booked.user)
    assert trunk(leaves=45).booked_kg == 100
    assert setbacks("far") == ["", "", ""]
    assert at(52) < named("far").expected_delivery
    assert not Booking.objects.filter(start__range=(at(24), at(48))).exists()


def test_a_late_collection_misses_the_cut_off_unless_it_is_loaded_after_all(booked, clock):
    clock(20.5)
    scan("WEST", "far")
    assert setbacks("far") == ["", "missed", "no_feeder"]
    assert repairs.pending()
    scan("WEST", "far", "out", trunk().pk)
    assert (setbacks("far"), repairs.pending()) == (["", "", ""], None)
    clock(21)
    movements.depart(trunk(), at(21), is_confirmed=False)
    assert "departed" in kinds("far/2")


def test_a_trunk_does_not_take_what_has_not_come(booked, clock):
    clock(21)
    with pytest.raises(Doubted, match="far/2 had not reached West depot"):
        movements.depart(trunk(), at(21), is_confirmed=False)
    assert movements.depart(trunk(), at(21))
    assert setbacks("far") == ["", "missed", "no_feeder"]
    movements.correct(trunk(), End.DEPARTURE, None)
    scan("WEST", "far", "out")
    assert (setbacks("far"), repairs.pending()) == (["", "", ""], None)


def test_a_failed_collection_is_repaired_once_the_dispatcher_has_decided(booked, clock):
    clock(14)
    reports.fail(named("far"), "pickup", "other")
    assert setbacks("far") == ["", "no_feeder", "no_feeder"]
    assert "Decide on any failed attempt" in post(booked, "runs/hubs/repair", 409)
    follow_ups.try_again(named("far"), NEXT_DAY)
    assert (named("far").ready, named("far").due) == (at(38), at(60))
    run = repair()
    accept(run, booked.user)
    assert statuses("far") == ["planned"] * 4
    assert (run.typed_result.late, trunk().booked_kg, trunk(leaves=45).booked_kg) == ({}, 0, 100)


def test_a_failed_delivery_is_tried_again_from_the_depot(on_the_trunk, clock):
    clock(30)
    scan("EAST", "far", "out")
    clock(31)
    reports.fail(named("far"), "delivery", "other")
    follow_ups.try_again(named("far"), at(48).date())
    assert statuses("far") == ["under_way", "delivered", "delivered", "open"]
    assert (named("far/3").origin.code, named("far").due) == ("EAST", at(60))


def test_a_repair_is_refused_once_its_work_has_begun(depots, clock):
    order("far"), order("local", "EAST", "SHOP", due=31.5, ready=at(23))
    accepted(depots)
    run = finished(delay(depots, 4))
    reports.advance(named("local"), "under_way")
    with pytest.raises(
        Refused, match="More has happened to these since the repair was proposed: local"
    ):
        accept(run, depots.user)


def test_a_longer_transfer_is_held_against_accepted_plans(booked):
    editing.save(hub("EAST"), {"transfer_minutes": "240"})
    assert setbacks("far") == ["", "", "waits"]


def test_a_trunk_leg_that_is_taken_off_its_plan_is_repaired(booked):
    splitting.take_off_plan(named("far/2"))
    assert (named("far").status, trunk().booked_kg) == ("open", 0)
    accept(repair(), booked.user)
    assert (statuses("far"), trunk().booked_kg) == (["planned"] * 4, 100)


def test_cancelling_any_leg_cancels_the_consignment_and_frees_all(booked):
    reports.advance(named("far/3"), "cancelled")
    assert statuses("far") == ["cancelled"] * 4
    assert not Leg.objects.exists()
    assert not Request.objects.exclude(commitment=None).exists()


def test_a_driver_who_does_not_report_is_taken_to_keep_the_plan(booked, clock):
    clock(19.9)
    upkeep.day_as_it_stands(None)
    assert named("far/1").expected_delivery > at(20)
    assert (setbacks("far"), repairs.pending()) == (["", "", ""], None)
    reports.advance(named("far"), "under_way")
    assert setbacks("far") == ["", "missed", "no_feeder"]


def test_a_vans_delay_is_flagged_before_it_has_collected(booked, clock):
    clock(13)
    stop_reports.record_trouble(named("far/1").vehicle, "delayed", 7 * 60)
    assert setbacks("far") == ["", "missed", "no_feeder"]
    assert "1 late" in repair().summary
