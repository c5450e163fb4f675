"""What a carrier's past trips say about the delays of its departures."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from planning.solvers.door_to_door.learning import (
    Level,
    estimate,
    is_dense,
    recency,
    with_fallbacks_lost,
)
from planning.solvers.door_to_door.problem import Distributions, Flags, Integers
from planning.tables.departures import Departure
from planning.tables.history import TripRow
from planning.tables.places import Places

HOURS_PER_PERIOD = 4
HALF_LIFE_DAYS = 14
UNKNOWN = -1

Key = tuple[str | int, ...]


class Borrowing(NamedTuple):
    """For each kind of group, how many trips the one before it counts for."""

    mode: float = 5
    time_of_day: float = 100
    lane: float = 30
    service: float = 30


@dataclass(frozen=True, slots=True)
class Delays:
    distributions: Distributions
    numbers: dict[Key, int]  # Of each group's distribution. Keys of two levels are never equal.
    modes: tuple[str, ...]  # The one with the most services first.

    def numbers_for(self, departures: Sequence[Departure], places: Places) -> Integers:
        """By departure: the distribution of the finest group that has trips, or UNKNOWN."""
        services = map(attrgetter("row.service", "row.origin", "row.destination"), departures)
        numbers = np.fromiter(map(self.numbers.get, services, repeat(UNKNOWN)), np.int64)
        for new in np.flatnonzero(numbers == UNKNOWN).tolist():
            numbers[new] = self._fallback(departures[new], places)
        return numbers

    def _fallback(self, departure: Departure, places: Places) -> int:
        row = departure.row
        period = _period(departure.departs, places[row.origin].zone)
        keys = _groups(
            row.service, row.origin, row.destination, self._matching_mode(row.mode), period
        )
        return next((self.numbers[key] for key in reversed(keys) if key in self.numbers), UNKNOWN)

    def _matching_mode(self, mode: str) -> str:
        """A blank mode, on either side, stands for any."""
        if mode in self.modes:
            return mode
        return "" if mode or not self.modes else self.modes[0]


class History(NamedTuple):
    """Trips as arrays. Those of one kind share all their groups."""

    kinds: list[tuple[str, str, str, str, int]]
    kind: Integers
    departs: Integers
    arrives: Integers
    delay: Integers
    is_cancelled: Flags

    @classmethod
    def of(cls, trips: Iterable[TripRow], places: Places) -> "History":
        zones = {code: place.zone for code, place in places.by_code.items()}
        kinds: dict[tuple[str, str, str, str, int], int] = {}
        rows = []
        for trip in trips:
            period = _period(trip.departure, zones[trip.origin])
            kind = trip.service, trip.origin, trip.destination, trip.mode, period
            times = trip.departure.timestamp(), trip.arrival.timestamp()
            delay = (trip.actual_arrival or trip.arrival).timestamp() - times[1]
            rows.append((kinds.setdefault(kind, len(kinds)), *times, delay, trip.cancelled))
        numbers, departs, arrives, delays, lost = np.array(rows).reshape(-1, 5).astype(np.int64).T
        return cls(list(kinds), numbers, departs, arrives, delays, lost.astype(bool))

    def known_by(self, seconds: int) -> "History":
        """Those that had arrived, or were to have."""
        is_known = self.arrives + np.maximum(self.delay, 0) < seconds
        used, kind = np.unique(self.kind[is_known], return_inverse=True)
        kinds = [self.kinds[number] for number in used.tolist()]
        columns: list[Any] = [column[is_known] for column in self[2:]]
        return History(kinds, kind, *columns)


def learn(trips: Iterable[TripRow], places: Places, borrowing: Borrowing | None = None) -> Delays:
    return learn_from(History.of(trips, places), borrowing)


def learn_from(
    history: History,
    borrowing: Borrowing | None = None,
    half_life_days: float = HALF_LIFE_DAYS,
    fail_together: bool = True,
) -> Delays:
    kinds, kind_of, departs, arrives, delay, is_cancelled = history
    numbers: dict[Key, int] = {}
    levels, groups = [], [_groups(*kind) for kind in kinds]
    for level, borrowed_trips in enumerate(borrowing or Borrowing()):
        first = len(numbers)
        group_of = [numbers.setdefault(keys[level], len(numbers)) - first for keys in groups]
        levels.append(Level(np.array(group_of, np.int64)[kind_of], borrowed_trips))
    weight = recency(departs, half_life_days) if is_dense(departs) else None
    if fail_together and weight is not None:
        lanes: dict[Key, int] = {}
        lane = np.array([lanes.setdefault(kind[1:3], len(lanes)) for kind in kinds])[kind_of]
        delay, is_cancelled = with_fallbacks_lost(lane, departs, arrives, delay, is_cancelled)
    distributions = estimate(delay, is_cancelled, levels, weight)
    modes = Counter(mode for *_, mode, _ in kinds)
    return Delays(distributions, numbers, tuple(sorted(modes, key=lambda m: (-modes[m], m))))


def _groups(service: str, origin: str, destination: str, mode: str, period: int) -> tuple[Key, ...]:
    """In the order of `Borrowing`'s fields."""
    lane = origin, destination
    return (mode,), (mode, period), (mode, period, *lane), (service, *lane)


def _period(departs: datetime, zone: ZoneInfo) -> int:
    return departs.astimezone(zone).hour // HOURS_PER_PERIOD
