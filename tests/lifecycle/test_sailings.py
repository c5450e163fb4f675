"""A corridor's containers: whose they are, and what becomes of an accepted load list."""

from datetime import timedelta

import pytest

from planning.carriers.errors import Refused
from planning.consolidation import corridors, load_lists
from planning.consolidation.models import Sailing
from planning.consolidation.results import Way
from planning.dispatch import watching
from planning.fleet import days
from planning.network.models import Request, Subcontractor, Vehicle
from planning.runs.services import accept
from tests.consolidation.support import MONDAY, book, corridor, listed, ways
from tests.dispatch.support import settle
from tests.door_to_door.support import at
from tests.lifecycle.support import last_event, named, page, post
from tests.support import DAY, load

TO_MONDAY = (MONDAY - DAY) / timedelta(hours=1)
SAILS = TO_MONDAY + 17


@pytest.fixture
def barge(clock, owner):
    clock(TO_MONDAY + 9)
    with owner.scope:
        barge = corridor()
        book(a=("TA", 0, 0), b1=("TB", 0, 0), b2=("TB", 0, 1))
        yield barge


@pytest.fixture
def loaded(owner, barge):
    """All three are aboard."""
    run = load_lists.move(listed(barge), "a", Way.LOAD)
    accept(run, owner.user)
    return run


def report(who, action, hours, expected=200, **more):
    return post(
        who, f"sailings/{Sailing.objects.get().pk}/{action}", expected, at=at(hours), **more
    )


def statuses():
    return list(Request.objects.order_by("reference").values_list("status", flat=True))


def test_the_live_board_leaves_a_corridors_containers_alone(owner, barge):
    load(Vehicle, "name,start\nVan,INL")
    load(Subcontractor, "name,base_price\nExample Cartage,1")
    load(Request, "reference,origin,destination,planner\nby road,INL,TA,Routes\nfree,INL,TC,")
    watching.configure(owner.user, is_live=True)
    settle()
    assert statuses() == ["open", "open", "open", "subcontracted", "subcontracted"]
    assert "waits for consolidation" in page(owner, named("a"))


def test_a_corridor_may_leave_its_containers_to_any_planner_that_they_do_not_rule_out(barge):
    corridor(reserves_requests=False)
    rows = "a,INL,TA,door to door\nb1,INL,TB,consolidation"
    load(Request, f"reference,origin,destination,planner\n{rows}")
    assert [request.reference for request in days.open_requests(MONDAY)] == ["b2"]
    assert set(ways(listed(barge))) == {"b1", "b2"}


def test_a_list_is_accepted_only_as_it_was_seen(owner, barge):
    run = listed(barge)
    assert 'name="revision" value="0"' in page(owner, run)
    load_lists.move(run, "b2", Way.TRUCK)
    refused = owner.browser().post(f"/runs/{run.pk}/accept/", {"revision": 0}, follow=True)
    assert ("since you saw it" in refused.text, statuses()) == (True, ["open"] * 3)
    assert "since you saw it" in post(owner, f"runs/{run.pk}/accept", 409, revision=0)
    post(owner, f"runs/{run.pk}/accept", revision=1)
    assert named("b2").status == "subcontracted"


def test_a_sailing_leaves_with_all_and_unloads_terminal_by_terminal(owner, loaded, clock):
    assert (named("a").vehicle, named("a").expected_delivery) == ("Heron barge", at(SAILS + 12))
    clock(SAILS + 14)
    report(owner, "departed", SAILS + 1)
    assert (statuses(), named("a").expected_delivery) == (["under_way"] * 3, at(SAILS + 13))
    assert report(owner, "arrived", SAILS + 11, terminal="TA")["arrived_at"] is None
    assert statuses() == ["delivered", "under_way", "under_way"]
    report(owner, "arrived", SAILS + 13)
    report(owner, "correct", SAILS + 12, end="arrival")
    assert [named(name).delivered_at for name in ("a", "b1")] == [at(SAILS + 11), at(SAILS + 12)]


def test_a_container_whose_departure_is_undone_waits_for_the_next_list(owner, loaded, clock):
    clock(SAILS + 1)
    report(owner, "departed", SAILS)
    post(owner, f"events/{last_event('b2', 'departed').number}/undo", 201)
    assert (named("b2").status, Sailing.objects.get().loaded) == ("open", 2)


def test_cancelling_a_loaded_container_lowers_the_fill_and_saves_its_stop(owner, barge, loaded):
    assert Sailing.objects.values_list("loaded", "trip_cost").get() == (3, 750)
    post(owner, f"requests/{named('a').pk}/status", status="cancelled")
    assert Sailing.objects.values_list("loaded", "trip_cost").get() == (2, 250)
    assert owner.browser().get(barge.get_absolute_url()).context["mean_fill"] == 2 / 3


def test_a_container_is_not_called_overdue_before_its_deadline(owner, barge, clock):
    run = listed(barge, 3)
    assert ("Overdue" in page(owner, run), "Will be late" in page(owner, run)) == (False, True)
    assert "none is overdue" in page(owner, barge)
    clock(TO_MONDAY + 24 + 7)
    assert "2 containers overdue" in page(owner, run)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capacity": 2}, "has 3 containers, which is more than 2"),
        ({"sailing_days": [1]}, "would no longer have one"),
        ({"terminals": [{"location": "TB", "truck_price": 1}]}, "a terminal that would be gone"),
        ({"departs_at": "07:00"}, "before all its containers are ready"),
    ],
)
def test_a_corridor_change_that_would_undo_a_sailing_is_refused(loaded, change, message):
    with pytest.raises(Refused, match=f"{message}.*concerns a, b1, b2"):
        corridor(**change)


def test_a_later_departure_is_shown_and_followed_and_deleting_is_refused(owner, barge, loaded):
    [note] = corridor(departs_at="19:00").notes
    assert ("concerns a, b1, b2" in note, named("a").expected_pickup) == (True, at(SAILS + 1))
    with pytest.raises(Refused, match="has yet to arrive"):
        corridors.delete(barge, owner.user)
