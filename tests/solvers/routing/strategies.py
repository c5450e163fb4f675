"""Random problems that mix every feature, in whole numbers so that an exact solver can follow."""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np
from hypothesis import strategies as st

from planning.solvers.routing.problem import (
    Break,
    Duty,
    Handling,
    LatePenalty,
    Problem,
    Request,
    Rest,
    Slowdown,
    Stop,
    Travel,
    VehicleType,
    Week,
)

PLACES = 5
RULES = (
    *("closed", "setup", "priority", "return_load", "breaks", "rest", "speed_factor"),
    *("max_driving", "max_distance", "max_stops", "cost_per_driving", "cost_per_service"),
)
places = st.integers(0, PLACES - 1)


@st.composite
def street_grids(draw) -> Travel:
    """Travel that keeps the triangle inequality: along a grid, and slower uphill."""
    coordinate = st.integers(0, 9)
    points = np.array([draw(st.tuples(coordinate, coordinate)) for _ in range(PLACES)], float)
    steps = points[:, None] - points
    distance = abs(steps).sum(axis=2)
    return Travel(distance, distance + np.maximum(steps[..., 0], 0))


@st.composite
def wild_matrices(draw) -> Travel:
    """Any numbers at all, also from a place to itself, and missing roads."""
    cells = st.lists(
        st.sampled_from([0, 1, 2, 3, 5, 8, 13, 40, math.inf]),
        min_size=PLACES**2,
        max_size=PLACES**2,
    )
    return Travel(*(np.array(draw(cells), float).reshape(PLACES, PLACES) for _ in range(2)))


# Whole amounts for every whole delay.
penalties = st.sampled_from(
    [LatePenalty(20, 10), LatePenalty(60, 20, flat=7), LatePenalty(0, 1, flat=15), None]
)


@st.composite
def stops(draw, penalty, opens_from: int = 0) -> Stop:
    earliest = opens_from + draw(st.integers(0, 40))
    width = draw(st.sampled_from([math.inf, 60, 25, 10, 0]))
    return Stop(draw(places), earliest, earliest + width, draw(st.integers(0, 4)), draw(penalty))


@st.composite
def requests(draw, dimensions: int, penalty) -> Request:
    pickup = draw(stops(penalty))
    delivery = draw(stops(penalty, int(pickup.earliest)))
    return Request(
        *draw(st.sampled_from([(pickup, delivery), (pickup, None), (None, delivery)])),
        load=draw(st.tuples(*[st.integers(0, 6)] * dimensions)),
        skills=frozenset(draw(st.sampled_from(["", "", "", "a", "b", "ab"]))),
        subcontract_price=draw(st.none() | st.integers(0, 120)),
    )


@st.composite
def vehicle_types(draw, dimensions: int, counts: list[int]) -> VehicleType:
    available_from = draw(st.integers(-5, 15))
    return VehicleType(
        count=draw(st.sampled_from(counts)),
        start=draw(places),
        end=draw(places | st.none()),
        available_from=available_from,
        available_until=available_from + draw(st.sampled_from([math.inf, 120, 60])),
        capacity=draw(st.tuples(*[st.sampled_from([8, 12, 5, None, 0])] * dimensions)),
        skills=frozenset(draw(st.sampled_from(["ab", "a", "b", ""]))),
        fixed_cost=draw(st.sampled_from([0, 10, 80])),
        cost_per_distance=draw(st.sampled_from([1, 3, 0])),
        cost_per_time=draw(st.integers(0, 2)),
        is_out=draw(st.sampled_from([False, False, True])),
    )


@st.composite
def problems(draw, travel, most_requests: int, counts: list[int]) -> Problem:
    dimensions, size = draw(st.integers(0, 3)), draw(st.integers(1, most_requests))
    fleet = tuple(draw(st.lists(vehicle_types(dimensions, counts), min_size=1, max_size=3)))
    # A single soft window changes how all routes are judged, so half the problems have none.
    request = requests(dimensions, draw(st.sampled_from([penalties, st.none()])))
    pin = st.sampled_from([*[None] * 8, *range(len(fleet))])
    work = tuple(replace(draw(request), vehicle_type=draw(pin)) for _ in range(size))
    return Problem(draw(travel), work, fleet)


@st.composite
def spans(draw, most: int, first: int = -5) -> tuple[tuple[int, int], ...]:
    steps = draw(
        st.lists(st.tuples(st.integers(1, 25), st.integers(0, 15)), min_size=1, max_size=most)
    )
    times = list(accumulate((step for pair in steps for step in pair), initial=first))[1:]
    return tuple(zip(times[::2], times[1::2], strict=True))


@st.composite
def breaks(draw) -> tuple[Break, ...]:
    firsts = draw(st.sampled_from([(), (5,), (25,), (0, 30)]))
    durations, off_duty = st.sampled_from([3, 6, 10, 0]), st.booleans()
    return tuple(Break(draw(spans(2, first)), draw(durations), draw(off_duty)) for first in firsts)


@st.composite
def rests(draw) -> Rest:
    after = draw(st.sampled_from([12, 20, 5]))
    return Rest(after, draw(st.sampled_from([6, 9, 3])), draw(st.sampled_from([0, 0, 4, after])))


