"""What the planner is given. Places are numbered from 0, and times are whole seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

NOWHERE = -1
# Where no price for recovery is stated, it costs as much as this many of the dearest departure.
RECOVERY_FACTOR = 10


class Distributions(NamedTuple):
    """Discrete distributions of delay. The points of the nth are `first[n]` up to `first[n + 1]`.

    Delays ascend within a distribution. Their chances are those of a departure that runs: each is
    positive, and they add up to 1.
    """

    first: Integers
    delay: Integers
    chance: Floats
    cancelled: Floats

    @classmethod
    def from_rows(cls, delay: Integers, chance: Floats, cancelled: Floats) -> "Distributions":
        """One distribution a row, without the points that cannot happen."""
        is_possible = chance > 0
        first = np.concatenate(([0], np.cumsum(is_possible.sum(axis=1))))
        return cls(first, delay[is_possible], chance[is_possible], cancelled)

    def followed_by(self, other: "Distributions") -> "Distributions":
        return Distributions(
            np.concatenate((self.first[:-1], other.first + self.first[-1])),
            np.concatenate((self.delay, other.delay)),
            np.concatenate((self.chance, other.chance)),
            np.concatenate((self.cancelled, other.cancelled)),
        )

    def means(self) -> Floats:
        return np.add.reduceat(self.delay * self.chance, self.first[:-1])


class Departures(NamedTuple):
    """Price and CO2 are those of the shipment."""

    origin: Integers
    destination: Integers
    departs: Integers
    arrives: Integers
    price: Floats
    co2: Floats
    distribution: Integers


class Offer(NamedTuple):
    """A point of a partner's profile. It holds from the point before it, up to `until`."""

    profile: int
    place: int
    until: int
    price: float
    on_time: float
    co2: float


@dataclass(frozen=True, slots=True)
class Problem:
    handling: Integers  # By place: from arriving there to being ready to leave.
    departures: Departures
    is_usable: Flags  # By departure.
    distributions: Distributions
    offers: Sequence[Offer]
    destination: int  # NOWHERE if only partners know it.
    recovery_cost: float | None  # None: recovery is a last resort, and no choice.

    @property
    def recovery_price(self) -> float:
        if self.recovery_cost is not None:
            return self.recovery_cost
        return RECOVERY_FACTOR * float(self.departures.price.max(initial=0))
