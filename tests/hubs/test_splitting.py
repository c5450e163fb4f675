"""Legs by hand, each for its own planner."""

import pytest

from planning.carriers.errors import Refused
from planning.fleet import days
from planning.network import editing
from planning.network.models import Location, Request, RequestEvent
from planning.orders import corrections, reports, splitting
from planning.runs.models import Run
from planning.runs.services import accept
from tests.door_to_door.support import at
from tests.express.support import planned_batch
from tests.hubs.support import order, scan, setbacks, statuses, trunk
from tests.lifecycle.support import finished, named, page, post
from tests.support import DAY, NEXT_DAY, planned


def places(*codes):
    return [Location.objects.get(code=code) for code in codes]


@pytest.fixture
def by_hand(depots):
    """Van, express and van, planned in the order that the legs allow."""
    splitting.split(order("far", revenue=90, contact="Goods in"), places("WEST", "EAST"))
    assert not days.open_requests(DAY, NEXT_DAY).exists()
    accept(planned_batch(depots, until=at(24)), depots.user)
    for day in (DAY, NEXT_DAY):
        accept(planned(depots, day), depots.user)
    return depots


def test_the_line_haul_is_planned_first_and_gives_the_vans_their_windows(by_hand):
    assert statuses("far") == ["planned"] * 4
    first, _, last = named("far").legs
    assert (first.due, last.ready) == (at(20), at(28))
    assert [(leg.contact, leg.revenue) for leg in (first, last)] == [("", None), ("Goods in", None)]


def test_express_finds_another_route_for_a_leg_that_comes_too_late(by_hand, clock):
    clock(20.5)
    scan("WEST", "far")
    assert setbacks("far") == ["", "", "no_feeder"]
    accept(finished(Run.objects.filter(planner_key="express").first()), by_hand.user)
    assert trunk(leaves=45).booked_kg == 100
    assert setbacks("far") == ["", "", "missed"]


def test_undoing_a_legs_report_takes_the_consignments_back(by_hand, clock):
    clock(14)
    reports.advance(named("far"), "under_way")
    number = RequestEvent.objects.get(request__reference="far/1", kind="picked_up").number
    corrections.correct(named("far/1"), number, None)
    assert (statuses("far"), named("far").picked_up_at) == (["planned"] * 4, None)


def test_a_description_reaches_the_legs_and_nothing_else_can_change(by_hand):
    editing.save(named("far"), {"contact": "Back door"})
    order("far", revenue=90, contact="Back door", instructions="Ring")
    assert [(leg.contact, leg.instructions) for leg in named("far").legs[1:]] == [
        ("", "Ring"),
        ("Back door", "Ring"),
    ]
    with pytest.raises(Refused, match="travels in legs"):
        editing.save(named("far"), {"weight_kg": "5"})
    with pytest.raises(Refused, match="is a leg"):
        editing.delete(named("far/2"))


def test_legs_are_joined_once_none_is_on_a_plan(by_hand):
    whole = f"requests/{named('far').pk}"
    assert "far/1 (planned)" in post(by_hand, f"{whole}/join", 409)
    for leg in by_hand.api().get(f"/api/v1/{whole}/legs/").json():
        post(by_hand, f"requests/{leg['id']}/unplan")
    assert post(by_hand, f"{whole}/join")["is_split"] is False
    assert (statuses("far"), Request.objects.count()) == (["open"], 1)


def test_a_page_splits_and_joins(depots):
    whole, [west] = order("far"), places("WEST")
    wish = {"first_hub": west.pk, "first_planner": "routes", "second_planner": "door_to_door"}
    depots.browser().post(f"/requests/{whole.pk}/split/", wish | {"third_planner": "routes"})
    assert [leg.planner for leg in named("far").legs] == ["routes", "door_to_door"]
    assert "Join them again" in page(depots, whole)
    depots.browser().post(f"/requests/{whole.pk}/join/")
    assert "Split it at a hub" in page(depots, whole)


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        ({"via": ["FARM"]}, "Farm is not a hub"),
        ({"via": ["WEST", "WEST"]}, "Each hub can come once"),
        ({"via": ["WEST"], "planners": ["routes"]}, "each of the 2 legs"),
    ],
)
def test_a_split_that_makes_no_sense_says_why(depots, wish, message):
    assert message in post(depots, f"requests/{order('far').pk}/split", 409, **wish)


def test_a_legs_reference_fits_the_column_and_is_nobody_elses(depots):
    longest = Request._meta.get_field("reference").max_length
    order("a/1")
    for reference, first in (("a", "a/1-2"), ("x" * longest, "x" * (longest - 2) + "/1")):
        assert splitting.split(order(reference), places("WEST"))[0].reference == first
