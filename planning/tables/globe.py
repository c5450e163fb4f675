from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088


class Point(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


def great_circle_km(origins: Sequence[Point], destinations: Sequence[Point]) -> NDArray[np.float64]:
    """A row for each origin, a column for each destination."""
    north = [np.radians([point.latitude for point in points]) for points in (origins, destinations)]
    east = [np.radians([point.longitude for point in points]) for points in (origins, destinations)]
    haversine = np.sin(np.subtract.outer(*east) / 2) ** 2
    haversine *= np.outer(np.cos(north[0]), np.cos(north[1]))
    haversine += np.sin(np.subtract.outer(*north) / 2) ** 2
    km: NDArray[np.float64] = np.arcsin(np.sqrt(haversine.clip(0, 1))) * (2 * EARTH_RADIUS_KM)
    return km


def km_between(origin: Point, destination: Point) -> float:
    return float(great_circle_km([origin], [destination])[0, 0])
