"""Hermans's route construction: paths, then routes for each pair of places, then for a shipment."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .problem import MAX_LEGS, NONE
from .search import Search

BUFFER_HOURS = 48
MOST_ROUTES_FOR_A_PAIR = 10_000

Path = tuple[int, ...]
Route = tuple[int, ...]


class Construction:
    def __init__(self, search: Search) -> None:
        self._problem, self._guide = search.problem, search.guide
        movements = search.problem.movements
        self._departs, self._arrives = movements.departs.tolist(), movements.arrives.tolist()
        self._free = movements.free.tolist()
        self._lanes: dict[int, dict[int, list[int]]] = defaultdict(dict)
        ends = zip(movements.origin.tolist(), movements.destination.tolist(), strict=True)
        for movement, (origin, destination) in enumerate(ends):
            self._lanes[origin].setdefault(destination, []).append(movement)
        is_late_allowed = np.isfinite(search.problem.late_penalty)
        self._deadline = np.where(is_late_allowed, np.inf, search.problem.shipments.due)

    def pairs(self) -> list[list[int]]:
        """The shipments that share their paths."""
        shipments, pairs = self._problem.shipments, defaultdict(list)
        keys = zip(shipments.origin, shipments.destination, shipments.habit, strict=True)
        for shipment, key in enumerate(keys):
            pairs[key].append(shipment)
        return list(pairs.values())

    def routes_for_pair(self, pair: list[int]) -> Iterator[list[Route]]:
        """Phase I, a path at a time, within the times that the pair's shipments span."""
        free, deadline = self._problem.shipments.free[pair], self._deadline[pair]
        first, last, longest = free.min(), deadline.max(), (deadline - free).max()
        allowance = MOST_ROUTES_FOR_A_PAIR
        for path in self._paths(pair[0]):
            routes = (
                route
                for movement in self._leaving(path, first, last)
                for route in self._continued(
                    (movement,), path[1:], min(last, self._departs[movement] + longest + 1)
                )
            )
            yield (found := list(islice(routes, allowance)))
            if not (allowance := allowance - len(found)):
                return

    def routes_for_shipment(self, shipment: int, routes: list[Route]) -> list[Route]:
        """Phase II: those in its time that arrive within the buffer of the best before them."""
        shipments = self._problem.shipments
        free, most_legs = float(shipments.free[shipment]), int(shipments.most_legs[shipment])
        latest, kept = float(self._deadline[shipment]), []
        for route in routes:
            arrives = self._arrives[route[-1]]
            if self._departs[route[0]] >= free and arrives <= latest and len(route) <= most_legs:
                kept.append(route)
                latest = min(latest, arrives + BUFFER_HOURS)
        return kept

    def _paths(self, shipment: int) -> Iterator[Path]:
        """Historic paths, most used first, and then the alternatives, shortest first."""
        habits, shipments = self._problem.habits, self._problem.shipments
        habit = shipments.habit[shipment]
        rows = habits.path[habits.first[habit] : habits.first[habit + 1]].tolist()
        historic = [tuple(place for place in row if place != NONE) for row in rows]
        yield from historic
        fewest_legs = self._guide.fewest_legs[self._guide.target[shipment]].tolist()
        for legs in range(1, MAX_LEGS + 1):
            found = self._alternatives((int(shipments.origin[shipment]),), legs, fewest_legs)
            yield from (path for path in found if path not in historic)

    def _alternatives(self, path: Path, legs: int, fewest_legs: list[int]) -> Iterator[Path]:
        """The ways to finish `path` with exactly so many more legs."""
        if not legs:
            yield path
        elif fewest_legs[path[-1]]:
            for place in self._lanes[path[-1]]:
                if fewest_legs[place] < legs and place not in path:
                    yield from self._alternatives((*path, place), legs - 1, fewest_legs)

    def _continued(self, route: Route, rest: Path, deadline: float) -> Iterator[Route]:
        if len(rest) > 1:
            for movement in self._leaving(rest, self._free[route[-1]], deadline):
                yield from self._continued((*route, movement), rest[1:], deadline)
        elif self._arrives[route[-1]] <= deadline:
            yield route

    def _leaving(self, path: Path, start: float, end: float) -> list[int]:
        """The movements on the first leg of `path`."""
        lane, departs = self._lanes[path[0]].get(path[1], []), self._departs.__getitem__
        return lane[bisect_left(lane, start, key=departs) : bisect_left(lane, end, key=departs)]
