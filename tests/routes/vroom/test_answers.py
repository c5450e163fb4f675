"""The costs and times expected of `day` are those that VROOM 1.15 gives."""

import pytest

from benchmarks.vroom_instances import generate
from planning.routes.vroom.reading import BadVroomInput
from tests.routes.vroom.support import (
    METRES,
    SECONDS,
    answered,
    by_coordinates,
    column,
    given,
    job,
    vehicle,
)

RATES = {"fixed": 7, "per_hour": 50, "per_km": 3, "per_task_hour": 3600}
BREAKS = [
    {"id": 5, "service": 10, "time_windows": [[50000, 60000]]},
    {"id": 4, "service": 100, "time_windows": [[500, 600]]},
]


def day(matrices=None, **fields):
    jobs = [
        job(setup=11, service=60, delivery=[2], pickup=[1], priority=3),
        job(2, delivery=[9], description="Piano"),
    ]
    shipment = {"pickup": job(setup=11), "delivery": job(place=2), "amount": [1], "priority": 5}
    slow = vehicle(capacity=[5], speed_factor=0.7, **fields)
    return given(jobs, [slow], [shipment], distances=METRES, **matrices or {})


def test_the_summary_adds_up_as_vrooms_does():
    assert answered(day(costs=RATES, breaks=BREAKS))["summary"] == {
        **{"cost": 426, "routes": 1, "unassigned": 1, "priority": 13, "violations": []},
        **{"delivery": [3], "amount": [3], "pickup": [2], "setup": 11, "service": 170},
        **{"duration": 6450, "waiting_time": 42779, "distance": 49621, "travel": "matrices"},
    }


@pytest.mark.parametrize(
    ("problem", "cost", "duration"),
    [
        (day(costs=RATES, end_index=None), 210, 3586),
        (day(costs=RATES, end_index=None, time_window=[0, 9000]), 211, 3586),
        (day({"costs": SECONDS}, start_index=None), 3510, 5019),
        (day(), 6444, 6450),
    ],
)
def test_cost_has_vrooms_meaning_and_rounding(problem, cost, duration):
    summary = answered(problem)["summary"]
    assert (summary["cost"], summary["duration"]) == (cost, duration)


@pytest.mark.parametrize("epoch", [0, 1_800_000_000])
def test_a_break_interrupts_a_leg_and_the_start_is_put_off(epoch):
    def at(*windows):
        return [[epoch + opens, epoch + closes] for opens, closes in windows]

    lunch = {"id": 7, "service": 100, "time_windows": at((5500, 5600))}
    visit = job(service=60, time_windows=at((4000, 5000), (0, 900)))
    answer = answered(given([visit], [vehicle(time_window=at((0, 9000))[0], breaks=[lunch])]))

    assert column(answer, "type") == ["start", "job", "break", "end"]
    assert [time - epoch for time in column(answer, "arrival")] == [3438, 4439, 5500, 5600]
    assert column(answer, "duration") == [0, 1001, 2002, 2002]


def test_a_job_that_delivers_and_picks_up_needs_room_before_and_after():
    jobs = [job(1, 1, delivery=[1], pickup=[4]), job(2, 2, delivery=[4], pickup=[1])]
    answer = answered(given(jobs, [vehicle(capacity=[5], end_index=None)]))

    assert (column(answer, "id")[1:3], column(answer, "load")) == ([2, 1], [[5], [2], [5], [5]])


@pytest.mark.parametrize(("priority", "left_out"), [(0, ["job"]), (1, ["pickup", "delivery"])])
def test_priority_comes_first_and_then_a_shipment_counts_as_two_tasks(priority, left_out):
    shipment = {"pickup": job(place=2), "delivery": job(place=2)}
    answer = answered(given([job(priority=priority)], [vehicle(max_tasks=2)], [shipment]))

    assert [task["type"] for task in answer["unassigned"]] == left_out


