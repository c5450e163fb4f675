"""One carrier's own places, departures and policies, as arrays that serve any query."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from types import MappingProxyType

import numpy as np

from planning.solvers.door_to_door.kernels.layout import RULE
from planning.solvers.door_to_door.problem import (
    NOWHERE,
    Departures,
    Distributions,
    Floats,
    Integers,
    Offer,
    Problem,
)
from planning.tables import emissions
from planning.tables.departures import Departure
from planning.tables.places import Places
from planning.tables.timetable import ServiceRow

from ..queries import PartnerProfile, Policy, Query
from .delays import UNKNOWN, Delays
from .seconds import all_seconds, seconds_down, seconds_up

# A departure's chance of keeping to the timetable, and its delay in seconds if it does not.
TwoPoints = tuple[float, int]
PUNCTUAL: TwoPoints = (1.0, 0)


class Network:
    """`policies` are by location code, and `policy` holds everywhere else."""

    def __init__(
        self,
        places: Places,
        departures: Sequence[Departure],
        delays: Delays | None,
        policy: Policy,
        policies: Mapping[str, Policy] = MappingProxyType({}),
        recovery_cost: float | None = None,
    ) -> None:
        self.places, self.departures, self.recovery_cost = places, departures, recovery_cost
        self.codes = sorted(places.by_code)
        self.numbers = {code: number for number, code in enumerate(self.codes)}
        self.rules = np.array([_rule(policies.get(code, policy)) for code in self.codes], RULE)
        handling_minutes = _floats([places[code].handling_minutes for code in self.codes])
        self._handling = (60 * handling_minutes).round().astype(np.int64)

        rows = [departure.row for departure in departures]
        self._origin = np.array([self.numbers[row.origin] for row in rows], np.int64)
        self._destination = np.array([self.numbers[row.destination] for row in rows], np.int64)
        self._departs = all_seconds([departure.departs for departure in departures])
        self._arrives = all_seconds([departure.arrives for departure in departures])
        self._cost = _floats([row.cost for row in rows])
        self._cost_per_kg = _floats([row.cost_per_kg for row in rows])
        self._capacity_kg = _floats([row.capacity_kg for row in rows], blank=math.inf)
        self._co2_kg_per_tonne = np.array(list(_kg_per_tonne(rows, places)), float)
        self._distributions, self._distribution = _delays_of(departures, delays, places)

    def problem(self, query: Query, partners: Sequence[PartnerProfile]) -> Problem:
        """An offer's profile is numbered by its position in `partners`."""
        weight, ready = query.weight_kg, seconds_up(query.ready)
        departures = Departures(
            self._origin,
            self._destination,
            self._departs,
            self._arrives,
            self._cost + self._cost_per_kg * weight,
            self._co2_kg_per_tonne * weight / 1000,
            self._distribution,
        )
        offers = [
            Offer(number, self.numbers[partner.place], seconds_down(until), price, on_time, co2_kg)
            for number, partner in enumerate(partners)
            if partner.place in self.numbers
            for until, price, on_time, co2_kg in partner.profile
        ]
        return Problem(
            self._handling,
            departures,
            (self._departs >= ready) & (self._capacity_kg >= weight),
            self._distributions,
            offers,
            self.numbers.get(query.destination or "", NOWHERE),
            self.recovery_cost,
        )


def _rule(policy: Policy) -> tuple[float, float, float]:
    alpha = math.nan if policy.alpha is None else policy.alpha
    return alpha, policy.late_cost, policy.cost_per_hour_late


def _kg_per_tonne(rows: Sequence[ServiceRow], places: Places) -> Iterator[float]:
    """One with neither a factor nor a mode adds nothing."""

    @cache
    def of(mode: str, origin: str, destination: str, stated: Decimal | None) -> float:
        return emissions.per_tonne(mode, places[origin], places[destination], stated).kg or 0.0

    return (of(row.mode, row.origin, row.destination, row.co2_kg_per_tonne) for row in rows)


def _floats(values: list[Decimal | None], blank: float = 0.0) -> Floats:
    return np.array([blank if value is None else float(value) for value in values], float)


def _delays_of(
    departures: Sequence[Departure], delays: Delays | None, places: Places
) -> tuple[Distributions, Integers]:
    """The learned distributions followed by the stated ones, and each departure's number there."""
    learned_count = len(delays.distributions.cancelled) if delays else 0
    numbers = (
        delays.numbers_for(departures, places) if delays else np.full(len(departures), UNKNOWN)
    )
    stated = {PUNCTUAL: learned_count}
    numbers[numbers == UNKNOWN] = stated[PUNCTUAL]
    for index, (row, _, arrives, arrives_late) in enumerate(departures):
        if row.on_time_probability is not None:
            delay = (arrives_late or arrives) - arrives
            points = float(row.on_time_probability), max(0, round(delay.total_seconds()))
            numbers[index] = stated.setdefault(points, learned_count + len(stated))
    two_points = Distributions.from_rows(
        np.array([(0, delay) for _, delay in stated]),
        np.array([(chance, 1 - chance) for chance, _ in stated]),
        np.zeros(len(stated)),
    )
    return delays.distributions.followed_by(two_points) if delays else two_points, numbers
