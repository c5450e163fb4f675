"""Random numbers from a state that the search owns, so that threads cannot disturb each other."""

import numpy as np
from numpy.typing import NDArray

from .compiling import inlined

Random = NDArray[np.uint64]


@inlined
def scramble(number: int | np.uint64) -> np.uint64:
    """SplitMix64's output for the `number`th step."""
    bits = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(random: Random) -> float:
    """At least 0 and below 1."""
    random[0] += np.uint64(1)
    return float(np.int64(scramble(random[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def below(random: Random, limit: int) -> int:
    return int(uniform(random) * limit)
