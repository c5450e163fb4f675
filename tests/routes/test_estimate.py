"""Times with no roads."""

import json

import pytest

from config.cli import main
from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope
from planning.fleet import days
from planning.tables.places import LocationRow
from planning.travel.source import TravelSource

FLAT_MINUTES = 1.3 * 5.56 / 65 * 60


def places(*degrees):
    return [LocationRow(code=str(e), latitude=0, longitude=e, time_zone="UTC") for e in degrees]


def test_short_trips_are_slower_and_a_detour_is_never_quicker():
    travel = TravelSource(slows_short_trips=True).between(places(0, 0.01, 0.05, 0.5, 3))
    speeds = travel.distance[0, 1:] / travel.duration[0, 1:] * 3600
    assert speeds.round().tolist() == [29, 34, 57, 63]
    by_way_of = travel.duration[:, :, None] + travel.duration[None]
    assert (by_way_of.min(axis=1) == travel.duration).all()


@pytest.mark.parametrize(
    ("settings", "is_slowed"),
    [
        ({}, True),
        ({"speed_kmh": 50}, False),
        ({"detour_factor": 1.5}, False),
        ({"slows_short_trips": False}, False),
    ],
)
def test_a_carriers_stated_speed_holds_for_all_trips(db, settings, is_slowed):
    with carrier_scope(Carrier.objects.create(name="New", **settings)):
        assert days.travel_between(()).slows_short_trips == is_slowed


@pytest.mark.parametrize(
    ("options", "added"),
    [("", 5.95), ("--speed-kmh=65", 0), ("--detour-factor=1.3", 0), ("--no-slow-short-trips", 0)],
)
def test_so_do_the_commands_options(tmp_path, capsys, options, added):
    tables = {
        "locations": "code,latitude,longitude,time_zone\nA,0,0,UTC\nB,0,0.05,UTC",
        "vehicles": "name,start,cost_per_hour\nVan,A,60",
        "requests": "reference,origin,destination\nR,A,B",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    files = [f"--{name}={tmp_path / name}" for name in tables]
    main(["solve", "routes", *files, "--iterations=1", *options.split()])
    cost = json.loads(capsys.readouterr().out)["summary"]["cost"]
    assert cost == pytest.approx(FLAT_MINUTES + added, abs=0.03)
