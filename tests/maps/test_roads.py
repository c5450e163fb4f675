"""The real OSRM, on a map that the tests write."""

import json
from decimal import Decimal

import pytest

from config.cli import main
from exchange.lots import as_lot, as_request
from planning.maps import graphs, routers
from planning.maps.sizes import CAR, Limits, Size
from planning.network.editing import places_of
from planning.network.models import Location, Request, Vehicle
from planning.routes.road_choice import is_dangerous
from planning.tables.places import LocationRow
from planning.travel.source import TravelSource
from tests.maps import town
from tests.maps.town import DIRECT_KM, ROUND_KM
from tests.support import load, planned

VEHICLE = "name,start,gross_kg,height_m,skills\n"
REQUEST = "reference,origin,destination,un_number,skills\n"


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("GROUPAGE_DATA_DIR", str(town.prepared()))
    monkeypatch.setenv("http_proxy", "not a proxy")

    def run(vehicles, requests, *more, **others):
        tables = {
            "locations": town.locations(),
            "vehicles": VEHICLE + vehicles,
            "requests": REQUEST + requests,
        }
        for name, text in (tables | others).items():
            (tmp_path / f"{name}.csv").write_text(text)
        options = [f"--{name}={tmp_path / name}.csv" for name in tables]
        options += [f"--map={town.prepared() / 'town.osm.pbf'}", "--iterations=50", *more]
        status = main(["solve", "routes", *options])
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) | {"notes": printed.err}

    yield run
    routers.stop_all()


def km(answer):
    return pytest.approx(answer["summary"]["km"], abs=0.05)


@pytest.mark.parametrize(
    ("start", "end", "size", "un_number", "expected"),
    [
        ("WEST", "MIDDLE", "3500,2.6", "", DIRECT_KM),
        ("WEST", "MIDDLE", "3500,3", "", DIRECT_KM),
        ("WEST", "MIDDLE", "3500,3.01", "", ROUND_KM),
        ("WEST", "MIDDLE", "40000,4", "", ROUND_KM),
        ("WEST", "MIDDLE", "12000,", "", ROUND_KM),
        ("MIDDLE", "EAST", "40000,4", "", DIRECT_KM),
        ("MIDDLE", "EAST", ",", "1203", ROUND_KM),
        ("EAST", "END", "7500,3.3", "", DIRECT_KM),
        ("EAST", "END", "7501,3.3", "", ROUND_KM),
    ],
)
def test_a_vehicle_goes_round_only_what_it_or_its_load_may_not_pass(
    solve, start, end, size, un_number, expected
):
    answer = solve(f"V,{start},{size},", f"R,{start},{end},{un_number},")
    assert (km(answer), answer["warnings"]) == (expected, [])


def test_in_one_plan_the_low_bridge_sends_the_truck_round_and_not_the_van(solve):
    answer = solve(
        "Truck,WEST,40000,4,crane\nVan,WEST,3500,2.6,cool",
        "A,WEST,MIDDLE,,crane\nB,WEST,MIDDLE,,cool",
    )
    assert [route["km"] for route in answer["routes"]] == pytest.approx(
        [ROUND_KM, DIRECT_KM], abs=0.05
    )


def test_a_vehicle_that_gets_none_of_the_dangerous_goods_takes_the_short_way(solve):
    answer = solve(
        "A,MIDDLE,,,a\nB,MIDDLE,,,b\nC,EAST,,,",
        "x,MIDDLE,EAST,,a\ny,MIDDLE,EAST,,b\nz,EAST,END,1203,",
    )
    lengths = {
        step["id"]: route["km"]
        for route in answer["routes"]
        for step in route["steps"]
        if "id" in step
    }
    assert min(lengths["x"], lengths["y"]) == pytest.approx(DIRECT_KM, abs=0.05)


