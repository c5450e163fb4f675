import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088
_ROWS_AT_ONCE = 256  # The steps on the way would each take as much memory as the answer.


class Point(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


def great_circle_km(origins: Sequence[Point], destinations: Sequence[Point]) -> NDArray[np.float64]:
    """A row for each origin, a column for each destination."""
    north = [np.radians([point.latitude for point in points]) for points in (origins, destinations)]
    east = [np.radians([point.longitude for point in points]) for points in (origins, destinations)]
    km = np.empty((len(origins), len(destinations)))
    for first in range(0, len(origins), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        haversine = np.sin(np.subtract.outer(east[0][rows], east[1]) / 2) ** 2
        haversine *= np.outer(np.cos(north[0][rows]), np.cos(north[1]))
        haversine += np.sin(np.subtract.outer(north[0][rows], north[1]) / 2) ** 2
        km[rows] = np.arcsin(np.sqrt(haversine.clip(0, 1))) * (2 * EARTH_RADIUS_KM)
    return km


def km_between(origin: Point, destination: Point) -> float:
    """For one pair, which arrays would only slow down."""
    north = math.radians(origin.latitude), math.radians(destination.latitude)
    east = math.radians(origin.longitude - destination.longitude)
    haversine = math.sin(east / 2) ** 2 * math.cos(north[0]) * math.cos(north[1])
    haversine += math.sin((north[0] - north[1]) / 2) ** 2
    return math.asin(math.sqrt(min(1, haversine))) * (2 * EARTH_RADIUS_KM)
