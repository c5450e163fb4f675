import json

import pytest

from planning.routes.vroom.reading import BadVroomInput, read_input
from tests.routes.vroom.support import (
    HAMBURG,
    METRES,
    SECONDS,
    answered,
    by_coordinates,
    given,
    job,
    vehicle,
)


def with_vehicle(matrices=None, **fields):
    return given(vehicles=[vehicle(), vehicle(2, **fields)], **matrices or {})


@pytest.mark.parametrize(
    ("problem", "path"),
    [
        (given() | {"options": {"c": True}}, "options.c"),
        (given([job(colour="red")]), "jobs[0].colour"),
        (with_vehicle(steps=[{"type": "nap"}]), "vehicles[1].steps[0].type"),
        (with_vehicle(breaks=[{"id": 1, "max_load": [0]}]), "vehicles[1].breaks[0].max_load"),
        (with_vehicle(profile="bike"), "vehicles[1].profile"),
        (with_vehicle({"costs": SECONDS}, costs={"per_hour": 1}), "vehicles[1].costs.per_hour"),
        (with_vehicle({"costs": SECONDS, "distances": METRES}, max_distance=1), "max_distance"),
        (with_vehicle(costs={"per_km": 1}), "vehicles[1].costs.per_km"),
        (with_vehicle(start_index=None, end_index=None), "vehicles[1]"),
        (with_vehicle(end_index=3), "vehicles[1].end_index"),
        (with_vehicle(capacity=[1]), "vehicles[1].capacity"),
        (with_vehicle(speed_factor=0), "vehicles[1].speed_factor"),
        (with_vehicle(time_window=[2, 1]), "vehicles[1].time_window"),
        (given([job(), job()]), "jobs[1].id"),
        (given([job(priority=101)]), "jobs[0].priority"),
        (given([job(service=1.5)]), "jobs[0].service"),
        (given([job(description="\0")]), "jobs[0].description"),
        (given([job(time_windows=[[0, 10], [10, 20]])]), "jobs[0].time_windows"),
        (given([job(time_windows=[])]), "jobs[0].time_windows"),
        (given([{"id": 1, "location": [8, 53]}]), "jobs[0].location_index"),
        (given(shipments=[{"pickup": job()}]), "shipments[0]"),
        (given(distances=[[0]]), "matrices.car.distances"),
        (given(durations=[[0, None], [0, 0]]), "durations[0][1]"),
        (given(durations=None, costs=SECONDS), "matrices.car.durations"),
        (by_coordinates([53.5, 100.0]), "jobs[0].location[1]"),
        (by_coordinates(None), "jobs[0].location"),
    ],
)
def test_what_is_wrong_or_not_honoured_is_refused_by_its_path(problem, path):
    with pytest.raises(BadVroomInput) as refusal:
        read_input(json.dumps(problem).encode())
    assert refusal.value.path.endswith(path)


@pytest.mark.parametrize(
    "content",
    [
        b'{"options": {"x": ' + b"[" * 100_000,
        b"",
        b"[]",
        b"{",
        b'{"\xff": 1}',
        b'{"vehicles": [{"id": 1}]}',
    ],
    ids=lambda content: content[:30],
)
def test_what_is_no_problem_at_all_is_refused(content):
    with pytest.raises(BadVroomInput):
        read_input(content)


def test_the_older_names_mean_the_same():
    van = [vehicle(capacity=[3])]
    older = {"jobs": [job(amount=[2])], "vehicles": van, "matrix": SECONDS}

    assert answered(older) == answered(given([job(delivery=[2])], van))


def test_what_vroom_passes_over_changes_nothing():
    van = [vehicle(capacity=[3])]
    assert answered(given([job(delivery=[2], amount=[9])], van)) == answered(
        given([job(delivery=[2])], van)
    )
    assert answered(given(vehicles=[vehicle(profile="")])) == answered(given())
    assert answered(by_coordinates([*HAMBURG, 6.0])) == answered(by_coordinates())


def test_beside_a_matrix_coordinates_may_be_planar():
    answer = answered(given([job(location=[4_500_000, 250.5])]))
    assert answer["routes"][0]["steps"][1]["location"] == [4_500_000, 250.5]


def test_vehicles_may_share_an_id():
    twins = [vehicle(max_tasks=1)] * 2
    routes = answered(given([job(), job(2, 2)], twins))["routes"]
    assert [route["vehicle"] for route in routes] == [1, 1]
