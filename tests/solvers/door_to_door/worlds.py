"""Small random timetables. Few places and coarse times make cycles and ties common."""

import math
import random
from typing import NamedTuple

import numpy as np

from planning.solvers.door_to_door.graph import Graph
from planning.solvers.door_to_door.kernels.layout import RULE
from planning.solvers.door_to_door.problem import Departures, Distributions, Problem

HOUR = 3600
ORIGIN = 0


class Trip(NamedTuple):
    origin: int
    destination: int
    departs: int
    arrives: int
    price: float
    co2: float = 0.0
    delays: tuple[tuple[int, float], ...] = ((0, 1.0),)  # Seconds and chance, if it runs.
    cancelled: float = 0.0


class Rule(NamedTuple):
    alpha: float = math.nan
    late_cost: float = 0.0
    cost_per_hour_late: float = 0.0


class Carrier(NamedTuple):
    trips: list[Trip]
    handling: list[int]  # By place.
    rules: list[Rule]  # By place.
    recovery_cost: float | None

    @property
    def destination(self):
        return len(self.handling) - 1


def random_trip(chance: random.Random, places: int) -> Trip:
    origin, destination = chance.sample(range(places), 2)
    departs = HOUR * chance.randrange(12)
    delays = sorted(chance.sample((-2, 0, 1, 2, 5), chance.randint(1, 3)))
    weights = [chance.uniform(0.1, 1) for _ in delays]
    return Trip(
        origin,
        destination,
        departs,
        arrives=departs + HOUR * chance.randint(1, 3),
        price=chance.uniform(10, 100),
        co2=chance.uniform(0, 9),
        delays=tuple((HOUR * d, w / sum(weights)) for d, w in zip(delays, weights, strict=True)),
        cancelled=chance.choice((0, 0, 0.1, 0.3)),
    )


def random_rule(chance: random.Random, hourly: bool) -> Rule:
    if chance.random() < 0.5:
        return Rule(alpha=chance.choice((0, 1, chance.random(), chance.random())))
    per_hour = chance.choice((0, 30)) if hourly else 0
    return Rule(late_cost=chance.choice((0, 100, 1000)), cost_per_hour_late=per_hour)


def random_carrier(chance: random.Random, places=5, trips=30, hourly=True) -> Carrier:
    return Carrier(
        [random_trip(chance, places) for _ in range(trips)],
        [chance.choice((0, 0, HOUR)) for _ in range(places)],
        [random_rule(chance, hourly) for _ in range(places)],
        chance.choice((None, 150.0, 600.0)),
    )


def distributions_of(trips: list[Trip]) -> Distributions:
    delay, chance = zip(*(point for trip in trips for point in trip.delays), strict=True)
    first = np.cumsum([0, *(len(trip.delays) for trip in trips)])
    cancelled = np.array([trip.cancelled for trip in trips], float)
    return Distributions(first, np.array(delay), np.array(chance), cancelled)


def graph_of(carrier: Carrier, offers=()) -> Graph:
    trips = carrier.trips
    columns = [
        np.array([getattr(trip, name) for trip in trips]) for name in Departures._fields[:-1]
    ]
    problem = Problem(
        np.array(carrier.handling),
        Departures(*columns, distribution=np.arange(len(trips))),
        np.ones(len(trips), bool),
        distributions_of(trips),
        offers,
        carrier.destination,
        carrier.recovery_cost,
    )
    return Graph(problem)


def rules_of(carrier: Carrier):
    return np.array([tuple(rule) for rule in carrier.rules], RULE)
