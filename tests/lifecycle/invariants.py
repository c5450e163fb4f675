"""What must hold of the carrier in scope at any time, worked out apart from the product's rules."""

import re
from collections import Counter, defaultdict
from datetime import timedelta
from html import unescape
from itertools import combinations, pairwise
from urllib.parse import parse_qsl

from django.utils import timezone

from exchange.models import ENDED as ENDED_PHASES
from exchange.models import Round
from planning.carriers.models import Disclosure
from planning.consolidation.models import Sailing
from planning.dispatch.models import Call, Tour
from planning.door_to_door.models import Shipment
from planning.express.models import Stranded
from planning.fleet.models import Booking
from planning.network.editing import places_of
from planning.network.models import Leg, Request
from planning.orders.timeline import Timeline
from planning.records.filters import RequestFilter
from planning.runs.models import Run
from planning.scheduled import timetables
from tests.lifecycle import ledger

TRAVELLING = ("planned", "under_way")


def check_all():
    requests = list(Request.with_places())
    timelines = Timeline.of_each(Request.objects.all())
    legs = list(Leg.objects.select_related("movement__origin").order_by("position"))
    assert not Run.objects.filter(status="failed").exists()
    assert not Disclosure.objects.filter(is_pending=True).exists()
    no_departure_is_overbooked(legs)
    no_vehicle_is_overbooked()
    each_is_held_once(requests, legs)
    ledger.equals_the_accepted_plans()
    for request in requests:
        own = [leg.movement for leg in legs if leg.request_id == request.pk and leg.planner]
        status_is_that_of_the_events(request, timelines[request.pk])
        timeline_is_possible(request, timelines[request.pk])
        if request.status in TRAVELLING:
            route_is_possible(request, own, timelines[request.pk])


def no_departure_is_overbooked(legs):
    now, loads = timezone.now(), defaultdict(list)
    for leg in legs:
        loads[leg.movement].append(leg)
    timetable = {
        (d.row.service, d.row.origin, d.departs): d.row
        for d in timetables.departures_between(
            now - timedelta(days=2), now + timedelta(days=9), places_of()
        )
    }
    for movement, aboard in loads.items():
        if movement.departs > now and not movement.is_reported:
            assert not movement.is_cancelled, f"{movement} is cancelled, with bookings"
            assert movement.key in timetable, f"{movement.key} is booked, and not in the timetable"
            row = timetable[movement.key]
            kg = row.capacity_kg if movement.stated_kg is None else movement.stated_kg
            assert sum(leg.weight_kg for leg in aboard) <= kg, f"{movement.key} is overbooked"
            assert sum(leg.volume_m3 for leg in aboard) <= row.capacity_m3, (
                f"{movement.key} is full"
            )
    for sailing in Sailing.objects.filter(departed_at=None, arrived_at=None):
        if sailing.scheduled > now:
            loaded = sailing.containers.exclude(failed="pickup").count()
            assert loaded <= sailing.loaded <= sailing.corridor.capacity, f"{sailing} is overbooked"


def no_vehicle_is_overbooked():
    # A tour's time grows while its stops go unreported, which is lateness and no second booking.
    plans = Booking.objects.exclude(commitment__in=Tour.objects.values("pk"))
    for first, second in combinations(plans, 2):
        if (first.vehicle_id, first.number) == (second.vehicle_id, second.number):
            assert first.end <= second.start or second.end <= first.start, "a van is booked twice"
    for tour in Tour.objects.select_related("vehicle"):
        calls = list(tour.calls.filter(completed_at=None).select_related("request"))
        steps = [call.request.weight_kg * (1 if call.is_pickup else -1) for call in calls]
        aboard = -sum(steps)
        for step in steps:
            aboard += step
            # A driver who loads out of turn may overload the van. A plan must not.
            is_planned = not tour.calls.exclude(arrived_at=None).exists()
            assert not is_planned or aboard <= tour.vehicle.capacity_kg, f"{tour} is overloaded"


