"""A day's containers as a yard, and a policy's load as a way for each of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from planning.solvers.consolidation.model import Counts, Model, Outlook, Policy
from planning.solvers.consolidation.myopic import Myopic
from planning.solvers.consolidation.problem import Freight, Method
from planning.solvers.consolidation.size import is_small
from planning.solvers.consolidation.training import restore

from .. import results
from ..inputs import Container, Day
from ..results import Costs, Entry, LoadList, Way

TOO_MANY = "More containers wait than the exact method can weigh. Train by simulation instead."


class Desk:
    def __init__(self, given: Day, trained: results.Policy | None) -> None:
        self._given, self._weekday = given, given.day.weekday()
        self._model = model = Model(given.corridor.problem)
        self._yard = self._yard_of(c for c in given.containers if c.can_sail or c.can_wait)
        self._outlook: Outlook | None = None
        self._why_simple = given.why_simple
        if trained and trained.record.method == Method.EXACT and not is_small(model, self._yard):
            self._why_simple = TOO_MANY
        elif trained:
            self._outlook = restore(model, trained.record.method, trained.weights)

    def advise(self) -> LoadList:
        simple = self._ways(Myopic(self._model))
        candidates = [self._ways(self._outlook), simple] if self._outlook else [simple]
        advised = min(candidates, key=lambda ways: self._costs(ways, simple).in_all)
        entries = tuple(
            Entry(c.request.reference, c.request.destination, way, way, c.is_overdue)
            for c, way in zip(self._given.containers, advised, strict=True)
        )
        costs = self._costs(advised, advised)
        return LoadList(entries, costs, costs, self._costs(simple, advised), self._why_simple)

    def changed(self, plan: LoadList, entries: Sequence[Entry]) -> LoadList:
        costs = self._costs([e.way for e in entries], [e.advised for e in entries])
        return replace(plan, entries=tuple(entries), costs=costs)

    def _ways(self, policy: Policy) -> list[Way]:
        counts = policy.decide(self._weekday, self._yard[None])[0].tolist()
        to_load, ways = dict(zip(self._model.problem.names, counts, strict=True)), []
        # What cannot wait comes first among the containers, so it is loaded first.
        for container in self._given.containers:
            if container.can_sail and to_load[container.request.destination]:
                to_load[container.request.destination] -= 1
                ways.append(Way.LOAD)
            else:
                ways.append(Way.HOLD if container.can_wait else Way.TRUCK)
        return ways

    def _costs(self, ways: Sequence[Way], against: Sequence[Way]) -> Costs:
        problem, later = self._model.problem, 0.0
        prices = {terminal.name: terminal.truck_cost for terminal in problem.terminals}
        if self._outlook and ways != against:
            held = np.stack([self._yard_of(self._going(Way.HOLD, w)) for w in (ways, against)])
            later = float(np.subtract(*self._outlook.later_cost(self._weekday, held)))
        trip = problem.trip_cost(c.request.destination for c in self._going(Way.LOAD, ways))
        trucks = sum(prices[c.request.destination] for c in self._going(Way.TRUCK, ways))
        return Costs(round(trip, 2), round(trucks, 2), round(later, 2))

    def _going(self, way: Way, ways: Sequence[Way]) -> list[Container]:
        return [c for c, own in zip(self._given.containers, ways, strict=True) if own == way]

    def _yard_of(self, containers: Iterable[Container]) -> Counts:
        """Windows are cut to the longest that the policy knows. Far-off freight is left out."""
        (_, releases, windows), day, freights = self._model.shape, self._given.day, []
        for container in containers:
            first, last = max(container.first_day, day), container.last_day
            window = (last - first).days if last else windows
            if (first - day).days < releases and (window >= 0 or container.can_sail):
                known = (first - day).days, min(max(window, 0), windows - 1)
                freights.append(Freight(container.request.destination, *known))
        return self._model.yard_of(freights)
