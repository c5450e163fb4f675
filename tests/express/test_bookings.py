"""Works to shop through an airport: two ways there, and three onward, with 100 kg on each."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import F
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.express import disruptions, rolling, tasks
from planning.express.models import Leg, Movement, Rolling, Stranded
from planning.network import editing
from planning.network.models import Location, PastLeg, PastLoad, Request, Service
from planning.orders import commitments
from planning.runs.models import Run
from planning.runs.services import accept, withdraw
from planning.tables.export import to_csv
from tests.door_to_door.support import POSITIONS, at, stock
from tests.express.support import planned_batch
from tests.support import load, work

SERVICES = (
    ("T1", "WORKS", "AIR", 6, 8, 0),
    ("T2", "WORKS", "AIR", 9, 11, 0),
    ("N1", "AIR", "SHOP", 9, 12, 0),
    ("N2", "AIR", "SHOP", 12, 15, 0),
    ("N3", "AIR", "SHOP", 16, 19, 0),
)


def add(reference, kg, due=20, ready=5):
    row = reference, "WORKS", "SHOP", at(ready), at(due), kg
    load(
        Request, to_csv([("reference", "origin", "destination", "ready", "due", "weight_kg"), row])
    )


@pytest.fixture
def express(owner):
    with owner.scope:
        stock(POSITIONS, SERVICES)
        Service.objects.update(capacity_kg=100)
        yield owner


def booked():
    routes = {}
    for leg in Leg.objects.order_by("position"):
        routes.setdefault(leg.request.reference, []).append(leg.movement.service)
    return routes


def accepted(who, **settings):
    run = planned_batch(who, **settings)
    accept(run, who.user)
    return run


def disrupt(who, service, hour, **change):
    run = disruptions.disrupt(
        Movement.objects.get(service=service), who.user, at=at(hour), **change
    )
    work()
    return run and Run.objects.get(pk=run.pk)


def test_each_batch_plans_on_what_the_earlier_ones_left(express):
    for reference in "AB":
        add(reference, 70)
        accepted(express)
    assert booked() == {"A": ["T1", "N1"], "B": ["T2", "N2"]}
    add("C", 70)
    [unserved] = planned_batch(express).typed_result.plan.unserved
    assert (unserved.cause, "T1" in unserved.reason or "T2" in unserved.reason) == (
        "no_space",
        True,
    )


@pytest.mark.django_db(transaction=True)
def test_two_plans_accepted_at_once_cannot_overbook(express):
    runs = []
    for reference in "AB":
        add(reference, 70)
        runs.append(planned_batch(express))
        Request.objects.update(status="cancelled")
    Request.objects.update(status="open")

    def try_accepting(run):
        try:
            with express.scope:
                return accept(run, express.user)
        except Refused as refusal:
            return str(refusal)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as threads:
        [refusal] = filter(None, threads.map(try_accepting, runs))
    assert ("filled up since: N1" in refusal, len(booked())) == (True, 1)


def test_a_plan_is_refused_when_a_request_or_a_movement_has_changed(express):
    add("A", 70)
    run = planned_batch(express)
    movement = disruptions.movement_of("N1", Location.objects.get(code="AIR"), at(9))
    assert disruptions.disrupt(movement, express.user, delay_minutes=30) is None
    with pytest.raises(Refused, match="N1"):
        accept(run, express.user)
    run = planned_batch(express)
    editing.save(Request.objects.get(), {"weight_kg": "71"})
    with pytest.raises(Refused, match="since: A"):
        accept(run, express.user)


def test_withdrawing_and_cancelling_free_the_space(express):
    add("A", 70)
    run = accepted(express)
    withdraw(run, express.user)
    assert (booked(), Request.objects.get().status) == ({}, "open")
    accept(run, express.user)
    commitments.record_status(Request.objects.get(), "cancelled")
    assert booked() == {}


def test_a_cancellation_replans_only_its_own_shipments_from_where_they_are(express):
    add("A", 70, due=13)
    add("B", 70)
    accepted(express)
    run = disrupt(express, "N1", 7, cancelled=True)
    [shipment] = run.typed_input.shipments
    assert (shipment.reference, shipment.origin, shipment.ready) == ("A", "AIR", at(8))
    assert "1 express order without a route" in express.browser().get("/").text
    accept(run, express.user)
    assert booked() == {"A": ["T1", "N3"], "B": ["T2", "N2"]}
    assert (run.typed_result.plan.routed[0].is_late, Stranded.objects.count()) == (True, 0)
    with pytest.raises(Refused, match="under way"):
        withdraw(run, express.user)


def test_a_delay_replans_only_those_who_miss_a_connection(express):
    add("A", 70)
    accepted(express)
    assert disrupt(express, "T1", 7, delay_minutes=60) is None
    accept(disrupt(express, "T1", 7.5, delay_minutes=61), express.user)
    assert booked() == {"A": ["T1", "N2"]}
    assert disrupt(express, "N2", 23, delay_minutes=600) is None  # Late, but aboard its last leg.


def test_a_shrunk_movement_keeps_the_most_urgent_shipment(express):
    add("A", 40, due=13)
    add("B", 40)
    accepted(express)
    assert disrupt(express, "T1", 5, capacity_kg=Decimal(80)) is None
    accept(disrupt(express, "T1", 5, capacity_kg=Decimal(50)), express.user)
    assert booked() == {"A": ["T1", "N1"], "B": ["T2", "N2"]}


def test_a_stranded_shipment_joins_the_next_batch_and_is_booked_once(express):
    add("A", 70)
    accepted(express)
    repair = disrupt(express, "T1", 5, cancelled=True)
    accepted(express)
    with pytest.raises(Refused, match="planned elsewhere"):
        accept(repair, express.user)
    assert booked() == {"A": ["T2", "N2"]}


def test_rolling_batches_start_once_when_due_and_accept_themselves(express):
    soon = timezone.now() + timedelta(hours=1)
    shift = at(5) - soon.replace(microsecond=0)
    add("A", 70)
    Service.objects.update(
        departure_at=F("departure_at") - shift, arrival_at=F("arrival_at") - shift
    )
    Request.objects.update(ready=F("ready") - shift, due=F("due") - shift)
    rolling.switch_on(express.user, accepts=True)
    for _ in range(2):
        tasks.roll_batches()
    work()
    tasks.roll_batches()
    assert (Run.objects.count(), booked()) == (1, {"A": ["T1", "N1"]})
    assert Rolling.objects.get().next_at > timezone.now() + timedelta(minutes=59)


def test_history_slows_the_hub_and_a_safety_margin_shrinks_the_space(express):
    add("A", 70)
    legs = [("P", "WORKS", "AIR", at(-162), at(-160)), ("P", "AIR", "SHOP", at(-157), at(-154))]
    load(PastLeg, to_csv([PastLeg.table.header, *legs]))
    load(PastLoad, to_csv([PastLoad.table.header, ("T1", "WORKS", "AIR", at(-162), 50, 100)]))
    assert not planned_batch(express, risk=0.1).typed_result.plan.routed
    run = accepted(express, with_curves=True)
    assert booked() == {"A": ["T1", "N2"]}
    browser = express.browser()
    assert {"familiarity", "risk"} <= browser.get(run.get_absolute_url()).context.keys()
    assert browser.get("/express/history/").context["heatmap"]["data"][0]["z"][0][0] == 180


def test_shipments_are_searched_and_manifests_exported_through_pages_and_api(express):
    add("A", 70, due=13)
    add("B", 70)
    api, browser = express.api(), express.browser()
    wish = {"until": at(24), "settings": {"aim": "hours", "method": "enumerate"}, "iterations": 50}
    run = api.post("/api/v1/runs/express/", wish, format="json").json()["id"]
    work()
    rows = browser.get(f"/express/{run}/shipments/", {"search": "n2"}).context["rows"]
    assert [row["entry"].reference for row in rows] == ["B"]
    assert "B,2,N2,AIR,SHOP" in api.get(f"/api/v1/runs/{run}/export/csv/").text
    api.post(f"/api/v1/runs/{run}/accept/")
    [movement] = api.get("/api/v1/movements/?search=N1").json()["results"]
    assert movement["booked_kg"] == "70.000"
    assert ",A,,WORKS,SHOP,70" in api.get(f"/api/v1/movements/{movement['id']}/export/csv/").text
    assert api.post(f"/api/v1/movements/{movement['id']}/disrupt/", {"cancelled": True}).json()[
        "run"
    ]
