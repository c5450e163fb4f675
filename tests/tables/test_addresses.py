"""An address beside a name, and what is done where only its town is known."""

from dataclasses import replace

import pytest

from planning.tables.locations import LOCATIONS
from planning.tables.places import LocationRow, Places
from planning.tables.reading.files import read_file
from planning.tables.requests import REQUESTS
from planning.tables.towns import parsed
from tests.tables.support import BERLIN, reading

YES = {"new_places": "yes"}
MART = LocationRow(
    code="M1", name="Example Mart", latitude=53.55, longitude=10, time_zone="Europe/Berlin"
)
WITH_ADDRESS = replace(MART, street="Lange Straße 2", postcode="20095", town="Hamburg")


def delivered(known, *rows, answers=YES):
    lines = (f"{at};B;{row}" for at, row in enumerate(rows))
    content = "\n".join(["id;from;to;Delivery street;Delivery zip;Delivery city", *lines])
    return read_file(REQUESTS, content.encode(), Places([BERLIN, known]), answers)


@pytest.mark.parametrize(
    ("known", "row", "outcome"),
    [
        (WITH_ADDRESS, "EXAMPLE MART;Lange Str. 2;20095;Hamburg", "M1"),
        (WITH_ADDRESS, ";2 Lange Strasse;;Hamburg", "M1"),
        (WITH_ADDRESS, "M1;;;Hamburg", "M1"),
        (WITH_ADDRESS, "Example Mart;Lange Straße 480;20095;Hamburg", "asked"),
        (WITH_ADDRESS, "Example Mart;Kurze Straße 1;22767;Hamburg", "new"),
        (WITH_ADDRESS, "Example Mart;Lange Straße 2;29221;Celle", "new"),
        (WITH_ADDRESS, "Example Mart;Lange Straße 2;;Celle", "new"),
        (WITH_ADDRESS, "Other Shop;Lange Straße 2;20095;Hamburg", "new"),
        (MART, "Example Mart;;;Celle", "new"),
        (MART, "Example Mart;Weg 1, 29221 Celle;;", "new"),
        (MART, "M1;Weg 1;29221;Celle", "asked"),
        (MART, "Example Mart;Weg 1;;Kleinkleckersdorf", "asked"),
        (MART, "Example Mart;Weg 1;29221;", "asked"),
    ],
)
def test_a_known_name_never_beats_the_rows_address(known, row, outcome):
    found = delivered(known, row)
    is_asked = any(fault.question for fault in found.faults)
    assert (
        "asked" if is_asked else "new" if found.checked().new_places else found.rows[2].destination
    ) == outcome


def test_a_location_with_no_address_gets_the_one_given_in_its_town():
    found = delivered(
        MART, "Example Mart;Weg 1;20095;Hamburg", "Example Mart;Gasse 9;22767;Hamburg"
    )
    assert [row.destination for row in found.checked().rows.values()] == [
        "M1",
        "Example Mart 22767",
    ]
    assert (found.completed, found.places["M1"].street) == ({"M1": MART}, "Weg 1")


def test_with_no_service_an_address_is_placed_at_its_town_and_marked():
    assert (
        delivered(MART, "Shop;Weg 1;29221;Celle", answers={}).faults[0].question.key == "new_places"
    )
    [place] = delivered(MART, "Shop;Weg 1;29221;Celle").checked().new_places
    assert (place.name, place.street, round(place.latitude, 1), place.approximate) == (
        "Shop",
        "Weg 1",
        52.6,
        True,
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Am Markt 21, 28195 Bremen", ("Am Markt 21", "28195", "Bremen", "", "")),
        ("1250 1st Ave S, Seattle, WA 98134", ("1250 1st Ave S", "98134", "Seattle", "WA", "")),
        (
            "Unit 5, Mill Lane, Leeds, LS9 0PX, UK",
            ("Unit 5, Mill Lane", "LS9 0PX", "Leeds", "", "UK"),
        ),
        ("Damrak 1, 1012 LG Amsterdam", ("Damrak 1", "1012 LG", "Amsterdam", "", "")),
        ("Paris, Texas", ("", "", "Paris", "Texas", "")),
        ("Luxembourg", ("", "", "Luxembourg", "", "")),
    ],
)
def test_an_address_in_one_line_is_taken_apart(text, expected):
    assert parsed(text) == expected


@pytest.mark.parametrize(
    ("town", "state", "latitude"),
    [
        ("Paris", "TX", 34),
        ("Springfield", "MO", 37),
        ("Springfield", "Illinois", 40),
        ("London", "ON", 43),
    ],
)
def test_a_state_chooses_among_namesakes(town, state, latitude):
    content = f"id;from;Delivery city;Destination state\n1;L;{town};{state}"
    [place] = reading(content, answers=YES).checked().new_places
    assert round(place.latitude) == latitude


def test_zero_is_no_position():
    assert (
        "0, 0 is no position"
        in reading("code;name;lat;lon\nX;Yard 7;0;0", LOCATIONS).faults[0].message
    )
    content = "id;from;Name;City;Lat;Lon\n1;B;Shop;Celle;0,0;0,0"
    assert reading(content, answers=YES).checked().new_places[0].approximate


@pytest.mark.parametrize("name", ["Weber", "Wagner", "Celle"])
def test_a_blank_position_is_never_guessed_unasked(name):
    assert reading(f"code,name\nC1,{name}", LOCATIONS).faults[0].question.key == "new_places"


def test_a_town_with_its_country_is_no_guess_but_is_approximate():
    assert reading('code,name\nC1,"Celle, DE"', LOCATIONS).checked().rows[2].approximate


def test_long_names_get_codes_that_differ():
    names = [f"A very long name of a place that goes on, {end}" for end in "AB"]
    content = "name;lat;lon\n" + "\n".join(f"{name};53;8" for name in names)
    codes = [row.code for row in reading(content, LOCATIONS).checked().rows.values()]
    assert len(set(codes)) == 2 and max(map(len, codes)) == 40


def test_another_firm_at_a_known_address_gets_its_exact_position():
    [place] = delivered(WITH_ADDRESS, "Other Shop;Lange Str. 2;20095;Hamburg").checked().new_places
    assert (place.name, place.latitude, place.approximate) == ("Other Shop", 53.55, False)


@pytest.mark.parametrize(
    ("title", "cells", "outcome"),
    [
        ("Delivery country", "London;CA", "London, CA"),
        ("Delivery state", "London;Ontario", "London, Ontario"),
        ("Delivery country", "London;UK", "L"),
        ("Delivery country", "L;England", "L"),
        ("Delivery country", "L;FR", None),
    ],
)
def test_a_state_or_country_beside_a_known_name_counts(title, cells, outcome):
    found = reading(f"id;from;to;{title}\n1;B;{cells}", answers=YES)
    assert (None if found.faults else found.rows[2].destination) == outcome


def test_an_address_that_is_stored_in_one_line_is_recognised():
    known = replace(MART, street="Lange Str. 2, 20095 Hamburg")
    assert delivered(known, ";Lange Straße 2;20095;Hamburg").rows[2].destination == "M1"
