"""What a carrier's past trips say about the delays of its departures."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from planning.solvers.door_to_door.learning import Level, estimate
from planning.solvers.door_to_door.problem import Distributions
from planning.tables.departures import Departure
from planning.tables.history import TripRow
from planning.tables.places import Places
from planning.tables.timetable import ServiceRow

HOURS_PER_PERIOD = 4

Key = tuple[str | int, ...]


class Borrowing(NamedTuple):
    """For each kind of group, how many trips the one before it counts for."""

    mode: float = 5
    time_of_day: float = 100
    lane: float = 60
    service: float = 40


@dataclass(frozen=True, slots=True)
class Delays:
    distributions: Distributions
    numbers: dict[Key, int]  # Of each group's distribution. Keys of two levels are never equal.
    modes: tuple[str, ...]  # The commonest first.

    def number_for(self, departure: Departure, places: Places) -> int | None:
        """The distribution of the finest group that has trips, if any has."""
        row = departure.row
        if (number := self.numbers.get(_service(row))) is not None:
            return number
        mode = self._matching_mode(row.mode)
        keys = _coarser_keys(row, mode, departure.departs, places)
        return next((self.numbers[key] for key in reversed(keys) if key in self.numbers), None)

    def _matching_mode(self, mode: str) -> str:
        """A blank mode, on either side, stands for any."""
        if mode in self.modes:
            return mode
        return "" if mode or not self.modes else self.modes[0]


def learn(trips: Iterable[TripRow], places: Places, borrowing: Borrowing | None = None) -> Delays:
    groups: list[dict[Key, int]] = [{} for _ in Borrowing._fields]
    modes: Counter[str] = Counter()
    observations = []
    for trip in trips:
        keys = (*_coarser_keys(trip, trip.mode, trip.departure, places), _service(trip))
        numbers = [
            known.setdefault(key, len(known)) for known, key in zip(groups, keys, strict=True)
        ]
        delay = (trip.actual_arrival or trip.arrival) - trip.arrival
        observations.append((round(delay.total_seconds()), trip.cancelled, *numbers))
        modes[trip.mode] += 1
    seconds, cancelled, *groupings = np.array(observations, np.int64).reshape(-1, 2 + len(groups)).T
    levels = [Level(*level) for level in zip(groupings, borrowing or Borrowing(), strict=True)]
    return Delays(
        estimate(seconds, cancelled > 0, levels),
        {key: number for number, key in enumerate(key for known in groups for key in known)},
        tuple(sorted(modes, key=lambda mode: (-modes[mode], mode))),
    )


def _service(row: ServiceRow | TripRow) -> Key:
    return row.service, row.origin, row.destination


def _coarser_keys(
    row: ServiceRow | TripRow, mode: str, departs: datetime, places: Places
) -> tuple[Key, Key, Key]:
    period = departs.astimezone(places[row.origin].zone).hour // HOURS_PER_PERIOD
    return (mode,), (mode, period), (mode, period, row.origin, row.destination)
