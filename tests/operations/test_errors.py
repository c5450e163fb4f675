"""No input, race or busy database ends in a 500."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.db import connection, connections
from django.db.models.signals import pre_save
from django.test import Client

from planning.carriers.locks import wait_at_most
from planning.carriers.scoping import exclusive
from planning.network.models import Location, Request
from tests.support import load

PLACES = "code,latitude,longitude\nA,53,9\nB,53,10"


def message(reply):
    [error] = reply.json()["errors"]
    assert error.keys() == {"message", "field", "row"}
    return error["message"]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ("[" * 100_000, 400, "nested"),
        ('{"code":' + "[" * 500 + "]" * 500 + "}", 400, "nested"),
        (r'{"code": "\ud800"}', 400, "surrogate"),
        (r'{"\udfff": 1}', 400, "surrogate"),
        (" " * 25_000_001, 413, "25 MB"),
    ],
    ids=range(5),
)
def test_odd_json_is_refused(owner, body, status, cause):
    reply = owner.api().post("/api/v1/locations/", body, content_type="application/json")
    assert reply.status_code == status and cause in message(reply)


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("get", "/api/", 404),
        ("get", "/api/v2/requests/", 404),
        ("put", "/api/v1/requests/no-id/", 404),
        ("post", "/api/v1/schema/", 405),
        ("post", "/api/v1/docs/", 405),
    ],
)
def test_every_error_of_the_api_has_one_shape(owner, method, path, status):
    reply = getattr(owner.api(), method)(path)
    assert reply.status_code == status and message(reply)


def test_bulk_takes_the_records_that_it_promises(owner):
    with owner.scope:
        load(Location, PLACES)
        row = {"origin": "A", "destination": "B", "customer": "c" * 100, "instructions": "i" * 450}
        rows = [row | {"reference": str(number)} for number in range(5000)]
        reply = owner.api().post("/api/v1/requests/bulk/", rows, format="json")
        assert int(reply.request["CONTENT_LENGTH"]) > 3_000_000
        assert (reply.status_code, Request.objects.count()) == (200, 5000)


def test_a_location_that_goes_while_a_call_uses_it_is_a_conflict(transactional_db, owner):
    with owner.scope:
        load(Location, PLACES)

    def delete(**_):
        Location.objects.filter(code="B").delete()

    pre_save.connect(delete, Request)
    fields = {"reference": "1", "origin": "A", "destination": "B"}
    reply = owner.api().post("/api/v1/requests/", fields, format="json")
    assert reply.status_code == 409 and "Nothing was saved" in message(reply)


@contextmanager
def long_write(owner):
    """In another thread, and so on another connection."""
    with ThreadPoolExecutor(1) as other:
        scope, lock = owner.scope, exclusive()
        other.submit(lambda: (scope.__enter__(), lock.__enter__())).result()
        before = wait_at_most(50)
        try:
            yield
        finally:
            wait_at_most(before)
            other.submit(lock.__exit__, None, None, None).result()
            other.submit(scope.__exit__, None, None, None).result()
            other.submit(connections.close_all).result()


def test_during_a_long_write_reads_go_on_and_writes_are_told_to_come_back(
    transactional_db, owner, settings
):
    settings.API_CALLS_A_MINUTE = 50
    api, browser, place = (
        owner.api(),
        owner.browser(),
        {"code": "A", "latitude": 53, "longitude": 9},
    )
    browser.get("/")
    with long_write(owner):
        assert {api.get("/api/v1/requests/").status_code for _ in range(5)} == {200}
        assert browser.get("/requests/").status_code == 200
        call, page = api.post("/api/v1/locations/", place), browser.post("/locations/add/", place)
        assert [(r.status_code, r["Retry-After"]) for r in (call, page)] == [(503, "10")] * 2
        assert "busy" in message(call) and "busy" in page.text
        if connection.vendor == "sqlite":
            login = {"username": "owner@example.org", "password": "guess"}
            assert Client().post("/login/", login).status_code == 503
    assert api.post("/api/v1/locations/", place).status_code == 201


def test_the_health_check_notices_a_full_disk(db, monkeypatch):
    assert Client().get("/healthz").status_code == 200
    full = shutil.disk_usage(".")._replace(free=0)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: full)
    reply = Client().get("/healthz")
    assert (reply.status_code, reply.json()) == (503, {"status": "disk full"})