@pytest.mark.parametrize(
    ("task", "fields", "reason"),
    [
        ({"skills": [3]}, {"skills": [4]}, "skills [3]"),
        ({"pickup": [2]}, {"capacity": [1]}, "capacity"),
        ({"time_windows": [[0, 10], [20, 1000]]}, {}, "start 1 s after its last window"),
        ({}, {"time_window": [0, 2000]}, "end 2 s after"),
        ({}, {"max_travel_time": 2001}, "max_travel_time by 1"),
        ({}, {"max_distance": 22000}, "max_distance by 22"),
        ({}, {"max_tasks": 0}, "max_tasks by 1"),
        ({}, {"time_window": [0, 2050], "breaks": BREAKS[1:]}, "breaks"),
    ],
)
def test_an_unassigned_task_has_its_reason(task, fields, reason):
    answer = answered(given([job(**task)], [vehicle(**fields)], distances=METRES))

    assert (answer["routes"], answer["summary"]["cost"]) == ([], 0)
    assert reason in answer["unassigned"][0]["reason"]


def test_coordinates_are_longitude_first_and_the_estimate_is_named():
    summary = answered(by_coordinates())["summary"]

    assert (summary["travel"], summary["distance"] // 1000) == ("estimate", 123)


def test_every_step_of_a_generated_day_keeps_the_input_as_written():
    problem = generate("mixed", 40, seed=0)
    tasks = [
        *problem["jobs"],
        *(s[n] for s in problem["shipments"] for n in ("pickup", "delivery")),
    ]
    windows = {task["id"]: task["time_windows"] for task in tasks}

    answer = answered(problem)

    for route in answer["routes"]:
        own = problem["vehicles"][route["vehicle"]]
        breaks, clock, driven = list(own["breaks"]), route["steps"][0]["arrival"], 0
        for step in route["steps"][1:-1]:
            kept = (
                breaks.pop(0)["time_windows"]
                if step["type"] == "break"
                else windows.pop(step["id"])
            )
            start = step["arrival"] + step["waiting_time"]
            assert any(opens <= start <= closes for opens, closes in kept)
            assert step["arrival"] == clock + step["duration"] - driven
            assert all(map(int.__le__, step["load"], own["capacity"]))
            clock, driven = start + step["service"], step["duration"]
        assert not breaks
    assert set(windows) == {task["id"] for task in answer["unassigned"]}


def test_each_profile_has_its_own_matrices():
    problem = given([job(1, 1), job(2, 2)], [vehicle(max_tasks=1), vehicle(2, profile="bike")])
    problem["matrices"]["bike"] = {"durations": [[0, 10, 9000], [10, 0, 9000], [9000, 9000, 0]]}
    routes = answered(problem)["routes"]
    assert [(route["vehicle"], route["cost"]) for route in routes] == [(1, 4006), (2, 20)]


def test_a_type_of_vehicle_has_its_own_setup_and_service():
    task = job(service=600, setup=60, service_per_type={"lift": 100}, setup_per_type={"lift": 5})
    fleet = [vehicle(1, time_window=[0, 2200]), vehicle(2, type="lift", time_window=[0, 2200])]
    answer = answered(given([task], fleet))
    assert (column(answer, "setup")[1], column(answer, "service")[1]) == (5, 100)
    assert answer["routes"][0]["vehicle"] == 2


def test_a_break_is_taken_with_no_more_than_its_max_load():
    pause = {"id": 1, "service": 100, "max_load": [0]}
    answer = answered(given([job(delivery=[1])], [vehicle(capacity=[1], breaks=[pause])]))
    assert column(answer, "type") == ["start", "job", "break", "end"]


def steps(*ids):
    return [{"type": "start"}, *({"type": "job", "id": id} for id in ids), {"type": "end"}]


def test_the_search_starts_from_the_steps():
    fleet = [vehicle(1, steps=steps(2)), vehicle(2, steps=steps(1))]
    problem = given([job(1, 1), job(2, 2)], fleet)
    started = answered(problem, iterations=0)["routes"]
    assert [(route["vehicle"], route["steps"][1]["id"]) for route in started] == [(1, 2), (2, 1)]
    assert len(answered(problem)["routes"]) == 1


@pytest.mark.parametrize(
    ("ids", "fault"),
    [((9,), "There is no job 9"), ((1, 1), "twice"), ((1, 2), "exceed the vehicle's capacity")],
)
def test_steps_that_break_a_rule_are_refused(ids, fault):
    jobs = [job(id, delivery=[1]) for id in (1, 2)]
    with pytest.raises(BadVroomInput, match=fault):
        answered(given(jobs, [vehicle(capacity=[1], steps=steps(*ids))]))
