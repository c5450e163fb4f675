"""The cuts in force, and what they charge each shipment."""

from collections.abc import Sequence

import numpy as np

from .covers import Cut
from .kernels.layout import Tolls
from .problem import Floats, Integers, Problem


class Cuts:
    """An entry is one shipment's coefficient in one cut."""

    def __init__(self, problem: Problem, cuts: Sequence[Cut] = ()) -> None:
        self._problem, self.cuts = problem, cuts
        self.limits = np.array([cut.limit for cut in cuts], float)
        nothing = np.empty(0, np.int64)
        number = np.repeat(np.arange(len(cuts)), [len(cut.shipments) for cut in cuts])
        shipment = np.concatenate([nothing, *(cut.shipments for cut in cuts)])
        movement = np.array([cut.movement for cut in cuts], np.int64)[number]
        coefficient = np.concatenate([nothing, *(cut.coefficients for cut in cuts)])
        order = np.argsort(self._key(shipment, movement), kind="stable")
        self._shipment, self._movement = shipment[order], movement[order]
        self._cut, self._coefficient = number[order], coefficient[order]

    def entries(self, shipments: Integers, movements: Integers) -> tuple[Integers, ...]:
        """For the legs given, each entry that applies: its leg, its cut and its coefficient."""
        keys, wanted = self._key(self._shipment, self._movement), self._key(shipments, movements)
        first = np.searchsorted(keys, wanted)
        counts = np.searchsorted(keys, wanted, "right") - first
        leg = np.repeat(np.arange(len(wanted)), counts)
        entry = np.arange(len(leg)) + (first + counts - np.cumsum(counts))[leg]
        return leg, self._cut[entry], self._coefficient[entry]

    def tolls(self, prices: Floats, multipliers: Floats) -> Tolls:
        first = np.searchsorted(self._shipment, np.arange(self._problem.shipment_count + 1))
        return Tolls(prices, first, self._movement, multipliers[self._cut] * self._coefficient)

    def _key(self, shipments: Integers, movements: Integers) -> Integers:
        return shipments * len(self._problem.movements.origin) + movements
