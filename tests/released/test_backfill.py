"""Work that was stored before there were events has them, and its place in the ledger."""

import pytest

from planning.accounts.models import Charge, Unposted
from planning.consolidation.models import Corridor
from planning.network.models import Movement, Request, RequestEvent
from planning.orders.timeline import Timeline
from planning.runs.models import Run
from tests.lifecycle import ledger
from tests.lifecycle.support import kinds, last_event, named, page, post, route, shipment

pytestmark = pytest.mark.database


def test_every_requests_events_lead_to_what_is_stored(owners):
    for who in owners.values():
        with who.scope:
            for request in Request.objects.all():
                stored = request.status, request.picked_up_at, request.delivered_at, request.failed
                assert Timeline.of(request).progress() == stored, request
            numbers = list(RequestEvent.objects.values_list("number", flat=True))
            assert numbers == list(range(1, len(numbers) + 1))


def test_known_times_are_kept_and_unknown_ones_say_so(owners):
    who = owners["Example Haulage"]
    with who.scope:
        assert kinds("R-under-way") == ["planned", "picked_up"]
        assert "Time not recorded" in page(who, named("R-cancelled"))
        planned = named("R-planned")
        assert planned.vehicle and planned.expected_pickup < planned.expected_delivery
        post(who, f"events/{last_event('R-under-way', 'picked_up').number}/undo", 201)
        assert named("R-under-way").status == "planned"


def test_door_to_door_bookings_take_their_space_and_go_on_from_where_they_were(owners):
    who = owners["Example Lines"]
    with who.scope:
        assert Movement.with_loads().get(service="T3").booked_kg == 180
        assert (route("D-booked"), route("D-moving")) == (["T3"], ["T2"])
        post(who, f"movements/{Movement.objects.get(service='T2').pk}/arrived", confirmed=True)
        assert shipment("D-moving").stage == "waiting"
        place = shipment("D-waiting").place
        post(who, f"shipments/{shipment('D-waiting').pk}/events", event="missed")
        assert shipment("D-waiting").place == place != named("D-waiting").origin


def test_a_stored_corridor_reserves_nothing_until_it_is_told_to(owners):
    with owners["Example Barges"].scope:
        assert not Corridor.objects.get().reserves_requests


def test_accepted_plans_are_posted_to_the_ledger(owners):
    for who in owners.values():
        with who.scope:
            assert not Unposted.objects.exists()
            ledger.equals_the_accepted_plans()
    with owners["Example Haulage"].scope:
        run = Run.objects.get(pk=named("R-planned").commitment)
        posted = Charge.standing().filter(request__commitment=run.pk)
        assert ledger.total(posted) == run.typed_result.cost
