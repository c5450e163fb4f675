import json
import os
import random
import subprocess
from threading import Event

import numpy as np
import pytest
from django.core.cache import cache

from planning.network.models import Distance, Location, Request
from planning.tables.places import LocationRow
from planning.travel import matrices
from planning.travel.osrm import Osrm, RoadsUnavailable, Spot
from planning.travel.source import TravelSource
from tests.routes.osrm import legs, stand_in
from tests.support import CASES, DAY, GROUPAGE, load, planned, work


@pytest.fixture
def osrm():
    with stand_in() as server:
        yield server


@pytest.fixture
def roads(osrm, stocked):
    matrices.configure(matrices.RoadNetwork(Osrm(osrm.url), cache))
    yield osrm
    matrices.configure(None)


def spots(count):
    chance = random.Random(1)
    return [
        Spot(round(chance.uniform(50, 54), 5), round(chance.uniform(6, 12), 5))
        for _ in range(count)
    ]


def test_the_tiled_matrix_equals_the_whole_one_and_only_new_legs_are_asked_for(osrm):
    roads, places = matrices.RoadNetwork(Osrm(osrm.url), matrices.Memory()), spots(103)
    whole = np.array(legs(places, places)).transpose(2, 0, 1)
    assert roads.table(places[:101]) == pytest.approx(whole[:, :101, :101])

    osrm.asked.clear()
    assert roads.table(places[100::-2]) == pytest.approx(whole[:, 100::-2, 100::-2])
    assert osrm.asked == []
    assert roads.table(places) == pytest.approx(whole)
    assert max(count for _, count in osrm.asked) == 102


def test_a_long_line_is_asked_for_in_parts(osrm):
    places = spots(501)
    line = Osrm(osrm.url).line(places)
    assert (line[0], line[-1], len(osrm.asked)) == (places[0], places[-1], 2)


@pytest.mark.parametrize(("latitude", "longitude", "warnings"), [(61, 9, 0), (9.9937, 53.5511, 1)])
def test_only_the_requests_of_an_unreachable_or_swapped_place_drop_out(
    roads, stocked, latitude, longitude, warnings
):
    load(Location, f"code,name,latitude,longitude,time_zone\nX,Nowhere,{latitude},{longitude},UTC")
    load(Request, "reference,origin,destination\nLost,BRE,X")
    plan = planned(stocked).typed_result

    reasons = {entry.reference: entry.reason for entry in plan.unserved}
    assert reasons["Lost"] == "There is no road from Bremen depot to Nowhere"
    assert len(plan.references) == 10
    assert ["Nowhere" in warning for warning in plan.warnings] == [True] * warnings


def test_the_map_follows_the_roads_or_says_that_it_cannot(roads, stocked):
    run, browser = planned(stocked), stocked.browser()
    roads.broken = 503, ""
    assert "lines are straight" in browser.get(run.get_absolute_url()).text

    roads.broken = None
    line = browser.get(run.get_absolute_url()).context["map"]["data"][1]
    assert len(line["lat"]) == 2 * len(run.typed_result.routes[0].path) - 1


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        ((502, "Bad gateway"), "error 502"),
        ((200, "<html>"), "not OSRM's"),
        ((400, '{"code": "TooBig"}'), "TooBig"),
        ((200, '{"code": "Ok", "durations": [[1]]}'), "no table"),
    ],
)
def test_when_the_service_fails_the_run_says_so_and_offers_the_estimate(
    roads, stocked, broken, cause
):
    roads.broken = broken
    run, browser = planned(stocked), stocked.browser()
    assert (run.status, cause in run.error, roads.url in run.error) == ("refused", True, False)

    label, url = browser.get(run.get_absolute_url()).context["remedy"]
    form = browser.get(url).context["form"]
    page = browser.post(url, {"objective": "cost", "seconds": 1, "seed": 0, **form.initial})
    work()
    assert label == "Plan with the estimate"
    assert "the straight line" in browser.get(page.url, follow=True).text


def test_a_silent_service_times_out(osrm):
    released = Event()
    osrm.before_answering = released.wait
    with pytest.raises(RoadsUnavailable, match="did not answer"):
        Osrm(osrm.url, timeout_seconds=0.05).line(spots(2))
    released.set()


def test_own_distances_come_first_and_hold_both_ways_unless_listed():
    places = [
        LocationRow(code=c, latitude=0, longitude=i, time_zone="UTC") for i, c in enumerate("ABC")
    ]
    own = ("A", "B", 7.0, 8.0), ("B", "C", 1.0, 1.0), ("C", "B", 2.0, 2.0)
    travel = TravelSource(1, 60, own_legs=own).between(places)

    assert travel.distance.round().tolist() == [[0, 7, 222], [7, 0, 1], [222, 2, 0]]
    assert travel.duration[1, 0] == 480


def test_uploaded_distances_are_planned_with(stocked):
    Request.objects.exclude(reference="0041").delete()
    load(Distance, "origin,destination,km,minutes\nHH,BRE,10,10")
    assert planned(stocked, DAY).typed_result.km == 20


def test_the_command_uses_the_operators_service_and_never_switches_silently(osrm):
    tables = [f"--{t}={CASES / 'routes' / t}.csv" for t in ("locations", "vehicles", "requests")]

    def solve(*options):
        command = [GROUPAGE, "solve", "routes", *tables, "--iterations=50", "--threads=1", *options]
        environment = os.environ | {"OSRM_URL": osrm.url}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    osrm.broken = 500, ""
    refused = solve()
    assert (refused.returncode, "--estimate" in refused.stderr) == (2, True)
    assert json.loads(solve("--estimate").stdout)["summary"]["routes"]
