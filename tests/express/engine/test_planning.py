from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pytest

from planning.express.batch import Aim, Method
from planning.express.engine import decoding
from planning.express.results import Cause, Verdict
from planning.solvers.control import StoppingRule

from .worlds import World, journey, movement, past_loads, random_world, services, shipment

both_methods = pytest.mark.parametrize("method", Method)
CHAIN = [movement(a + b, 2 * leg, 2 * leg + 1) for leg, (a, b) in enumerate(pairwise("ABCDEFGH"))]


@both_methods
def test_each_unserved_shipment_has_its_reason(method):
    batch = [
        shipment("back", "BA"),
        shipment("missed", "AB", ready=7),
        shipment("urgent", "AB", due=7),
        shipment("heavy", "AB", kg=1200.5),
        shipment("bulky", "AB", m3=3),
    ]
    plan = World(batch, [movement("AB", 6, 8, kg=100, m3=2)]).plan(method=method)
    full = "on AB6 from A to B at 2027-01-11 06:00, nor on any other route."
    assert [(unserved.cause, unserved.reason) for unserved in plan.unserved] == [
        (Cause.NO_PATH, "No services lead from B to A within 6 legs."),
        (Cause.NO_DEPARTURE, "No departures connect from A to B after it is ready."),
        (Cause.NO_DEPARTURE, "No departures connect from A to B between its ready and due times."),
        (Cause.NO_SPACE, f"No space for 1,200.5 kg {full}"),
        (Cause.NO_SPACE, f"No space for 3 m³ {full}"),
    ]
    assert plan.objective == plan.lower_bound == 5000


@both_methods
def test_six_legs_are_the_most_with_those_passed(method):
    batch = [
        shipment("six", "AG"),
        shipment("seven", "AH"),
        shipment("five more", "BG", passed=("A",)),
        shipment("six more", "BH", passed=("A",)),
    ]
    plan = World(batch, CHAIN).plan(method=method)
    assert {name: len(legs) for name, legs in services(plan).items()} == {"six": 6, "five more": 5}
    assert {unserved.cause for unserved in plan.unserved} == {Cause.NO_PATH}


@both_methods
def test_a_slower_start_with_fewer_legs_is_kept_for_when_legs_run_out(method):
    timetable = [*CHAIN, movement("AC", 0, 3, cost=50)]
    plan = World([shipment("far", "AH")], timetable).plan(method=method, aim=Aim.MONEY)
    assert services(plan)["far"][:2] == ["AC0", "CD4"]


def test_only_freight_that_has_just_arrived_waits_for_processing():
    batch = [shipment("picked up", "AB"), shipment("landed", "AB", has_just_arrived=True)]
    plan = World(batch, [movement("AB", 0, 1), movement("AB", 1, 2)]).plan()
    assert services(plan) == {"picked up": ["AB0"], "landed": ["AB1"]}


@both_methods
def test_bookings_leave_less_room_and_may_exceed_a_capacity_that_has_shrunk(method):
    timetable = [
        movement("AB", 1, 2, kg=100, booked_kg=80, stated_kg=50),
        movement("AB", 3, 4, kg=100, booked_kg=69.9),
        movement("AB", 5, 6),
    ]
    batch = [shipment(str(kg), "AB", kg=kg) for kg in (0, 30.1, 30.2)]
    plan = World(batch, timetable).plan(method=method)
    assert services(plan) == {"0": ["AB1"], "30.1": ["AB3"], "30.2": ["AB5"]}
    assert [used.capacity_kg for used in plan.movements] == [50, 100, None]


@both_methods
def test_a_batch_may_have_nothing_to_move_or_nothing_to_move_it(method):
    assert World([], CHAIN).plan(method=method).objective == 0
    plan = World([shipment("here", "AA"), shipment("away", "AB")], []).plan(method=method)
    assert (services(plan), plan.objective) == ({"here": []}, 1000)


def test_a_voyage_of_more_than_1000_hours_is_still_better_than_none():
    plan = World([shipment("slow", "AB")], [movement("AB", 0, 1500)]).plan()
    assert plan.objective == 1500 < plan.unserved_cost


