"""Where distances and times come from: the carrier's own list, and else roads or an estimate."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from planning.maps.sizes import CAR, Size
from planning.solvers.routing.problem import Travel
from planning.tables.distances import DistanceRow
from planning.tables.globe import Point, great_circle_km
from planning.tables.places import LocationRow

from . import matrices
from .map_roads import MapRoads
from .osrm import Spot

# For the estimate. docs/methods/benchmarks.md says how they were fitted.
DETOUR_FACTOR, SPEED_KMH = 1.3, 65.0
# The first and last kilometres are through streets and junctions. What they add levels off.
MOST_ADDED_SECONDS, SLOW_KM = 600.0, 8.0
OwnLeg = tuple[str, str, float, float]  # From, to, km and minutes.


def added_seconds(
    km: NDArray[np.float64], most: float = MOST_ADDED_SECONDS, slow_km: float = SLOW_KM
) -> NDArray[np.float64]:
    """To the time at the average speed. It is concave, so a detour is never the quicker way."""
    return -most * np.expm1(km / -slow_km)


@dataclass(frozen=True, slots=True)
class TravelSource:
    # The estimate: great circles, stretched, and driven at one speed.
    detour_factor: float = DETOUR_FACTOR
    speed_kmh: float = SPEED_KMH
    by_road: bool = False
    own_legs: tuple[OwnLeg, ...] = ()
    # Codes that stand for one of the carrier's own locations, as a lot's may.
    aliases: dict[str, str] = field(default_factory=dict)
    # By a profile in lower case: the legs that come first for its vehicles.
    profile_legs: dict[str, tuple[OwnLeg, ...]] = field(default_factory=dict)
    slows_short_trips: bool = False

    def with_distances(self, rows: Iterable[DistanceRow]) -> "TravelSource":
        legs: dict[str, list[OwnLeg]] = defaultdict(list)
        for row in rows:
            leg = row.origin, row.destination, float(row.km), float(row.minutes)
            legs[row.profile.casefold()].append(leg)
        for_all, by_profile = legs.pop("", []), {name: tuple(own) for name, own in legs.items()}
        return replace(self, own_legs=tuple(for_all), profile_legs=by_profile)

    def between(
        self, locations: Sequence[LocationRow], profile: str = "", size: Size = CAR
    ) -> Travel:
        """Kilometres and whole seconds, rounded up so that a detour is never the quicker way."""
        lists = filter(None, (self.profile_legs.get(profile.casefold()), self.own_legs))
        sources: list[Callable[[Sequence[LocationRow]], matrices.Table]]
        sources = [partial(self._own_table, legs) for legs in lists]
        sources += [partial(_by_road, size)] * self.by_road + [self._estimate]
        table = sources[0](locations)
        for source in sources[1:]:
            if (unknown := np.isnan(table)).any():
                table[unknown] = source(locations)[unknown]
        return Travel(table[0], np.ceil(table[1], out=table[1]))

    def line(self, path: Sequence[Point], size: Size = CAR) -> Sequence[Point]:
        return matrices.configured(size).line(_spots(path)) if self.by_road else path

    def moved(self, points: Sequence[Point], size: Size = CAR) -> list[float]:
        """The metres from each to the road from which it is served."""
        return (
            matrices.configured(size).moved(_spots(points)) if self.by_road else [0] * len(points)
        )

    def roads_for(self, size: Size) -> Size:
        """The same for all vehicles that have the same roads."""
        roads = matrices.configured(size) if self.by_road else None
        return roads.size if isinstance(roads, MapRoads) else CAR

    def _estimate(self, points: Sequence[Point]) -> matrices.Table:
        table = np.empty((2, len(points), len(points)))
        np.multiply(great_circle_km(points, points), self.detour_factor, out=table[0])
        np.multiply(table[0], 3600 / self.speed_kmh, out=table[1])
        for km, seconds in zip(*table, strict=True) if self.slows_short_trips else ():
            seconds += added_seconds(km)
        return table

    def _own_table(
        self, legs: Iterable[OwnLeg], locations: Sequence[LocationRow]
    ) -> matrices.Table:
        codes = [self.aliases.get(place.code, place.code) for place in locations]
        index = {code: at for at, code in enumerate(dict.fromkeys(codes))}
        table = np.full((2, len(index), len(index)), np.nan)
        for origin, destination, km, minutes in legs:
            if origin in index and destination in index:
                table[:, index[origin], index[destination]] = km, round(60 * minutes, 3)
        table = np.where(np.isnan(table), table.transpose(0, 2, 1), table)
        table[:, range(len(index)), range(len(index))] = 0
        order = np.array([index[code] for code in codes], int)
        return table if len(index) == len(codes) else table[:, order[:, None], order]


def _by_road(size: Size, points: Sequence[Point]) -> matrices.Table:
    table = matrices.configured(size).table(_spots(points))
    table[0] /= 1000
    return table


def _spots(points: Sequence[Point]) -> list[Spot]:
    return [Spot(point.latitude, point.longitude) for point in points]
