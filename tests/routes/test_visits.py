"""A place's handling time counts once a visit, and loading metres are a capacity."""

import pytest

from planning.fleet.workload import Workload, shift_on
from planning.routes.solving import plan_routes
from planning.solvers.control import StoppingRule
from planning.tables.locations import LOCATIONS
from planning.tables.places import Places
from planning.tables.reading.files import read_file
from planning.tables.requests import REQUESTS
from planning.tables.vehicles import VEHICLES
from planning.travel.source import TravelSource
from tests.support import DAY

PLACES = "code,lat,lon,tz,handling\nD,53,8,UTC,20\nA,53.1,8,UTC,10"


def plan(requests, vehicles="name,start,end\nVan,D,D"):
    def rows(table, text, places=None):
        return tuple(read_file(table, text.encode(), places).checked().rows.values())

    places = Places(locations := rows(LOCATIONS, PLACES))
    shifts = tuple(shift_on(DAY, row, places) for row in rows(VEHICLES, vehicles, places))
    workload = Workload(locations, shifts, rows(REQUESTS, requests, places), TravelSource())
    return plan_routes(workload, StoppingRule(iterations=300), threads=1)


def minutes_at(result, code):
    stops = (stop for route in result.routes for stop in route.stops if stop.location == code)
    return sum((stop.departure - stop.start).total_seconds() / 60 for stop in stops)


@pytest.mark.parametrize(
    ("own", "at_depot"), [(("", "", ""), 20), (("", 3, "", 2, "", ""), 25), ((3, 4, 0), 7)]
)
def test_a_visit_takes_the_handling_time_once_and_each_requests_own_time_on_top(own, at_depot):
    lines = (f"R{at},D,A,{minutes}" for at, minutes in enumerate(own))
    result = plan("\n".join(["id,from,to,pickup_minutes", *lines]), "name,start\nVan,D")
    assert (minutes_at(result, "D"), minutes_at(result, "A")) == (at_depot, 10)


def test_a_second_visit_takes_it_again():
    result = plan("id,from,to,ldm\n1,D,A,2\n2,D,A,2", "name,start,ldm\nVan,D,3")
    assert (minutes_at(result, "D"), minutes_at(result, "A")) == (40, 20)


def test_loading_metres_are_named_where_they_do_not_fit():
    [entry] = plan("id,from,to,ldm\n1,D,A,4", "name,start,ldm\nVan,D,3").unserved
    assert entry.reason.startswith("4 loading metres is more than")


def test_a_skill_is_the_same_with_a_hyphen_or_a_space():
    assert not plan(
        "id,from,to,Tail lift\n1,D,A,Y", "name,start,equipment\nVan,D,Tail-Lift"
    ).unserved
