"""Door to door on a moving clock, and news between partners."""

import pytest

from exchange.models import Handover
from planning.carriers import inbox
from planning.carriers.errors import Refused
from planning.carriers.models import Disclosure
from planning.door_to_door import milestones
from planning.door_to_door.models import Side
from planning.network.models import Request, RequestEvent
from tests.door_to_door import support as partnered
from tests.door_to_door.support import at
from tests.door_to_door.test_partners import airline  # noqa: F401
from tests.exchange.support import awarded, confirm, neighbours
from tests.lifecycle.support import (
    add,
    book,
    door_to_door,
    fresh_options,
    kinds,
    last_event,
    named,
    offered,
    options,
    page,
    post,
    route,
    shipment,
)


@pytest.fixture
def record(lines, clock):
    """D is booked on T1. This reports an event of it, at the time that it happens."""
    door_to_door(lines, "D")

    def record(event, hours):
        if event != "delayed":
            clock(hours)
        milestones.record(shipment("D"), event, lines.user, at(hours))

    return record


def test_after_a_delay_before_it_leaves_other_first_legs_are_offered(lines, record):
    record("delayed", 14)
    run = fresh_options("D")
    assert (sorted(offered(run)), route("D")) == (["T1", "T2"], ["T1"])
    book(lines, run, "T2")
    assert (route("D"), named("D").vehicle, named("D").expected_pickup) == (["T2"], "T2", at(9))


def test_a_rescue_is_an_option_once_nothing_else_is_left(lines, record):
    record("departed", 6)
    record("arrived", 17)
    run = fresh_options("D")
    assert "Book this option" in page(lines, run)
    book(lines, run, "Recovery service")
    for event, hours in (("departed", 18), ("arrived", 22), ("delivered", 22)):
        record(event, hours)
    assert (named("D").status, shipment("D").chance) == ("delivered", 0)


def test_a_rescue_can_be_booked_in_place_of_any_departure(lines, record):
    assert "Book a rescue" in page(lines, shipment("D"))
    booked = post(lines, f"shipments/{shipment('D').pk}/rescue")["booked"]
    assert (booked["way"], booked["price"], route("D")) == ("recovery", 3000, [])


def test_still_here_cannot_be_before_it_arrived_there(lines, record):
    record("departed", 6)
    record("arrived", 8)
    with pytest.raises(Refused, match="before the last report"):
        milestones.record(shipment("D"), "missed", lines.user, at(7))
    record("missed", 10)
    assert offered(fresh_options("D")) == ["N2", "N3"]


def test_a_shipment_that_can_no_longer_be_on_time_is_never_shown_as_certain(lines, clock):
    door_to_door(lines, "D", due=13)
    clock(12.5)
    for event, hours in (("departed", 6), ("arrived", 12.5)):
        milestones.record(shipment("D"), event, lines.user, at(hours))
    run = fresh_options("D")
    outlook = page(lines, shipment("D")).replace("100% when booked", "")
    assert (">0%<" in outlook, "100%" in outlook, "100%" in run.summary) == (True, False, False)
    assert "the deadline cannot be kept" in page(lines, run)


def test_the_booked_option_is_marked_and_not_offered_for_booking(lines):
    add("D")
    run = options(lines, "D")
    book(lines, run, "T2")
    reply = lines.browser().get(run.get_absolute_url())
    assert (reply.context["booked"], reply.context["selected"]) == (1, 1)
    assert "Book this option" not in reply.text
    assert "Book this option" in lines.browser().get(run.get_absolute_url(), {"option": 1}).text


def test_an_undone_arrival_gives_up_the_leg_that_was_booked_from_there(lines, record):
    record("departed", 6)
    record("arrived", 8)
    book(lines, fresh_options("D"), "N1")
    post(lines, f"events/{last_event('D', 'arrived').number}/undo", 201)
    assert (shipment("D").stage, route("D"), named("D").vehicle) == ("moving", ["T1"], "T1")


@pytest.fixture
def at_the_hand_over(owner, airline):  # noqa: F811
    partnered.book(owner, partnered.ask(owner), "T1")
    for event, hours in (("departed", 6), ("arrived", 8)):
        partnered.record(owner, event, hours)
    partnered.book(owner, partnered.latest_run(owner), "Example Air")
    return airline


def test_a_partners_delivery_is_one_event_with_its_own_time_and_can_be_undone(
    owner, at_the_hand_over
):
    air = at_the_hand_over
    partnered.record(owner, "departed", 8)
    with air.scope:
        post(air, f"requests/{Request.objects.get().pk}/status", status="delivered", at=at(17))
        theirs = RequestEvent.objects.last()
    with owner.scope:
        ours = last_event("X", "delivered")
        assert (kinds("X").count("delivered"), ours.source, ours.actor) == (
            1,
            "partner",
            "Example Air",
        )
        assert (shipment("X").place.code, shipment("X").move) == ("SHOP", None)
        assert "17:00 UTC" in page(owner, shipment("X")).partition("Last seen in")[0]
        assert "from Example Air" in post(owner, f"events/{ours.number}/undo", 409)
    post(air, f"events/{theirs.number}/undo", 201)
    with owner.scope:
        assert (named("X").status, shipment("X").stage) == ("handed_over", "handed_over")


def test_a_message_that_cannot_be_applied_waits_and_is_applied_once(
    owner, at_the_hand_over, caplog
):
    air = at_the_hand_over
    with air.scope:
        side = Side.own().get(location__code="AIRZZ")
    site, handler = side.location, inbox.HANDLERS.pop("consignment")
    try:  # As if the process had ended before the partner's turn.
        partnered.record(owner, "departed", 8)
    finally:
        inbox.HANDLERS["consignment"] = handler
    with owner.scope:
        assert Disclosure.objects.filter(is_pending=True).count() == 1
    for _ in range(2):
        inbox.apply_all_pending()
    assert partnered.shipment(air).place == site
    with air.scope:
        assert list(RequestEvent.objects.values_list("kind", flat=True)) == ["taken_over"]


def test_the_exchange_passes_on_a_failure_without_its_note_or_anyones_name(owner):
    coalition, west, east = neighbours(owner)
    confirm(awarded(coalition, west, east), west, east)
    copy = Handover.objects.get(owner=west.carrier).copy_id
    failure = {"action": "pickup", "reason": "not_ready", "note": "SecretZZ", "confirmed": True}
    post(east, f"requests/{copy}/fail", **failure)
    with west.scope:
        assert (kinds("far")[-1], named("far").failed) == ("attempt_failed", "")
    seen = west.api().get("/api/v1/events/").text
    assert ("not_ready" in seen, "SecretZZ" in seen, "east@" in seen) == (True, False, False)
