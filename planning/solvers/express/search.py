"""The compiled search of the timetable, for many shipments at a time."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .kernels.costing import cost_routes
from .kernels.layout import LABEL, Guide, Loading, Scratch, Tolls
from .kernels.passes import reroute_each, search_each
from .problem import MAX_LEGS, NONE, Floats, Integers, Movements, Problem, Routes, loads, no_routes

_ROUNDING_HOURS = 1e-6  # Keeps a sum of durations from ruling out a route that is just in time.
_SEARCHES_WORTH_A_THREAD = 500


def build_guide(problem: Problem) -> Guide:
    movements, shipments = problem.movements, problem.shipments
    targets, target = np.unique(shipments.destination, return_inverse=True)
    least_hours, fewest_legs = _distances(problem, targets)
    start = np.searchsorted(movements.departs, shipments.free)
    return Guide(start, _onward(movements), target, least_hours, fewest_legs)


def _onward(movements: Movements) -> Integers:
    count = len(movements.origin)
    keys = np.sort(movements.origin * (count + 1) + np.arange(count))
    not_missed = np.searchsorted(movements.departs, movements.free)
    found = np.searchsorted(keys, movements.destination * (count + 1) + not_missed)
    place, movement = np.divmod(np.append(keys, -1)[found], count + 1)
    return np.where(place == movements.destination, movement, NONE)


def _distances(problem: Problem, targets: Integers) -> tuple[Floats, Integers]:
    """As if every lane's quickest movement left whenever it was wanted."""
    movements, places = problem.movements, problem.place_count
    lanes, lane = np.unique(movements.origin * places + movements.destination, return_inverse=True)
    origin, destination = np.divmod(lanes, places)
    to_arrive, to_be_free = np.full((2, len(lanes)), np.inf)
    np.minimum.at(to_arrive, lane, movements.arrives - movements.departs)
    np.minimum.at(to_be_free, lane, movements.free - movements.departs)
    least_hours = np.full((len(targets), places), np.inf)
    fewest_legs = np.full((len(targets), places), MAX_LEGS + 1)
    for target, hours, legs in zip(targets, least_hours, fewest_legs, strict=True):
        hours[target] = legs[target] = 0
        duration = np.where(destination == target, to_arrive, to_be_free)
        for _ in range(MAX_LEGS):
            np.minimum.at(hours, origin, duration + hours[destination])
            np.minimum.at(legs, origin, 1 + legs[destination])
    least_hours -= _ROUNDING_HOURS
    return least_hours, fewest_legs


class Search:
    def __init__(self, problem: Problem, threads: int = 1) -> None:
        self.problem, self.guide = problem, build_guide(problem)
        self.everyone = np.arange(problem.shipment_count)
        self.no_tolls = self.tolls_at(np.zeros_like(problem.movements.room))
        threads = min(threads, 1 + problem.shipment_count // _SEARCHES_WORTH_A_THREAD)
        self._scratches = [_scratch(problem) for _ in range(threads)]

    def tolls_at(self, prices: Floats) -> Tolls:
        first = np.zeros(self.problem.shipment_count + 1, np.int64)
        return Tolls(prices, first, np.empty(0, np.int64), np.empty(0))

    def cheapest(
        self, shipments: Integers, tolls: Tolls, room: Floats, ceilings: Floats | float
    ) -> tuple[Routes, Floats]:
        """Each one's best route and its cost with tolls; no route if none is below its ceiling."""
        routes, values = no_routes(len(shipments)), np.full(len(shipments), ceilings)
        parts = (np.array_split(rows, len(self._scratches)) for rows in (shipments, values, routes))

        def search(scratch: Scratch, shipments: Integers, values: Floats, routes: Routes) -> None:
            search_each(self.problem, self.guide, scratch, tolls, room, shipments, values, routes)

        with ThreadPoolExecutor(len(self._scratches)) as executor:
            list(executor.map(search, self._scratches, *parts))
        return routes, values

    def costs(self, owners: Integers, routes: Routes) -> Floats:
        costs = np.empty(len(owners))
        cost_routes(self.problem, owners, routes, costs)
        return costs

    def loading(self, routes: Routes) -> Loading:
        carried = loads(self.problem, routes, self.problem.shipments.size)
        room = self.problem.movements.room - carried
        return Loading(routes.copy(), self.costs(self.everyone, routes), room)

    def reroute(self, loading: Loading, shipments: Integers, tolls: Tolls | None = None) -> None:
        tolls = tolls or self.no_tolls
        reroute_each(self.problem, self.guide, self._scratches[0], tolls, shipments, loading)

    def serve_the_rest(self, loading: Loading) -> None:
        """Afterwards no unserved shipment has a route in the room that is left."""
        self.reroute(loading, np.flatnonzero(loading.routes[:, 0] == NONE))


def _scratch(problem: Problem) -> Scratch:
    movements, places = len(problem.movements.origin), problem.place_count
    return Scratch(
        labels=np.zeros(movements * MAX_LEGS, LABEL),
        waiting=np.full(movements, NONE),
        spent=np.empty((places, MAX_LEGS)),
        label=np.empty((places, MAX_LEGS), np.int64),
        successor=np.empty(places, np.int64),
        surcharge=np.zeros(movements),
    )
