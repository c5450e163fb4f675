"""The paper's approximate dynamic programming: its features, and recursive least squares."""

import numpy as np

from .bookings import Bookings, Purpose, random_for
from .loading import Loader
from .model import Counts, Floats, Model
from .problem import TooLarge

DEFAULT_ITERATIONS = 2000
GROUPS = 3  # Urgent, released but not urgent, and not released.
MAX_FEATURES = 1500
FIRST_UNCERTAINTY = 0.1  # The paper leaves it open. This did best on twelve terminals.
ENDLESS_DISCOUNT = 0.9  # A day. The paper has a horizon, and needs none.


def group_features(posts: Counts) -> Floats:
    """By terminal: the freights in each group, and whether it has any."""
    groups = posts[..., 0, 0], posts[..., 0, 1:].sum(-1), posts[..., 1:, :].sum((-2, -1))
    counts = np.stack(groups, -1)
    return np.concatenate([counts, counts > 0], -1, dtype=float)


def features(post: Counts) -> Floats:
    return np.concatenate([post.ravel(), group_features(post).sum(0), [1]])


class Paper:
    def __init__(self, model: Model, weights: Floats | None = None) -> None:
        self._model, self._loader = model, Loader(model)
        self.size = model.start.size + 2 * GROUPS + 1
        self.weights = np.ones((model.days, self.size)) if weights is None else weights
        if not model.is_endless:
            self.weights[-1] = 0

    def decide(self, day: int, yards: Counts) -> Counts:
        return self._loader.cheapest(day, yards, lambda held: self._by_terminal(day, held))

    def later_cost(self, day: int, held: Counts) -> Floats:
        return self._by_terminal(day, held).sum(-1)

    def _by_terminal(self, day: int, held: Counts) -> Floats:
        posts, cells = self._model.overnight(day, held), self._model.start.size
        of_cells = self.weights[day, :cells].reshape(self._model.shape)
        of_groups = self.weights[day, cells:-1]
        return np.einsum("...drk,drk->...d", posts, of_cells) + group_features(posts) @ of_groups


class Learner:
    """The paper's Algorithm 1. An iteration is one walk through the days."""

    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._bookings, self.policy = model, Bookings(model), Paper(model)
        if (size := self.policy.size) > MAX_FEATURES:
            raise TooLarge(
                f"The published method would have {size:,} features here, "
                f"and its limit is {MAX_FEATURES:,}."
            )
        self._random = random_for(Purpose.TRAINING, seed)
        self._uncertainty = np.tile(FIRST_UNCERTAINTY * np.eye(size), (model.days, 1, 1))
        self._walks, self._yards = 0, model.start[None]
        self._yesterday: Floats | None = None

    @property
    def weights(self) -> tuple[Floats, ...]:
        return (self.policy.weights,)

    def iterate(self, spent: float) -> None:
        model, weights, yards = self._model, self.policy.weights, self._yards
        self._walks += 1
        yesterday, memory = self._yesterday, 1 - 0.5 / self._walks
        discount = ENDLESS_DISCOUNT if model.is_endless else 1.0
        for day in range(model.days):
            costs, posts = model.play(day, yards, self.policy.decide(day, yards))
            today = features(posts[0])
            if yesterday is not None:
                cost = discount * (costs[0] + weights[day] @ today)
                update(weights[day - 1], self._uncertainty[day - 1], yesterday, cost, memory)
            yards, yesterday = posts + self._bookings.draw(day + 1, 1, self._random), today
        if model.is_endless:
            self._yards, self._yesterday = yards, yesterday


def update(weights: Floats, uncertainty: Floats, seen: Floats, cost: float, memory: float) -> None:
    """One step of recursive least squares, in which all earlier data counts `memory` times."""
    direction = uncertainty @ seen
    gain = direction / (memory + seen @ direction)
    weights += gain * (cost - weights @ seen)
    uncertainty -= np.outer(gain, direction)
    uncertainty /= memory
