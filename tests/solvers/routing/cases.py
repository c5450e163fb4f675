"""Problems small enough to work out on paper, and random ones of a realistic kind."""

import math
import random
from collections.abc import Iterable
from typing import Any

import numpy as np

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import CheckedPlan, check_plan
from planning.solvers.routing.plan import Action, Route, Visit
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType
from planning.solvers.routing.search import solve


def road(places: int = 11, closed: Iterable[tuple[int, int]] = ()) -> Travel:
    """Places along one road, a unit of distance and of time apart."""
    position = np.arange(places, dtype=float)
    matrix = abs(position[:, None] - position)
    for leg in closed:
        matrix[leg] = math.inf
    return Travel(matrix, matrix)


def on_road(requests: Iterable[Request], *vehicles: VehicleType, travel=None) -> Problem:
    return Problem(travel or road(), tuple(requests), vehicles)


def haul(origin: int, destination: int, **details: Any) -> Request:
    return Request(Stop(origin), Stop(destination), **details)


def van(count: int = 1, start: int = 0, end: int | None = 0, **details: Any) -> VehicleType:
    return VehicleType(count, start, end, **details)


def route(visits: str, vehicle_type: int = 0) -> Route:
    """`+0 -0` picks up request 0 and delivers it."""
    actions = {"+": Action.PICKUP, "-": Action.DELIVERY}
    return Route(vehicle_type, tuple(Visit(int(v[1:]), actions[v[0]]) for v in visits.split()))


def planned(problem: Problem, iterations: int = 1000, **options: Any) -> CheckedPlan:
    return check_plan(problem, solve(problem, StoppingRule(iterations=iterations), **options).plan)


def working_day(requests: int = 40, seed: int = 0) -> Problem:
    """Seconds and kilometres, a few towns, and vans and trucks that are paid by the hour."""
    chance, hour = random.Random(seed), 3600
    towns = np.array([(chance.uniform(0, 120), chance.uniform(0, 120)) for _ in range(25)])
    distance = np.linalg.norm(towns[:, None] - towns, axis=2)

    def request() -> Request:
        origin, destination = chance.sample(range(len(towns)), 2)
        ready = chance.uniform(6, 11) * hour
        pickup = Stop(origin, ready, ready + 3 * hour, 600)
        delivery = Stop(destination, ready, ready + 7 * hour, 600)
        return Request(pickup, delivery, (chance.randint(100, 3000),))

    fleet = (
        VehicleType(requests, 0, 0, 5 * hour, 21 * hour, (1500,), frozenset(), 60, 0.4, 25 / hour),
        VehicleType(requests, 1, 1, 5 * hour, 21 * hour, (9000,), frozenset(), 160, 0.9, 35 / hour),
    )
    return Problem(
        Travel(distance, distance * 55), tuple(request() for _ in range(requests)), fleet
    )
