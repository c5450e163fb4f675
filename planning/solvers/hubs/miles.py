"""The road legs that a consignment's ways are made of."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from planning.solvers.routing.problem import TIME_TOLERANCE, Problem, Request, Stop, VehicleType


class Shift(NamedTuple):
    """What a vehicle type has to do with whether it can drive a leg alone."""

    start: int
    end: int | None
    begins: float
    ends: float
    profile: int
    pace: float
    max_distance: float
    max_driving: float


def shifts_for(problem: Problem, request: Request) -> set[Shift]:
    """Of the vehicles that can carry it."""
    return {
        _shift_of(vehicle)
        for vehicle in problem.vehicle_types
        if vehicle.count
        and request.skills <= vehicle.skills
        and all(
            n <= most
            for n, most in zip(request.load, vehicle.capacity, strict=True)
            if most is not None
        )
    }


def _shift_of(v: VehicleType) -> Shift:
    times = v.available_from, v.available_until
    return Shift(v.start, v.end, *times, v.profile, v.pace, v.max_distance, v.max_driving)


def trips(
    problem: Problem, shifts: set[Shift], pickup: Stop, delivery: Stop
) -> Iterator[tuple[Shift, float]]:
    """Each shift that could drive the leg with no pauses, and when it delivers at the soonest."""
    for shift in shifts:
        if shift.begins > pickup.latest or shift.ends < max(pickup.earliest, delivery.earliest):
            continue
        travel, places = problem.travels[shift.profile], [shift.start, pickup.place, delivery.place]
        ways = places, [*places[1:], delivery.place if shift.end is None else shift.end]
        out, along, home = (shift.pace * travel.duration[ways]).tolist()
        loaded = _first_start(pickup, shift.begins + out) + pickup.duration
        arrival = _first_start(delivery, loaded + along)
        if (
            arrival + delivery.duration + home <= shift.ends + TIME_TOLERANCE
            and arrival < math.inf
            and out + along + home <= shift.max_driving + TIME_TOLERANCE
            and (
                shift.max_distance == math.inf or travel.distance[ways].sum() <= shift.max_distance
            )
        ):
            yield shift, arrival


def drivable(
    problem: Problem, shifts: set[Shift], pickup: Stop, delivery: Stop
) -> tuple[Stop, Stop] | None:
    """The stops, cut to the shifts that could serve them.

    So deadlines that no shift tells apart give the same leg, and most stops lose the nights at
    which they are closed, which would slow the search.
    """
    able = [shift for shift, _ in trips(problem, shifts, pickup, delivery)]
    if not able:
        return None
    span = min(shift.begins for shift in able), max(shift.ends for shift in able)
    first, second = within(pickup, *span), within(delivery, *span)
    return (first, second) if first and second else None


def within(stop: Stop, opens: float, closes: float) -> Stop | None:
    windows = [(max(a, opens), min(b, closes)) for a, b in stop.windows]
    if not (windows := [(a, b) for a, b in windows if a <= b]):
        return None
    closed = tuple((before[1], after[0]) for before, after in pairwise(windows))
    return replace(stop, earliest=windows[0][0], latest=windows[-1][1], closed=closed)


def _first_start(stop: Stop, arrival: float) -> float:
    starts = (max(a, arrival) for a, b in stop.windows if arrival <= b + TIME_TOLERANCE)
    return next(starts, math.inf)
