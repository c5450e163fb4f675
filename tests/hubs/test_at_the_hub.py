"""The hub's page, its scanner and its paper."""

import pytest

from planning.carriers.errors import Refused
from planning.hubs.labels import code_of
from planning.hubs.nights import Night
from planning.hubs.scanning import labelled
from planning.orders import reports
from planning.scheduled import movements
from tests.door_to_door.support import at
from tests.hubs.support import accepted, hub, order, scan, statuses, trunk
from tests.lifecycle.support import kinds, named, post
from tests.support import DAY, NEXT_DAY


@pytest.fixture
def evening(depots, clock):
    """A and B go east, and C comes west."""
    order("A", pallets=2, un_number="1263"), order("B"), order("C", "SHOP", "MILL")
    depots.run = accepted(depots)
    clock(14.1)
    return depots


def names(stays):
    return [stay.whole.reference for stay in stays]


def loads(found):
    return [(load.carrier, names(load.stays), load.done) for load in found]


def test_the_night_shows_what_is_due_come_loaded_and_missing(evening, clock):
    night = Night(hub("WEST"))
    assert (night.day, names(night.expected), night.missing) == (DAY, ["A", "B", "C"], [])
    assert loads(night.incoming) == [(named("A/1").vehicle, ["A", "B"], 0), ("T2", ["C"], 0)]
    clock(16)
    scan("WEST", "A")
    clock(16.5)
    night = Night(hub("WEST"), DAY)
    assert (names(night.come), names(night.on_the_dock), names(night.missing)) == (
        ["A"],
        ["A"],
        ["B"],
    )
    scan("WEST", "A", "out", trunk().pk)
    assert loads(Night(hub("WEST"), DAY).outgoing) == [
        ("T1", ["A", "B"], 1),
        (named("C/3").vehicle, ["C"], 0),
    ]
    assert Night(hub("WEST"), NEXT_DAY).stays == []


def test_a_scan_says_where_the_goods_go_and_counts_once(evening):
    assert scan("WEST", " a ").startswith("A is in. It goes on T1 to East depot, ")
    assert scan("WEST", "A/2").startswith("A was in already.")
    assert scan("WEST", "A", "out").startswith("A is on T1")
    assert scan("WEST", "A", "out").endswith("already.")
    assert kinds("A/1").count("delivered") == kinds("A/2").count("picked_up") == 1


def test_a_wrong_departure_or_vehicle_warns_and_records_nothing(evening):
    with pytest.raises(Refused, match="Wrong departure: A goes on T1 to East depot"):
        scan("WEST", "A", "out", trunk("T2").pk)
    with pytest.raises(Refused, match="Wrong vehicle: C goes on West van"):
        scan("WEST", "C", "out", trunk().pk)
    assert statuses("A") == statuses("C") == ["planned"] * 4


def test_a_scan_out_stands_for_the_reports_that_are_missing_before_it(evening, clock):
    clock(30)
    scan("EAST", "A", "out", named("A/3").vehicle)
    assert statuses("A") == ["under_way", "delivered", "delivered", "under_way"]


def test_what_does_not_belong_is_named(evening, clock):
    order("near", "MILL", "FARM")
    reports.advance(named("B"), "cancelled")
    clock(21)
    movements.depart(trunk(), at(21))
    for code, way, message in (
        ("nothing\0", "in", "No order has the reference"),
        ("B", "in", "B is cancelled"),
        ("near", "in", "does not go through West depot. Its way is Mill – Farm"),
        ("A", "out", "Do not load A. It misses T1"),
    ):
        with pytest.raises(Refused, match=message):
            scan("WEST", code, way)
    assert scan("WEST", "A") == "A is in. It misses T1, so keep it here."


@pytest.mark.parametrize("reference", ["C-1 a", "9912", "Größe"])
def test_every_label_can_be_scanned(depots, reference):
    code = code_of(request := order(reference))
    assert code.isascii()
    assert not code.startswith("99")
    assert labelled(code) == labelled(code.swapcase()) == request


def test_there_is_a_label_for_each_pallet_and_a_manifest_for_each_departure(evening):
    browser = evening.browser()
    labels = browser.get(f"/through-hubs/{evening.run.pk}/labels/").text
    assert (labels.count("<svg viewBox"), labels.count("2 of 2")) == (4, 1)
    assert "WEST → EAST" in labels
    manifest = browser.get(f"/through-hubs/movements/{trunk().pk}/manifest/").text
    assert "2 orders, 2 pallets, 200 kg of 1,000 kg" in manifest
    assert all(text in manifest for text in ("Mill", "Shop", "1263", "East van"))


def test_a_program_scans_and_reads_the_night(evening):
    west = f"hubs/{hub('WEST').pk}"
    assert post(evening, f"{west}/scan", code="A", way="in")["is_new"]
    assert "Wrong departure" in post(evening, f"{west}/scan", 409, code="A", way="out", onto="T2")
    assert "in the future" in post(evening, f"{west}/scan", 409, code="B", way="in", at=at(19))
    night = evening.api().get(f"/api/v1/{west}/night/?day={DAY}").json()
    [by_trunk, by_van] = night["outgoing"]
    assert (by_trunk["movement"], by_van["movement"]) == (str(trunk().pk), None)
    assert [each["has_come"] for each in by_trunk["consignments"]] == [True, False]