def each_is_held_once(requests, legs):
    holders = defaultdict(set)
    by_reference = {request.reference: request for request in requests}
    live = {request.pk for request in requests if request.status in TRAVELLING}
    for leg in legs:
        if leg.planner and (
            leg.request_id in live or leg.movement.departs > timezone.now() + timedelta(days=1)
        ):
            holders[leg.request_id].add(leg.planner)
    for pk in Stranded.objects.values_list("request", flat=True):
        holders[pk].add("express")
    for shipment in Shipment.objects.filter(stage__in=("waiting", "booked", "moving", "arrived")):
        holders[shipment.request_id].add("door_to_door")
    for call in Call.objects.filter(completed_at=None):
        holders[call.request_id].add(f"tour {call.tour_id}")
    for run in Run.objects.filter(pk__in=Booking.objects.values("commitment")):
        booked = set(Booking.objects.filter(commitment=run.pk).values_list("number", "start"))
        for route in (r for r in run.typed_result.routes if (r.number, r.departure) in booked):
            for request in (by_reference[reference] for reference in route.references):
                if request.commitment == run.pk and request.pk in live:
                    holders[request.pk].add(f"route {route.name}")
    sailings = set(Sailing.objects.values_list("run_id", flat=True))
    rounds = set(Round.objects.exclude(phase__in=ENDED_PHASES).values_list("pk", flat=True))
    for request in requests:
        own = holders[request.pk]
        if request.pk in live and request.commitment in sailings:
            own.add("sailing")
        # These wait for a person: a decision, or a last report of goods that are at their end.
        last = Timeline.of(request).last_sighting if request.pk in live and not own else None
        is_with_us = request.failed or (last and request.status == "under_way")
        expected = {1} if request.pk in live and not is_with_us else {0, 1} if is_with_us else {0}
        assert len(own) in expected, f"{request} is {request.status}, and held by {own}"
        assert (request.status == "offered") <= (request.commitment in rounds), request
        assert (request.status in ("open", "cancelled")) >= (request.commitment is None) or (
            request.owner_name
        ), f"{request} is {request.status}, on no plan"
        assert not (request.status in ("open", "cancelled") and request.commitment), request


def status_is_that_of_the_events(request, timeline):
    stored = request.status, request.picked_up_at, request.delivered_at, request.failed
    assert stored == timeline.progress(), f"{request} differs from its events"


def timeline_is_possible(request, timeline):
    for entry in timeline.sightings:
        assert entry.at <= timezone.now() + timedelta(minutes=30), f"{request} is in the future"
    seen = timeline.present_attempt
    for before, after in pairwise(seen):
        story = f"{request}: {before.kind} in {before.place}, then {after.kind} in {after.place}"
        assert before.kind not in ("delivered", "returned"), story
        if before.kind == "departed":
            assert after.place != before.place, story
        if after.kind == "picked_up":
            assert after.place == before.place or after.event.source == "partner", story
    for entry in timeline.standing:
        leaves = entry.details.expected_pickup
        if entry.kind == "planned" and leaves:
            assert entry.at <= leaves + timedelta(minutes=15), f"{request} was booked in the past"


def route_is_possible(request, route, timeline):
    for before, after in pairwise(route):
        assert before.destination_id == after.origin_id, f"{request} jumps between places"
        is_ahead = after.departs > timezone.now() and not timeline.was_aboard(after.pk)
        if is_ahead and not timeline.was_aboard(before.pk):
            assert before.arrives <= after.departs, f"{request} leaves before it has arrived"
    if route and not timeline.present_attempt:
        assert route[0].origin_id == request.origin_id, f"{request} starts elsewhere"
    if stranded := Stranded.objects.filter(request=request).first():
        assert stranded.place_id == (route[-1].destination_id if route else request.origin_id)
        if route and not timeline.was_aboard(route[-1].pk):
            assert stranded.ready >= route[-1].arrives, f"{request} is ready before it has arrived"


def overview_counts_equal_the_lists(browser):
    """Every number that links to the list of orders is the length of that list."""
    page = browser.get("/").text
    tiles = re.findall(r'<a href="/requests/\?([^"]+)">([\d,]+)</a>', page)
    items = re.findall(
        r'<strong>([\d,]+) orders? (?:(?!<li>).)*?href="/requests/\?([^"]+)"', page, re.S
    )
    for query, count in [*tiles, *((query, count) for count, query in items)]:
        listed = RequestFilter(dict(parse_qsl(unescape(query))), Request.objects.all()).qs.count()
        assert int(count.replace(",", "")) == listed, query
    statuses = Counter(Request.objects.exclude(status="cancelled").values_list("status", flat=True))
    assert sum(int(count) for _, count in tiles) == statuses.total() or not statuses
