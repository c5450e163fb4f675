"""Three days of whatever may happen to freight in legs. HUB_SEEDS=1,2,3 plays other days."""

import os
import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import pairwise

import pytest
from django.db import transaction
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.dispatch import amendments, stop_reports
from planning.dispatch.wishes import Kind, Wish
from planning.hubs import repairs, services
from planning.network.models import Hub, Leg, Movement, Request, RequestEvent, Service
from planning.orders import corrections, follow_ups, reports, splitting
from planning.orders.timeline import REPORTS, Timeline
from planning.runs.models import Run
from planning.runs.services import accept, withdraw
from planning.scheduled import movements
from tests.door_to_door.support import at
from tests.hubs.support import order, scan
from tests.lifecycle import invariants
from tests.lifecycle.support import finished

SEEDS = [int(seed) for seed in os.environ.get("HUB_SEEDS", "0").split(",")]
PLACES = "MILL", "FARM", "SHOP", "INN", "WEST", "EAST"
TRANSFER, SLACK = timedelta(hours=1), timedelta(minutes=1)
WEIGHTS = {"plan": 2, "scan": 12, "report": 10, "report_trunk": 5, "disrupt": 2, "repair": 4}
WEIGHTS |= {"trouble": 1, "fail": 1, "decide": 2, "undo": 2, "amend": 3, "take_back": 1, "look": 2}


class Dispatcher:
    def __init__(self, who, chance):
        self.who, self.chance, self.browser = who, chance, who.browser()

    def one(self, found, order="reference"):
        if not (found := list(found.order_by(order))):
            raise Refused("There is none.")
        return self.chance.choice(found)

    def current(self):
        soon = timezone.now() + timedelta(hours=2)
        unfinished = Request.with_places().filter(status__in=("planned", "under_way"))
        return self.one(unfinished.filter(expected_pickup__lte=soon))

    def plan(self):
        hours = (timezone.now() - at(0)) / timedelta(hours=1)
        for _ in range(4):
            ends, due = self.chance.sample(PLACES, 2), hours + self.chance.choice((28, 34, 50))
            order(f"R{Request.objects.count()}-{int(hours)}", *ends, due, ready=at(hours + 1))
        run = services.start_planning(None, timezone.now().date(), seconds=60, iterations=200)
        accept(finished(run), self.who.user)

    def scan(self):
        leg, way = self.current(), self.chance.choice(("in", "out"))
        if (code := (leg.origin if way == "out" else leg.destination).code) in ("WEST", "EAST"):
            scan(code, leg.reference, way)

    def report(self):
        leg = self.current()
        reports.advance(leg, "under_way" if leg.status == "planned" else "delivered")

    def report_trunk(self):
        near = Movement.objects.filter(scheduled__lte=timezone.now(), arrived_at=None)
        trunk = self.one(near, "service")
        (movements.arrive if trunk.departed_at else movements.depart)(trunk, timezone.now())

    def disrupt(self):
        change = self.chance.choice(
            (
                {"cancelled": True},
                {"capacity_kg": 150},
                *({"delay_minutes": m} for m in (0, 240, 600)),
            )
        )
        movements.disrupt(self.one(Movement.objects.all(), "scheduled"), self.who.user, **change)

    def repair(self):
        accept(finished(repairs.pending() or repairs.propose(None)), self.who.user)

    def trouble(self):
        stop_reports.record_trouble(
            self.current().vehicle, "delayed", self.chance.choice((30, 300))
        )

    def fail(self):
        leg = self.current()
        reports.fail(leg, "pickup" if leg.status == "planned" else "delivery", "other")

    def decide(self):
        decision = self.chance.choice((follow_ups.try_again, follow_ups.send_back))
        decision(self.one(Request.objects.exclude(failed="")), timezone.now().date() + timedelta(1))

    def undo(self):
        event = self.one(RequestEvent.objects.filter(kind__in=REPORTS), "number")
        corrections.correct(event.request, event.number, None)

    def amend(self):
        leg = self.one(Request.objects.filter(status__in=("open", "planned"), is_split=False))
        kind = (
            Kind.PLACE if leg.status == "open" else self.chance.choice((Kind.UNPLAN, Kind.CANCEL))
        )
        day = max(timezone.now(), leg.expected_pickup or leg.ready).date()
        amendment = amendments.amend(day, Wish(kind, (leg.reference,)), confirmed=True)
        if self.chance.random() < 0.3:
            amendments.undo(amendment)

    def take_back(self):
        if self.chance.random() < 0.5:
            splitting.take_off_plan(self.one(Request.objects.exclude(parent=None)))
        else:
            withdraw(self.one(Run.objects.filter(planner_key="hubs"), "created_at"), self.who.user)

    def look(self):
        pages = [f"/through-hubs/hubs/{hub.pk}/" for hub in Hub.objects.all()]
        pages += [run.get_absolute_url() for run in Run.objects.all()[:3]]
        for address in ("/", *pages, self.one(Request.orders()).get_absolute_url(), "/dispatch/"):
            assert self.browser.get(address).status_code == 200


def check():
    assert not Run.objects.filter(status="failed").exists()
    invariants.no_departure_is_overbooked(list(Leg.objects.select_related("movement__origin")))
    invariants.no_vehicle_is_overbooked()
    timelines = Timeline.of_each(Request.objects.all())
    for request in Request.objects.all():
        invariants.status_is_that_of_the_events(request, timelines[request.pk])
        if legs := request.legs:
            legs_fit_together(request, legs)


def legs_fit_together(whole, legs):
    assert (legs[0].origin == whole.origin or legs[0].follow_up) and legs[
        -1
    ].destination == whole.destination
    assert (whole.status == "delivered") == (legs[-1].status == "delivered"), whole
    assert {leg.status == "cancelled" for leg in legs} == {whole.status == "cancelled"}, whole
    assert whole.status != "planned" or {leg.status for leg in legs} == {"planned"}, whole
    for before, leg in pairwise(legs):
        assert before.destination == leg.origin or leg.follow_up, leg
        if leg.picked_up_at:
            assert before.delivered_at <= leg.picked_up_at, f"{leg} left too early"
        elif (
            leg.status == "planned" and not leg.failed and leg.setback in ("", "waits", "holds_up")
        ):
            arrives = before.delivered_at or before.expected_delivery or before.due
            is_unheard_of = before.status == "planned" and before.ready < timezone.now()
            assert is_unheard_of or arrives + TRANSFER <= leg.expected_pickup + SLACK, (
                f"{leg} is not flagged"
            )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_legs_fit_together_whatever_happens(depots, clock, seed):
    Service.objects.update(capacity_m3=100)
    chance, done, hours = random.Random(seed), Counter(), 4
    dispatcher = Dispatcher(depots, chance)
    dispatcher.plan()
    while hours < 72:
        [action] = chance.choices(list(WEIGHTS), list(WEIGHTS.values()))
        with suppress(Refused), transaction.atomic():
            print(hours, action)
            getattr(dispatcher, action)()
            done[action] += 1
        check()
        clock(hours := hours + chance.choice((0, 0.25, 0.5, 1)))
    assert len(done) >= len(WEIGHTS) - 3, "Too much was refused for these days to prove anything."
