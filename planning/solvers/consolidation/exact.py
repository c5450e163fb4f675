"""Bellman's equations, solved for the states that can be reached and no others."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .bookings import Bookings
from .model import Counts, Floats, Model, Policy, released
from .size import days_to_solve

STATES_AT_ONCE = 50_000


def distinct(yards: Counts) -> tuple[Counts, NDArray[np.intp]]:
    """The different yards, and where each of the given ones is among them."""
    places: dict[bytes, int] = {}
    inverse = np.array([places.setdefault(key, len(places)) for key in _keys(yards)])
    return np.frombuffer(bytearray().join(places), np.int32).reshape(-1, *yards.shape[-3:]), inverse


def _keys(yards: Counts) -> list[bytes]:
    rows = np.ascontiguousarray(yards).reshape(-1, np.prod(yards.shape[-3:]))
    return rows.view(f"V{rows[0].nbytes}").ravel().tolist()


def every_load(yards: Counts, capacity: int) -> tuple[NDArray[np.intp], Counts]:
    """The index of its yard and the load, for all loads of all yards."""
    owners, ready = np.arange(len(yards)), released(yards)
    loads = np.zeros_like(ready)
    for terminal in range(ready.shape[1]):
        choices = np.minimum(ready[owners, terminal], capacity - loads.sum(1)) + 1
        owners, loads = owners.repeat(choices), loads.repeat(choices, axis=0)
        loads[:, terminal] = np.arange(len(owners)) - (choices.cumsum() - choices).repeat(choices)
    return owners, loads


class Exact:
    """Ask `size.require_small` first: this takes whatever time it needs."""

    def __init__(self, model: Model) -> None:
        self._model, self._bookings = model, Bookings(model)
        self._last_day = days_to_solve(model) - 1
        self._known: dict[int, dict[bytes, float]] = defaultdict(dict)

    def decide(self, day: int, yards: Counts) -> Counts:
        return self.solve(day, yards)[0]

    def later_cost(self, day: int, held: Counts) -> Floats:
        return self._expected(day, self._model.overnight(day, held))

    def solve(self, day: int, yards: Counts) -> tuple[Counts, Floats]:
        """The best loads, and the expected costs from this day on."""
        yards, inverse = distinct(yards)
        owners, loads = every_load(yards, self._model.capacity(day))
        today, posts = self._model.play(day, yards[owners], loads)
        totals = today + self._expected(day, posts)
        ranked = np.lexsort((-loads.sum(1), totals.round(7), owners))
        best = ranked[owners.searchsorted(inverse)]
        return loads[best], totals[best]

    def _expected(self, day: int, posts: Counts) -> Floats:
        if day == self._last_day:
            return np.zeros(len(posts))
        (posts, inverse), known = distinct(posts), self._known[day]
        keys, (booked, chances) = _keys(posts), self._bookings.outcomes(day + 1)
        missing = [place for place, key in enumerate(keys) if key not in known]
        step = 1 + STATES_AT_ONCE // len(chances)
        for first in range(0, len(missing), step):
            part = missing[first : first + step]
            _, costs = self.solve(day + 1, posts[part, None] + booked)
            means = costs.reshape(len(part), -1) @ chances
            known.update(zip((keys[place] for place in part), means, strict=True))
        return np.array([known[key] for key in keys])[inverse]


def expected_cost(model: Model, policy: Policy) -> float:
    """Of following any policy to the horizon, by carrying the chance of every state forward."""
    bookings, yards, total = Bookings(model), model.start[None], 0.0
    chances: NDArray[Any] = np.ones(1)
    for day in range(model.days):
        costs, posts = model.play(day, yards, policy.decide(day, yards))
        total += float(costs @ chances)
        if day + 1 < model.days:
            (posts, merged), (booked, likely) = distinct(posts), bookings.outcomes(day + 1)
            yards, inverse = distinct(posts[:, None] + booked)
            chances = np.bincount(inverse, np.outer(np.bincount(merged, chances), likely).ravel())
    return total
