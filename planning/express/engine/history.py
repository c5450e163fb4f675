"""What the express planner learns from past legs and loads."""

from collections import Counter, defaultdict
from collections.abc import Iterable, KeysView, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import ROUND_FLOOR, Decimal
from itertools import pairwise
from statistics import NormalDist, median
from typing import NamedTuple

import numpy as np

from planning.express.batch import Movement
from planning.tables.express_history import PastLegRow, PastLoadRow
from planning.tables.places import LocationRow, Places
from planning.tables.timetable import ServiceRow

THOUSANDTH = Decimal("0.001")
HOURS_A_WEEK = 168
# Arrivals in the same hour are not zero hours apart, which would give them all the weight.
SAME_HOUR_DISTANCE = 0.5

Pair = tuple[str, str]
Path = tuple[str, ...]


class Capacity(NamedTuple):
    kg: Decimal | None
    m3: Decimal | None


class Availability:
    """Available factors: the share of a movement's load that was loaded and unloaded on its leg."""

    def __init__(self, loads: Iterable[PastLoadRow], places: Places) -> None:
        self._places = places
        factors = defaultdict(list)
        for load in loads:
            if load.total_kg:
                for likeness in self._likenesses(load, load.departure):
                    factors[likeness].append(float(load.local_kg / load.total_kg))
        # One load shows no spread, and would make every level of risk look the same.
        self._spreads = {
            likeness: (float(np.mean(own)), float(np.std(own, ddof=min(1, len(own) - 1))))
            for likeness, own in factors.items()
            if len(own) > 1 or not likeness
        }

    def __bool__(self) -> bool:
        return bool(self._spreads)

    def factor(self, row: ServiceRow, scheduled: datetime, risk: float) -> float:
        """The factor that the movement falls short of with the chance `risk`."""
        if not self:
            return 1.0
        likeness = next(key for key in self._likenesses(row, scheduled) if key in self._spreads)
        mean, deviation = self._spreads[likeness]
        if not deviation:
            return mean
        if risk in (0, 1):
            return risk
        return min(1.0, max(0.0, NormalDist(mean, deviation).inv_cdf(risk)))

    def capacity(self, movement: Movement, risk: float | None) -> Capacity:
        """With earlier bookings not deducted."""
        row = movement.departure.row
        kg, m3 = row.capacity_kg, row.capacity_m3
        if risk is not None and self:
            factor = Decimal(f"{self.factor(row, movement.scheduled, risk):.9f}")
            kg, m3 = (
                stated and (stated * factor).quantize(THOUSANDTH, ROUND_FLOOR)
                for stated in (kg, m3)
            )
        return Capacity(kg if movement.stated_kg is None else movement.stated_kg, m3)

    def _likenesses(self, row: ServiceRow | PastLoadRow, departure: datetime) -> list[tuple]:
        """What movements may have in common, from the most to nothing."""
        clock = departure.astimezone(self._places[row.origin].zone)
        traits = row.origin, row.destination, row.vehicle_type.casefold(), clock.hour, clock.minute
        return [traits, traits[:3], traits[:2], ()]


@dataclass(frozen=True, slots=True)
class Past:
    """How orders between two places went."""

    paths: Counter[Path]
    hours: float  # The median, from ready, or else from the first departure, to arrival.
    is_from_ready: bool  # False: no ready time was known, so `hours` leaves out the first wait.

    def is_usual(self, path: Path) -> bool:
        return self.paths[path] == max(self.paths.values())


@dataclass(frozen=True, slots=True)
class History:
    places: Places
    processing: Mapping[str, Sequence[float]]
    pasts: Mapping[Pair, Past]
    availability: Availability

    @property
    def facilities(self) -> KeysView[str]:
        return self.processing.keys()

    def processing_minutes(self, code: str) -> Sequence[float] | None:
        """By hour of arrival, from Monday 00:00 local time."""
        return self.processing.get(code)

    def free_at(self, code: str, arrival: datetime) -> datetime:
        """When freight that arrives then may leave again."""
        place = self.places[code]
        if by_hour := self.processing.get(code):
            minutes = by_hour[_hour_of_week(arrival, place)]
        else:
            minutes = float(place.handling_minutes or 0)
        return arrival.astimezone(UTC) + timedelta(minutes=minutes)


def learn(legs: Iterable[PastLegRow], loads: Iterable[PastLoadRow], places: Places) -> History:
    by_reference = defaultdict(list)
    for leg in legs:
        by_reference[leg.reference].append(leg)
    journeys = [
        sorted(own, key=lambda leg: leg.departure.timestamp()) for own in by_reference.values()
    ]
    return History(
        places, _processing(journeys, places), _pasts(journeys), Availability(loads, places)
    )


def hours_between(start: datetime, end: datetime) -> float:
    return (end.timestamp() - start.timestamp()) / 3600


def _hour_of_week(moment: datetime, place: LocationRow) -> int:
    local = moment.astimezone(place.zone)
    return 24 * local.weekday() + local.hour


def _connects(before: PastLegRow, after: PastLegRow) -> bool:
    is_in_order = hours_between(before.arrival, after.departure) >= 0
    return before.destination == after.origin and is_in_order


def _processing(journeys: list[list[PastLegRow]], places: Places) -> dict[str, list[float]]:
    stays = defaultdict(list)
    for journey in journeys:
        for before, after in pairwise(journey):
            stays_aboard = before.service and before.service == after.service
            if _connects(before, after) and not stays_aboard:
                hour = _hour_of_week(before.arrival, places[after.origin])
                minutes = 60 * hours_between(before.arrival, after.departure)
                stays[after.origin].append((hour, minutes))
    return {code: _by_hour(stays[code]) for code in sorted(stays)}


def _by_hour(stays: list[tuple[int, float]]) -> list[float]:
    """Means in which a stay weighs the less, the further round the week its hour is."""
    hours, minutes = zip(*stays, strict=True)
    counts = np.bincount(hours, minlength=HOURS_A_WEEK)
    totals = np.bincount(hours, minutes, HOURS_A_WEEK)
    apart = np.abs(np.subtract.outer(np.arange(HOURS_A_WEEK), np.arange(HOURS_A_WEEK)))
    weights = 1 / np.maximum(np.minimum(apart, HOURS_A_WEEK - apart), SAME_HOUR_DISTANCE)
    return np.round(weights @ totals / (weights @ counts), 1).tolist()


def _pasts(journeys: list[list[PastLegRow]]) -> dict[Pair, Past]:
    """A journey with a leg missing, or that comes to a place twice, is no path to follow."""
    by_pair = defaultdict(list)
    for journey in journeys:
        path = _path(journey)
        if len(set(path)) == len(path) and all(_connects(*legs) for legs in pairwise(journey)):
            by_pair[path[0], path[-1]].append(journey)
    return {pair: _past(own) for pair, own in by_pair.items()}


def _past(journeys: list[list[PastLegRow]]) -> Past:
    from_ready = [hours_between(j[0].ready, j[-1].arrival) for j in journeys if j[0].ready]
    hours = from_ready or [hours_between(j[0].departure, j[-1].arrival) for j in journeys]
    return Past(Counter(map(_path, journeys)), median(hours), bool(from_ready))


def _path(journey: list[PastLegRow]) -> Path:
    return (journey[0].origin, *(leg.destination for leg in journey))
