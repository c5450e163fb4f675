"""What the search needs to know of a timetable before it starts."""

import numpy as np

from .kernels.layout import Guide
from .problem import MAX_LEGS, NONE, Floats, Integers, Movements, Problem

_ROUNDING_HOURS = 1e-6  # Keeps a sum of durations from ruling out a route that is just in time.


def build_guide(problem: Problem) -> Guide:
    movements, shipments = problem.movements, problem.shipments
    targets, target = np.unique(shipments.destination, return_inverse=True)
    least_hours, fewest_legs = _distances(problem, targets)
    start = np.searchsorted(movements.departs, shipments.free)
    return Guide(start, _onward(movements), target, least_hours, fewest_legs)


def _onward(movements: Movements) -> Integers:
    count = len(movements.origin)
    keys = np.sort(movements.origin * (count + 1) + np.arange(count))
    not_missed = np.searchsorted(movements.departs, movements.free)
    found = np.searchsorted(keys, movements.destination * (count + 1) + not_missed)
    place, movement = np.divmod(np.append(keys, -1)[found], count + 1)
    return np.where(place == movements.destination, movement, NONE)


def _distances(problem: Problem, targets: Integers) -> tuple[Floats, Integers]:
    """As if every lane's quickest movement left whenever it was wanted."""
    movements, places = problem.movements, problem.place_count
    lanes, lane = np.unique(movements.origin * places + movements.destination, return_inverse=True)
    origin, destination = np.divmod(lanes, places)
    to_arrive, to_be_free = np.full((2, len(lanes)), np.inf)
    np.minimum.at(to_arrive, lane, movements.arrives - movements.departs)
    np.minimum.at(to_be_free, lane, movements.free - movements.departs)
    least_hours = np.full((len(targets), places), np.inf)
    fewest_legs = np.full((len(targets), places), MAX_LEGS + 1)
    for target, hours, legs in zip(targets, least_hours, fewest_legs, strict=True):
        hours[target] = legs[target] = 0
        duration = np.where(destination == target, to_arrive, to_be_free)
        for _ in range(MAX_LEGS):
            np.minimum.at(hours, origin, duration + hours[destination])
            np.minimum.at(legs, origin, 1 + legs[destination])
    least_hours -= _ROUNDING_HOURS
    return least_hours, fewest_legs