@st.composite
def with_rules(draw, problem: Problem) -> Problem:
    """With any mix of the drivers' rules. Each is used by about half of all problems."""
    used = {rule for rule in RULES if draw(st.booleans())}

    def mixed(item, **choices):
        return item and replace(item, **{n: draw(s) for n, s in choices.items() if n in used})

    def stop(plain: Stop | None) -> Stop | None:
        return mixed(plain, closed=st.just(()) | spans(3), setup=st.sampled_from([0, 3]))

    def request(plain: Request) -> Request:
        loads = st.just(()) if plain.pickup else st.tuples(*[st.integers(0, 6)] * len(plain.load))
        ruled = replace(plain, pickup=stop(plain.pickup), delivery=stop(plain.delivery))
        return mixed(ruled, priority=st.sampled_from([0, 1, 3, 100]), return_load=loads)

    def vehicle(plain: VehicleType) -> VehicleType:
        return mixed(
            plain,
            breaks=breaks(),
            rest=st.none() | rests(),
            max_driving=st.sampled_from([math.inf, 50, 25]),
            max_distance=st.sampled_from([math.inf, 40, 20]),
            max_stops=st.sampled_from([None, 5, 3, 0]),
            speed_factor=st.sampled_from([1, 0.5]),
            cost_per_driving=st.integers(0, 2),
            cost_per_service=st.integers(0, 1),
        )

    wishes, fleet = map(request, problem.requests), map(vehicle, problem.vehicle_types)
    return Problem(problem.travel, tuple(wishes), tuple(fleet))


@st.composite
def duties(draw) -> Duty:
    weeks = draw(st.sampled_from([(), (Week(40, 15, 25), Week(110, 20, 25), Week(900, 99, 99))]))
    fresh = Duty(draw(st.sampled_from([10, 18])), 25, 14, 70, 30, weeks)
    worked = replace(fresh, idle_since=-6, day_began=-12, week_began=-50, driven_today=5)
    return draw(st.sampled_from([fresh, worked]))


@st.composite
def with_further_rules(draw, problem: Problem) -> Problem:
    """With rules for the ride and either a logbook's rules or those that only a timetable has."""
    is_logged, dimensions = draw(st.booleans()), len(problem.requests[0].load)
    shared = ("goods", "avoids", "party", "max_visits", "profile", "by_kind", "cost_per_excess")
    own = ("max_aboard", "nights", "duty", "slowdowns") if is_logged else ("max_load",)
    used = {rule for rule in shared + own if draw(st.booleans())}
    classes = st.sampled_from([frozenset(word) for word in ("", "", "x", "y")])

    def mixed(item, **choices):
        return item and replace(item, **{n: draw(s) for n, s in choices.items() if n in used})

    def request(plain: Request) -> Request:
        times = st.sampled_from([(), (Handling("lift", 0, 1),), (Handling("lift", 7, 0),)])
        pickup, delivery = (mixed(stop, by_kind=times) for stop in (plain.pickup, plain.delivery))
        return mixed(
            replace(plain, pickup=pickup, delivery=delivery),
            goods=classes,
            avoids=classes,
            party=st.sampled_from(["", "", "p", "q"]),
            max_aboard=st.sampled_from([math.inf, 12, 30]),
        )

    def pause(plain: Break) -> Break:
        if is_logged:
            return Break(plain.windows[:1], plain.duration, may_be_off_duty=True)
        return mixed(plain, max_load=st.tuples(*[st.sampled_from([0, 4, 99])] * dimensions))

    def vehicle(plain: VehicleType) -> VehicleType:
        slow = spans(2).map(lambda found: tuple(Slowdown(*span, 0.5) for span in found))
        kind = draw(st.sampled_from(["", "lift"]))
        return mixed(
            replace(plain, breaks=tuple(map(pause, plain.breaks)), kind=kind, fair_work=20),
            max_visits=st.sampled_from([None, 2, 4]),
            profile=st.integers(0, 1),
            cost_per_excess=st.sampled_from([0, 0.25]),
            nights=st.just(()) | spans(3, first=10),
            duty=st.none() | duties(),
            slowdowns=st.just(()) | slow,
        )

    wishes, fleet = map(request, problem.requests), map(vehicle, problem.vehicle_types)
    return Problem(problem.travel, tuple(wishes), tuple(fleet), (draw(street_grids()),))


@st.composite
def at_a_depot(draw, problem: Problem) -> Problem:
    """Most requests load where the vehicles start, or most unload there."""
    end = draw(st.sampled_from(["pickup", "delivery"]))

    def request(plain: Request) -> Request:
        stop = Stop(0, draw(st.sampled_from([0, 0, 20])), duration=draw(st.integers(0, 1)))
        other = plain.stops[-1]
        stops = {"pickup": other, "delivery": other, end: stop}
        return replace(plain, **stops, return_load=()) if draw(st.integers(0, 9)) else plain

    fleet = (replace(v, start=0, end=None if v.end is None else 0) for v in problem.vehicle_types)
    work = tuple(map(request, (problem.requests * 9)[: max(9, len(problem.requests))]))
    return replace(problem, requests=work, vehicle_types=tuple(fleet))
