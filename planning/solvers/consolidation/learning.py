"""Approximate value iteration on the differences between loads."""

from collections import deque

import numpy as np

from .bookings import Bookings, Purpose, random_for
from .features import Features
from .fitting import Fit, Lessons
from .learned import Learned
from .model import Counts, Floats, Model, left_behind, released

DEFAULT_ITERATIONS = 250
LESSONS_AN_ITERATION, LOADS_A_LESSON = 256, 8
CHANGED_TERMINALS = 3.0  # On average, between the policy's load and another of its lesson.
STRAYING = 0.15  # How often a walk goes on from another load than the policy's.
REMEMBERED_ITERATIONS = 30
STEPS_AN_ITERATION, SOURCES_A_STEP, LESSONS_A_SOURCE = 16, 4, 16
FIRST_PACE = 0.006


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
