"""The freight that becomes known from one day to the next."""

from enum import IntEnum
from functools import cached_property
from itertools import combinations_with_replacement
from math import comb, factorial, prod

import numpy as np

from .model import WEEK, Counts, Floats, Model
from .problem import Shares


class Purpose(IntEnum):
    """Each has its own random numbers, so that no policy is judged on what it has seen."""

    TRAINING = 0
    WATCHING = 1
    JUDGING = 2


def random_for(purpose: Purpose, seed: int) -> np.random.Generator:
    return np.random.default_rng([purpose, seed])


class Bookings:
    def __init__(self, model: Model) -> None:
        arrivals, self._shape = model.problem.arrivals, model.shape
        self._weekdays = arrivals.weekdays
        self.count_chances = _chances(
            arrivals.freights_per_day, max(arrivals.freights_per_day)[0] + 1
        )
        self.counts = np.flatnonzero(self.count_chances).tolist()
        shares = tuple(enumerate(terminal.share for terminal in model.problem.terminals))
        parts = map(_chances, (shares, arrivals.release_days, arrivals.window_days), model.shape)
        # Of one freight, for each cell of a yard.
        self.cell_chances: Floats = np.einsum("d,r,k->drk", *parts)

    @property
    def mean_count(self) -> float:
        return float(self.count_chances @ np.arange(len(self.count_chances)))

    @property
    def outcome_count(self) -> int:
        cells = int(np.count_nonzero(self.cell_chances))
        return sum(comb(cells + count - 1, count) for count in self.counts)

    def draw(self, day: int, size: int, random: np.random.Generator) -> Counts:
        """What is new on the morning of `day`, in so many futures."""
        if day % WEEK not in self._weekdays:
            return np.zeros((size, *self._shape), np.int32)
        counts = self.count_chances.cumsum()[:-1].searchsorted(random.random(size), "right")
        drawn = random.multinomial(counts, self.cell_chances.ravel())
        return drawn.astype(np.int32).reshape(size, *self._shape)

    def outcomes(self, day: int) -> tuple[Counts, Floats]:
        """All that can be new on the morning of `day`, and the chance of each."""
        if day % WEEK not in self._weekdays:
            return np.zeros((1, *self._shape), np.int32), np.ones(1)
        return self._outcomes

    @cached_property
    def _outcomes(self) -> tuple[Counts, Floats]:
        cell_chances, yards, chances = self.cell_chances.ravel(), [], []
        for count in self.counts:
            for cells in combinations_with_replacement(np.flatnonzero(cell_chances), count):
                yard = np.bincount(np.array(cells, int), minlength=len(cell_chances))
                orders = factorial(count) // prod(map(factorial, yard.tolist()))
                yards.append(yard.reshape(self._shape))
                chances.append(self.count_chances[count] * orders * (cell_chances**yard).prod())
        return np.array(yards, np.int32), np.array(chances)


def _chances(shares: Shares, size: int) -> Floats:
    chances = np.bincount([number for number, _ in shares], [share for _, share in shares], size)
    return chances / chances.sum()