def test_a_punctual_route_wins_unless_lateness_is_cheap():
    timetable = [movement("AB", 1, 2, cost=900), movement("AB", 5, 6, cost=10)]
    world = World([shipment("S", "AB", due=3)], timetable)
    assert world.plan(aim=Aim.MONEY, allow_late=True).objective == 900
    cheap = world.plan(aim=Aim.MONEY, allow_late=True, late_penalty=100)
    assert (cheap.objective, cheap.routed[0].cost, cheap.routed[0].is_late) == (110, 10, True)


def test_more_room_is_worth_the_hours_that_it_would_save():
    """Another 100 kg would bring two more of these forward by 10 hours."""
    timetable = [movement("AB", 0, 1, kg=120), movement("AB", 10, 11)]
    plan = World([shipment(str(n), "AB", kg=50) for n in range(6)], timetable).plan()
    assert [used.worth_of_100_kg for used in plan.movements] == pytest.approx([20, 0], rel=0.01)
    assert plan.lower_bound == pytest.approx(plan.objective, rel=1e-3)


def test_shipments_move_to_the_usual_path_one_by_one_as_familiarity_grows():
    """The usual path takes an hour more, which is a larger share of a later order's time."""
    timetable = [movement("AC", 10.9, 11), movement("AB", 10.9, 10.95), movement("BC", 11.95, 12)]
    batch = [shipment(str(ready), "AC", ready=ready) for ready in (0, 9, 10, 10.7)]
    world = World(batch, timetable, journey("past", "ABC"))
    curve = world.plan(with_curves=True).familiarity_curve
    assert [point.usual_path_share for point in curve] == [0, 0.25, 0.5, 0.75, 1]
    assert all(a.mean_hours < b.mean_hours for a, b in pairwise(curve))


def test_more_risk_serves_more_shipments():
    batch = [shipment(str(n), "AB", kg=10) for n in range(10)]
    world = World(batch, [movement("AB", 6, 7, kg=100)], loads=past_loads("AB", 6, [0.3, 0.5, 0.7]))
    plan = world.plan(risk=0.5, with_curves=True)
    assert (len(plan.routed), plan.movements[0].capacity_kg) == (5, Decimal(50))
    assert [point.routed for point in plan.risk_curve] == [1, 3, 5, 6, 8]
    assert plan.familiarity_curve == ()


def test_routes_are_judged_against_the_past():
    timetable = [movement("AC", 0, 1, kg=10), movement("AB", 0, 1, kg=20), movement("BC", 2, 3)]
    batch = [shipment(str(kg), "AC", kg=kg) for kg in (10, 20, 30)]
    batch += [shipment("early", "AC", ready=-5), shipment("new", "AB")]
    world = World(batch, [*timetable, movement("AC", 8, 9)], journey("past", "ABC", ready=0))
    assert [(r.verdict, r.why, r.is_on_usual_path) for r in world.plan().routed] == [
        (Verdict.BETTER, decoding.NEW_PATH, False),
        (Verdict.EQUAL, "", True),
        (Verdict.WORSE, decoding.NO_ROOM, False),
        (Verdict.WORSE, decoding.LONGER_WAITS, False),
        (Verdict.UNKNOWN, "", None),
    ]


def test_iterations_make_a_plan_repeatable_on_any_number_of_threads():
    world = random_world(1, shipments=600, movements=300, places="ABCDEF")
    stop = StoppingRule(iterations=30)
    assert world.plan(stop, seed=5) == world.plan(stop, seed=5, threads=2)


@both_methods
def test_an_interrupt_leaves_the_best_plan_so_far(method):
    world, stop, seen = random_world(2, shipments=60, movements=60), StoppingRule(seconds=600), []

    def interrupt(progress):
        seen.append(progress.best_cost)
        stop.interrupt.set()

    plan = world.plan(stop, on_progress=interrupt, method=method, with_curves=True)
    assert plan.lower_bound < plan.objective <= seen[0]
    assert plan.routed and not plan.familiarity_curve


def test_the_order_of_the_timetable_does_not_matter():
    world = random_world(3)
    assert replace(world, movements=world.movements[::-1]).plan() == world.plan()
