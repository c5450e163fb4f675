"""Fitting the value network to differences between loads, by gradient descent."""

from typing import NamedTuple

import numpy as np

from .bookings import Bookings
from .features import Features
from .learned import Network
from .model import Counts, Floats, Model

UNITS = 64
OWN_PACE = 0.15  # Of a day's own weights, against those that all days share.
DECAY = 0.5  # Pulls the inner weights to zero, so that rare features add no noise.
MOMENTUM, MEMORY = 0.9, 0.99


class Lessons(NamedTuple):
    """Each lesson is several loads from one yard, followed by the same bookings."""

    days: Counts  # By lesson.
    features: Floats  # By lesson, load and feature.
    costs: Floats  # By lesson and load: from the next day on.


class Adam:
    """Kingma and Ba's step for one array."""

    def __init__(self) -> None:
        self._mean: Floats | float = 0.0
        self._square: Floats | float = 0.0
        self._steps = 0

    def step(self, slope: Floats) -> Floats:
        self._steps += 1
        self._mean = MOMENTUM * self._mean + (1 - MOMENTUM) * slope
        # The floor keeps both clear of denormal numbers, which are slow.
        self._mean += 1e-20
        self._square = MEMORY * self._square + (1 - MEMORY) * slope**2 + 1e-16
        unbias = (1 - MEMORY**self._steps) ** 0.5 / (1 - MOMENTUM**self._steps)
        return unbias * self._mean / np.sqrt(self._square)


class Fit:
    """Holds the weights in units that make features and costs about 1, whatever the corridor."""

    def __init__(self, model: Model, random: np.random.Generator) -> None:
        features, terminals = Features(model), model.shape[0]
        is_count = np.arange(features.size) < 2 * features.sailings
        usual_count = max(1.0, Bookings(model).mean_count / terminals)
        self._scale = np.tile(np.where(is_count, 1 / usual_count, 1), terminals).astype(np.float32)
        self._money = float(model.truck_costs.mean()) or 1.0
        size = len(self._scale)
        first = (
            np.zeros((model.days, size)),
            random.normal(0, size**-0.5, (size, UNITS)),
            np.zeros((model.days, UNITS)),
            np.tile(random.normal(0, 0.1, UNITS), (model.days, 1)),
        )
        self._weights = Network(*(part.astype(np.float32) for part in first))
        self._shared, self._own = [Adam() for _ in first], [Adam() for _ in first]

    @property
    def network(self) -> Network:
        direct, inner, bias, outer = self._weights
        scale, money = self._scale, self._money
        return Network(direct * scale * money, inner * scale[:, None], bias.copy(), outer * money)

    def descend(self, lessons: Lessons, pace: float) -> None:
        parts = zip(self._weights, self._slopes(lessons), self._shared, self._own, strict=True)
        for weights, slope, shared, own in parts:
            if weights is self._weights.inner:
                weights *= 1 - pace * DECAY
                weights -= pace * shared.step(slope)
            else:
                weights -= pace * (shared.step(slope.sum(0)) + OWN_PACE * own.step(slope))

    def _slopes(self, lessons: Lessons) -> Network:
        """Of the squared error, less each lesson's mean: the luck of the bookings cancels out."""
        direct, inner, bias, outer = self._weights
        days = lessons.days.repeat(lessons.costs.shape[1])
        seen = lessons.features.reshape(len(days), -1) * self._scale
        units = np.maximum(seen @ inner + bias[days], 0)
        guesses = (seen @ direct.T)[np.arange(len(days)), days] + (units * outer[days]).sum(1)
        errors = guesses.reshape(lessons.costs.shape) - lessons.costs / self._money
        errors = (errors - errors.mean(1, keepdims=True)).astype(np.float32).ravel() / len(days)
        of_day = (days == np.arange(len(direct))[:, None]).astype(np.float32)
        back = errors[:, None] * outer[days] * (units > 0)
        weighted = of_day * errors
        return Network(weighted @ seen, seen.T @ back, of_day @ back, weighted @ units)
