from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planning.solvers.routing.problem import Travel
from planning.tables.distance import great_circle_km
from planning.tables.places import LocationRow


@dataclass(frozen=True, slots=True)
class TravelEstimate:
    """Roads as stretched great circles, driven at one speed."""

    detour_factor: float = 1.3
    speed_kmh: float = 65.0

    def between(self, locations: Sequence[LocationRow]) -> Travel:
        """Kilometres and whole seconds, rounded up so that a detour is never the quicker way."""
        km = great_circle_km(locations, locations) * self.detour_factor
        return Travel(km, np.ceil(km * (3600 / self.speed_kmh)))
