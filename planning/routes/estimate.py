"""Times with no roads to go by. docs/benchmarks.md says how they were fitted."""

import numpy as np
from numpy.typing import NDArray

DETOUR_FACTOR, SPEED_KMH = 1.3, 65.0
# The first and last kilometres are through streets and junctions. What they add levels off.
MOST_ADDED_SECONDS, SLOW_KM = 600.0, 8.0


def added_seconds(
    km: NDArray[np.float64], most: float = MOST_ADDED_SECONDS, slow_km: float = SLOW_KM
) -> NDArray[np.float64]:
    """To the time at the average speed. It is concave, so a detour is never the quicker way."""
    return -most * np.expm1(km / -slow_km)
