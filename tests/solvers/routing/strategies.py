"""Random problems that mix every feature, in whole numbers so that an exact solver can follow."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from planning.solvers.routing.problem import (
    LatePenalty,
    Problem,
    Request,
    Stop,
    Travel,
    VehicleType,
)

PLACES = 5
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