def test_a_place_far_from_its_road_is_flagged_and_one_off_the_map_is_estimated(solve):
    [moved] = solve("V,WEST,,,", "R,WEST,FIELD,,")["warnings"]
    assert "FIELD (445 m)" in moved
    answer = solve("V,WEST,40000,4,", "R,MIDDLE,ABROAD,,")
    assert km(answer) == ROUND_KM + 1.3 * 55.64
    assert "ABROAD. Distances and times to and from there are an estimate" in answer["warnings"][0]


def test_the_command_finds_addresses_and_says_what_it_has_matched(solve):
    locations = "code,street,town\nA,Hauptstr. 1,Weststadt\nB,Mullerweg 3a,Ostdorf"
    answer = solve("V,A,,,", "R,A,B,,", locations=locations)
    assert km(answer) == 2 * DIRECT_KM
    assert "B is placed at Müllerweg 3a, 22222 Ostdorf (the very house)" in answer["notes"]
    message = solve("V,A,,,", "R,A,B,,", locations=locations.replace("Mullerweg 3a", "Felxweg 5"))
    assert "no sure match" in message
    assert "--read 'address.Felxweg 5, Ostdorf=none'" in message


def test_a_killed_server_is_started_again_for_the_next_question(mapped):
    places = [
        LocationRow(code=c, latitude=n, longitude=e, time_zone="UTC")
        for c, (n, e) in town.PLACES.items()
    ]
    before = TravelSource(by_road=True).between(places).distance
    [router] = routers._routers.values()
    router.child.kill()
    assert (TravelSource(by_road=True).between(places).distance == before).all()


def test_vehicles_between_the_same_signs_share_their_roads():
    limits = Limits()
    limits.note(
        {"maxheight": "12'6\"", "maxweight": "7,5 t", "maxweight:hgv": "12000 kg", "hazmat": "yes"}
    )
    assert (limits.kg, limits.height_cm) == ({7500, 12000}, {381})
    assert (
        limits.rounded(Size(8000, 300, True))
        == limits.rounded(Size(12000, 381))
        == (12000, 381, False)
    )
    assert limits.rounded(Size.of(Decimal(12001), Decimal("3.82"))) == (26000, 450, False)


def test_beyond_so_many_graphs_a_vehicle_takes_the_roads_of_a_larger_one(mapped, monkeypatch):
    graphs.build(mapped, largest := mapped.facts.limits.rounded(Size(40000, 500, True)))
    monkeypatch.setattr(graphs, "MOST_GRAPHS", 1)
    assert graphs.size_for(mapped, Size(5000, 480, True)) == largest
    assert graphs.size_for(mapped, CAR) == mapped.facts.limits.rounded(CAR)


def test_the_server_plans_on_the_map_and_draws_the_vehicles_own_line(mapped, owner):
    with owner.scope:
        load(Location, town.locations())
        load(Vehicle, "name,start,GVW (t),Height,capacity_kg\nTruck,WEST,40,4,")
        load(Request, f"{REQUEST}R,WEST,MIDDLE,,")
        run = planned(owner)
        field = Location.objects.get(code="FIELD")
    assert run.typed_result.km == pytest.approx(ROUND_KM, abs=0.05)
    page = owner.browser().get(run.get_absolute_url())
    assert max(page.context["map"]["data"][1]["lat"]) == pytest.approx(50.01)
    assert "OpenStreetMap contributors" in page.text
    assert "The nearest road is 445 m away" in owner.browser().get(field.get_absolute_url()).text


def test_a_heavy_vehicle_with_no_gross_weight_is_pointed_out(mapped, owner):
    with owner.scope:
        load(Location, town.locations())
        load(Vehicle, "name,start,capacity_kg\nTruck,WEST,9000")
        load(Request, f"{REQUEST}R,WEST,MIDDLE,1203,")
        assert "No gross weight is stated for Truck" in planned(owner).typed_result.warnings[0]
        lot = as_lot(Request.with_places().get().to_row(), places_of())
    assert is_dangerous(as_request(lot, "Lot 1"))
    assert "1203" not in repr(lot)
