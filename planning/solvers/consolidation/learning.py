"""Approximate value iteration on the differences between loads."""

from collections import deque
from typing import NamedTuple

import numpy as np

from .bookings import Bookings, Purpose, random_for
from .features import Features
from .learned import Learned, Network
from .model import Counts, Floats, Model, left_behind, released

UNITS = 64
OWN_PACE = 0.15  # Of a day's own weights, against those that all days share.
DECAY = 0.5  # Pulls the inner weights to zero, so that rare features add no noise.
MOMENTUM, MEMORY = 0.9, 0.99
DEFAULT_ITERATIONS = 250
LESSONS_AN_ITERATION, LOADS_A_LESSON = 256, 8
CHANGED_TERMINALS = 3.0  # On average, between the policy's load and another of its lesson.
STRAYING = 0.15  # How often a walk goes on from another load than the policy's.
REMEMBERED_ITERATIONS = 30
STEPS_AN_ITERATION, SOURCES_A_STEP, LESSONS_A_SOURCE = 16, 4, 16
FIRST_PACE = 0.006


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


class Learner:
    """Many walks go through the days side by side, and each day of each walk gives a lesson."""

    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._bookings, self._features = model, Bookings(model), Features(model)
        self._random = random_for(Purpose.TRAINING, seed)
        self._fit = Fit(model, self._random)
        self._days = range(model.days if model.is_endless else model.days - 1)
        walks = -(-LESSONS_AN_ITERATION // max(1, len(self._days)))
        self._yards = model.start[None].repeat(walks, axis=0)
        self._memory: deque[Lessons] = deque(maxlen=REMEMBERED_ITERATIONS)
        self._iterations = 0
        self.policy = Learned(model, self._fit.network)

    @property
    def weights(self) -> tuple[Floats, ...]:
        return self.policy.network

    def iterate(self, spent: float) -> None:
        """The steps get smaller as `spent` goes from 0 to 1."""
        if not self._days:
            return
        self._iterations += 1
        self._memory.append(_joined(self._walk()))
        for _ in range(STEPS_AN_ITERATION):
            self._fit.descend(self._recall(), FIRST_PACE * (1 - spent))
        self.policy.network = self._fit.network

    def _walk(self) -> list[Lessons]:
        model, random, yards, lessons = self._model, self._random, self._yards, []
        loads, walks = self.policy.decide(0, yards), len(yards)
        for day in self._days:
            held = left_behind(yards[:, None], self._variations(day, yards, loads))
            booked = self._bookings.draw(day + 1, walks, random)
            mornings = (model.overnight(day, held) + booked[:, None]).reshape(-1, *model.shape)
            loads, costs = self.policy.solve((day + 1) % model.days, mornings, is_thorough=False)
            days = np.full(walks, day, np.int32)
            lessons.append(Lessons(days, self._features.of(day, held), costs.reshape(walks, -1)))
            followed = np.arange(walks) * LOADS_A_LESSON + (random.random(walks) < STRAYING)
            yards, loads = mornings[followed], loads[followed]
        if model.is_endless:
            self._yards = yards
        return lessons

    def _variations(self, day: int, yards: Counts, loads: Counts) -> Counts:
        """The policy's load, and others with stops dropped, added or resized, even past room."""
        random, ready, loads = self._random, released(yards)[:, None], loads[:, None]
        shape = len(yards), LOADS_A_LESSON, loads.shape[-1]
        flipped, resized = np.where(loads > 0, 0, ready), random.integers(0, ready + 1, shape)
        other = np.where(random.random(shape) < 0.5, flipped, resized)
        changes = random.random(shape) < min(0.5, CHANGED_TERMINALS / shape[-1])
        changes[:, 0] = False
        return np.where(changes, other, loads).astype(np.int32)

    def _recall(self) -> Lessons:
        """A few lessons from each of several iterations. Early ones are soon out of date."""
        recent = min(len(self._memory), 1 + self._iterations // 4)
        parts = []
        for age in self._random.integers(recent, size=SOURCES_A_STEP):
            source = self._memory[-1 - age]
            picks = self._random.integers(len(source.days), size=LESSONS_A_SOURCE)
            parts.append(Lessons(source.days[picks], source.features[picks], source.costs[picks]))
        return _joined(parts)


def _joined(parts: list[Lessons]) -> Lessons:
    return Lessons(*map(np.concatenate, zip(*parts, strict=True)))
