"""The Markov model: what a day costs, and what it leaves for the next.

A yard counts the known freight by terminal, days until release and days of window. A load gives
a count for each terminal, and takes the most urgent first: that is never worse, since freight
with a longer window can do whatever the other can. Both come in batches, along leading axes.
"""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .problem import EVERY_DAY, Freight, Problem

Counts = NDArray[np.int32]
Floats = NDArray[np.floating[Any]]
WEEK = len(EVERY_DAY)


class Policy(Protocol):
    def decide(self, day: int, yards: Counts) -> Counts:
        """A load for each yard. Without a horizon, `day` is the weekday."""


class Outlook(Policy, Protocol):
    def later_cost(self, day: int, held: Counts) -> Floats:
        """Of the days to come. Only differences between loads from the same yard have meaning."""


class Model:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.is_endless = problem.horizon_days is None
        self.days = problem.horizon_days or WEEK
        arrivals, known = problem.arrivals, problem.freights
        releases = [*dict(arrivals.release_days), *(freight.release_days for freight in known)]
        windows = [*dict(arrivals.window_days), *(freight.window_days for freight in known)]
        # There is always a window long enough to wait for the next sailing.
        windows += [self.days_to_next_sailing(day) for day in EVERY_DAY]
        self.shape = len(problem.terminals), max(releases) + 1, max(windows) + 1
        self.truck_costs = np.array([terminal.truck_cost for terminal in problem.terminals], float)
        self.km = np.array([terminal.km for terminal in problem.terminals], float)
        self.trip_table = self._trip_table()
        self.start = self.yard_of(known)

    def sails(self, day: int) -> bool:
        return day % WEEK in self.problem.sailing_days

    def capacity(self, day: int) -> int:
        return self.problem.capacity if self.sails(day) else 0

    def days_to_next_sailing(self, day: int) -> int:
        """Released freight with a shorter window is urgent: it sails today or goes by truck."""
        return next(days for days in range(1, WEEK + 1) if self.sails(day + days))

    def yard_of(self, freights: Iterable[Freight]) -> Counts:
        yard, names = np.zeros(self.shape, np.int32), self.problem.names
        for f in freights:
            yard[names.index(f.destination), f.release_days, f.window_days] += f.count
        return yard

    def trip_costs(self, loads: Counts) -> Floats:
        stops, rates = loads > 0, self.problem.trip_model
        if self.trip_table.size:
            return self.trip_table[stops @ (1 << np.arange(len(self.km)))]
        span = (stops * self.km).max(-1) - np.where(stops, self.km, self.km.max()).min(-1)
        costs = rates.fixed + rates.per_stop * stops.sum(-1) + rates.per_km * span
        return np.where(stops.any(-1), costs, 0.0)

    def trucked(self, day: int, held: Counts) -> Counts:
        return held[..., 0, : self.days_to_next_sailing(day)].sum(-1)

    def overnight(self, day: int, held: Counts) -> Counts:
        """The post-decision state: tomorrow's yard before anything new is booked.

        All announced freight comes a day nearer. The paper's equation (4d) loses that with the
        longest window.
        """
        yards, wait = np.zeros_like(held), self.days_to_next_sailing(day)
        yards[..., :-1, :] = held[..., 1:, :]
        yards[..., 0, wait - 1 : -1] += held[..., 0, wait:]
        return yards

    def play(self, day: int, yards: Counts, loads: Counts) -> tuple[Floats, Counts]:
        """The day's costs, and the post-decision states."""
        held = left_behind(yards, loads)
        costs = self.trip_costs(loads) + self.trucked(day, held) @ self.truck_costs
        return costs, self.overnight(day, held)

    def _trip_table(self) -> NDArray[np.float64]:
        """By the set of stops, with a bit for each terminal. Empty if costs follow the model."""
        names, listed = self.problem.names, self.problem.trip_costs
        table = np.zeros(2 ** len(names) if listed else 0)
        for trip in listed:
            table[sum(1 << names.index(name) for name in set(trip.destinations))] = trip.cost
        return table


def released(yards: Counts) -> Counts:
    return yards[..., 0, :].sum(-1, dtype=np.int32)


def left_behind(yards: Counts, loads: Counts) -> Counts:
    """What is not loaded, with the freight that has to go by truck still in it."""
    ready = yards[..., 0, :]
    left = np.minimum(np.maximum(ready.cumsum(-1, dtype=np.int32) - loads[..., None], 0), ready)
    held = np.empty((*left.shape[:-1], *yards.shape[-2:]), np.int32)
    held[..., 0, :], held[..., 1:, :] = left, yards[..., 1:, :]
    return held
