import json

from planning.routes.vroom.reading import read_input
from planning.routes.vroom.services import start_solving
from planning.routes.vroom.solving import solve_input
from planning.solvers.control import StoppingRule
from planning.travel.source import TravelSource
from tests.support import work

SECONDS = [[0, 1001, 2003], [1001, 0, 1507], [2003, 1507, 0]]
METRES = [[11 * seconds for seconds in row] for row in SECONDS]
BREMEN, HAMBURG = [8.8017, 53.0793], [9.9937, 53.5511]


def job(id=1, place=1, **fields):
    return {"id": id, "location_index": place, **fields}


def vehicle(id=1, **fields):
    """A field that is None is left out."""
    fields = {"id": id, "start_index": 0, "end_index": 0} | fields
    return {name: value for name, value in fields.items() if value is not None}


def given(jobs=None, vehicles=None, shipments=(), **matrices):
    return {
        "jobs": [job()] if jobs is None else jobs,
        "shipments": list(shipments),
        "vehicles": vehicles or [vehicle()],
        "matrices": {"car": {"durations": SECONDS, **matrices}},
    }


def by_coordinates(location=HAMBURG):
    return {"jobs": [{"id": 1, "location": location}], "vehicles": [{"id": 1, "start": BREMEN}]}


def answered(problem, iterations=200):
    content = json.dumps(problem).encode()
    return solve_input(read_input(content), TravelSource(), StoppingRule(iterations=iterations))


def solved(by):
    run = start_solving(by.user, json.dumps(given()).encode(), seconds=600, iterations=1)
    work()
    return run


def column(answer, name):
    return [step.get(name) for step in answer["routes"][0]["steps"]]
