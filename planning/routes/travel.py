from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planning.solvers.routing.problem import Travel
from planning.tables.places import LocationRow

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, slots=True)
class TravelEstimate:
    """Roads as stretched great circles, driven at one speed."""

    detour_factor: float = 1.3
    speed_kmh: float = 65.0

    def between(self, locations: Sequence[LocationRow]) -> Travel:
        """Kilometres and whole seconds, rounded up so that a detour is never the quicker way."""
        north = np.radians([location.latitude for location in locations])
        east = np.radians([location.longitude for location in locations])
        haversine = np.sin(np.subtract.outer(east, east) / 2) ** 2
        haversine *= np.outer(np.cos(north), np.cos(north))
        haversine += np.sin(np.subtract.outer(north, north) / 2) ** 2
        km = np.arcsin(np.sqrt(haversine.clip(0, 1))) * (2 * EARTH_RADIUS_KM * self.detour_factor)
        return Travel(km, np.ceil(km * (3600 / self.speed_kmh)))
