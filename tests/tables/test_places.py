import json
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from threading import Thread
from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.cache import cache
from django.core.cache.backends.locmem import LocMemCache

from planning.tables.geocoding import Geocoder, NeedsTime
from planning.tables.locations import LOCATIONS
from planning.tables.outliers import SWAPPED, doubts
from tests.tables.support import BERLIN, LONDON, reading

YES = {"new_places": "yes"}


def destination(titles, cells, answers=YES, **options):
    found = reading(f"reference;origin;{titles}\n1;B;{cells}", answers=answers, **options)
    places = {place.code: place for place in [BERLIN, LONDON, *found.new_places]}
    place = places[found.checked().rows[2].destination]
    return place.code, round(place.latitude, 1), place.time_zone


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("to", " LONDON. ", ("L", 51.5, "Europe/London")),
        ("to", "JFK", ("JFK", 40.6, "America/New_York")),
        ("to", "Celle, Deutschland", ("Celle, Deutschland", 52.6, "Europe/Berlin")),
        (
            "Delivery city;Delivery country",
            "London;Canada",
            ("London, Canada", 43.0, "America/Toronto"),
        ),
        ("to", "38.7, -9.1", ("38.70000 -9.10000", 38.7, "Europe/Lisbon")),
        ("to", "52,5 13,4", ("B", 52.5, "Europe/Berlin")),
        ("to;to lon;to lat", "Works;-9,1;38,7", ("Works", 38.7, "Europe/Lisbon")),
        ("to;to lat;to lon", "Berlin;52.5001;13.4", ("B", 52.5, "Europe/Berlin")),
        (
            "to;to lat;to lon",
            "Berlin;52.6;13.4",
            ("Berlin 52.60000 13.40000", 52.6, "Europe/Berlin"),
        ),
    ],
)
def test_a_place_is_found_or_made(titles, cells, expected):
    assert destination(titles, cells) == expected


def test_a_place_that_is_looked_up_needs_a_confirmation_and_a_position_does_not():
    [fault] = reading("reference,from,to\n1,B,HAM").faults
    assert (fault.question.hint(), "“HAM”" in fault.message) == ("new_places=yes", True)
    assert destination("to", "38.7, -9.1", answers={})


def test_of_two_towns_of_one_name_neither_is_guessed():
    question = reading("reference,from,to\n1,B,Springfield", answers=YES).faults[0].question
    answer = list(question.options)[1]
    found = destination("to", "Springfield", YES | {question.key: answer})
    assert found[1] == round(float(answer.split(",")[0]), 1)


def test_locations_take_a_position_in_one_cell_and_a_name_for_their_code():
    content = 'Name,GPS,Town,Land\nYard,"53.1, 8.8",,\nShop,,Celle,DE\nWien,,,AT'
    rows = reading(content, LOCATIONS, YES).checked().rows.values()
    assert [(row.code, round(row.latitude)) for row in rows] == [
        ("Yard", 53),
        ("Shop", 53),
        ("Wien", 48),
    ]


def test_swapped_and_far_off_places_are_flagged():
    def flagged(lines):
        rows = reading(f"code,lat,lon\n{lines}", LOCATIONS).checked().rows
        return doubts(list(rows.values()), [])

    near = "A,53.1,8.8\nB,53.5,10.0\nC,52.4,9.7\nD,52.3,8.0"
    found = flagged(f"{near}\nSwapped,10.4,53.2\nFar,40.4,-3.7")
    assert (list(found), found["Swapped"]) == (["Swapped", "Far"], SWAPPED)
    assert flagged("A,8.8,53.1\nB,10.0,53.5") == {"A": SWAPPED, "B": SWAPPED}


@pytest.fixture
def nominatim(db):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((parse_qs(urlsplit(self.path).query)["q"][0], self.headers["User-Agent"]))
            self.send_response(500 if "Broken" in self.path else 200)
            self.end_headers()
            hits = [{"lat": "53.07", "lon": "8.80"}] if "Markt" in self.path else []
            self.wfile.write(json.dumps(hits).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield Geocoder(f"http://127.0.0.1:{server.server_port}", cache, "ops@example.org"), asked
        server.shutdown()


def test_processes_that_share_a_cache_ask_a_second_apart(nominatim):
    shared, times = LocMemCache("turns", {}), []

    class Noting(Geocoder):
        def _ask(self, address):
            times.append(time.monotonic())
            return super()._ask(address)

    with ThreadPoolExecutor(3) as threads:
        list(
            threads.map(lambda n: Noting(nominatim[0].url, shared).find(f"Am Markt {n}"), range(3))
        )
    assert len(times) == 3 and min(b - a for a, b in pairwise(times)) >= 1


def test_an_address_is_asked_for_once(nominatim):
    geocoder, asked = nominatim
    address = "Lieferstraße;Liefer-PLZ;Lieferort", "Am Markt 21;28195;Bremen"
    for _ in range(2):
        found = destination(*address, geocoder=geocoder)

    assert found == ("Am Markt 21, 28195 Bremen", 53.1, "Europe/Berlin")
    assert asked == [(found[0], "Groupage (ops@example.org)")]
    geocoder.lookups_left = 0
    with pytest.raises(NeedsTime):
        destination("to", "Am Wall 1, Bremen", geocoder=geocoder)


@pytest.mark.parametrize(
    ("address", "has_service", "cause"),
    [
        ("Lost Lane 1", True, "no known town"),
        ("Broken Road 1", True, "no usable answer"),
        ("Am Markt 21, Nowhere", False, "not looked up here"),
    ],
)
def test_an_address_that_is_not_found_says_why(nominatim, address, has_service, cause):
    geocoder = nominatim[0] if has_service else None
    assert cause in reading(f"id;from;to\n1;B;{address}", geocoder=geocoder).faults[0].message
