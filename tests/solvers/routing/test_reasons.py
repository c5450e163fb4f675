from planning.solvers.routing.plan import Action
from planning.solvers.routing.problem import Request, Stop
from planning.solvers.routing.reasons import Cause, Reason, why_left_out
from tests.solvers.routing.cases import haul, on_road, road, van

COLD, CRANE = frozenset({"cold"}), frozenset({"crane"})


def reason(request, *vehicles, travel=None):
    return why_left_out(on_road([request], *vehicles, travel=travel), 0)


def test_a_type_with_no_vehicles_is_no_vehicle():
    assert reason(haul(1, 2), van(count=0)) == Reason(Cause.NO_VEHICLE)


def test_a_light_load_lacks_the_skill_however_full_the_vehicles_are():
    requests = [haul(1, 2, load=(1,), skills=COLD | CRANE), haul(1, 2, load=(10,))]
    problem = on_road(requests, van(capacity=(10,), skills=COLD))

    assert why_left_out(problem, 0) == Reason(Cause.SKILLS, skills=CRANE)


def test_skills_spread_over_two_vehicles_are_lacking_as_a_whole():
    found = reason(haul(1, 2, skills=COLD | CRANE), van(skills=COLD), van(skills=CRANE))

    assert found == Reason(Cause.SKILLS, skills=COLD | CRANE)


def test_capacity_is_the_largest_among_vehicles_with_the_skills():
    fleet = [van(capacity=(None, size), skills=COLD) for size in (3, 5)] + [van(capacity=(9, 99))]

    found = reason(haul(1, 2, load=(1, 6), skills=COLD), *fleet)

    assert found == Reason(Cause.CAPACITY, dimension=1, capacity=5)


def test_no_dimension_is_named_where_each_fits_some_vehicle():
    found = reason(haul(1, 2, load=(5, 5)), van(capacity=(9, 1)), van(capacity=(1, 9)))

    assert found == Reason(Cause.CAPACITY)


def test_a_missing_road_is_named():
    assert reason(haul(1, 2), van(), travel=road(closed=[(2, 0)])) == Reason(
        Cause.NO_ROAD, leg=(2, 0)
    )


def test_a_missed_window_gives_the_best_time_of_a_vehicle_that_could_carry_the_load():
    fleet = [van(start=9, capacity=(5,)), van(capacity=(5,)), van(start=2, capacity=(1,))]

    found = reason(Request(Stop(2), Stop(6, latest=5), (5,)), *fleet)

    assert found == Reason(Cause.WINDOW, action=Action.DELIVERY, time=6, limit=5)


def test_the_shift_is_to_blame_where_some_vehicle_keeps_the_windows():
    found = reason(Request(Stop(2), Stop(6, latest=6)), van(start=9), van(available_until=11))

    assert found == Reason(Cause.SHIFT, time=12, limit=11)


def test_a_request_that_fits_an_empty_vehicle_lost_to_other_work():
    assert reason(haul(1, 2), van(available_until=1), van()) == Reason(Cause.FLEET_BUSY)
