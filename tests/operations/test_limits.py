"""Large input, in processes with a cap on their memory and on their processor time."""

import json
import resource
import subprocess

import pytest
from django.db import connection
from django.db.models.signals import post_init
from django.test.utils import CaptureQueriesContext

from planning.network.models import Location
from tests.consolidation.support import CORRIDOR
from tests.server import environment_for
from tests.support import GROUPAGE, load

# Caps that a runaway meets, far above what the work needs.
BYTES, SECONDS = 1_500_000_000, 60
REQUESTS = "reference,origin,destination,ready,due"


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def table(header, rows):
    return "\n".join([header, *rows])


def places(count):
    rows = (f"P{n},{48 + n % 100 / 50},{8 + n // 100 / 50},UTC" for n in range(count))
    return table("code,latitude,longitude,time_zone", rows)


def spokes(count):
    rows = (f"S{n},P0,P{n},10:00,12:00,Mon-Fri" for n in range(1, count))
    return table("service,origin,destination,departure,arrival,weekdays", rows)


@pytest.fixture
def express(tmp_path):
    def solve(**tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        files = [f"--{name}={tmp_path / name}.csv" for name in tables]
        return subprocess.run(
            [GROUPAGE, "solve", "express", "--iterations=5", "--threads=1", *files],
            env=environment_for(tmp_path),
            preexec_fn=cap,
            capture_output=True,
            text=True,
        )

    return solve


def test_work_years_apart_and_unused_places_cost_nothing(express):
    rows = [f"{n},P0,P{n},2027-01-11 08:00,2198-01-11 08:00" for n in range(1, 1100)]
    rows.append("last,P0,P1,2198-01-11 08:00,2198-01-20 08:00")
    done = express(locations=places(10_000), timetable=spokes(1100), requests=table(REQUESTS, rows))
    assert done.returncode == 0, done.stderr
    assert json.dumps(json.loads(done.stdout)["shipments"]).count("2198-01-11T10:00") == 1


def test_too_many_destinations_in_a_large_network_are_refused(express):
    rows = (f"{n},P0,P{n},2027-01-11 08:00,2027-01-11 20:00" for n in range(1, 10_000))
    done = express(
        locations=places(10_000), timetable=spokes(10_000), requests=table(REQUESTS, rows)
    )
    assert (done.returncode, "up to 1,000 destinations" in done.stderr) == (2, True)


def test_too_many_weekly_departures_are_refused(express):
    rows = (f"{m},P0,P1,2027-{m:02}-11 08:00,2027-{m:02}-12 20:00" for m in range(1, 13))
    done = express(locations=places(5000), timetable=spokes(5000), requests=table(REQUESTS, rows))
    assert (done.returncode, "up to 1,000,000" in done.stderr) == (2, True)


def test_thousands_of_unknown_towns_are_refused(express):
    done = express(
        locations=table("name", (f"Nowhere{n}ville" for n in range(2100))),
        timetable="",
        requests="",
    )
    assert (done.returncode, "Nowhere0ville" in done.stderr) == (2, True)


def test_a_corridors_terminals_are_counted_before_they_are_looked_up(owner):
    api, terminals = owner.api(), [{"location": f"T{n}", "truck_price": 1} for n in range(20_000)]
    with CaptureQueriesContext(connection) as queries:
        reply = api.post("/api/v1/corridors/", CORRIDOR | {"terminals": terminals}, format="json")
    [error] = [error for error in reply.json()["errors"] if error["field"] == "terminals"]
    assert "30" in error["message"] and len(queries) < 10


@pytest.mark.parametrize("spelled", ["P7", "p7"])
def test_one_request_loads_only_its_own_locations(owner, spelled):
    with owner.scope:
        load(Location, places(300))
    api, loaded = owner.api(), set()

    def note(instance, **_):
        loaded.add(instance.code)

    post_init.connect(note, Location)
    fields = {"reference": "1", "origin": "P1", "destination": spelled}
    assert api.post("/api/v1/requests/", fields, format="json").json()["destination"] == "P7"
    assert loaded == {"P1", "P7"}
