"""The compiled search of the timetable, for many shipments at a time."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .guide import build_guide
from .kernels.costing import cost_routes
from .kernels.layout import LABEL, Loading, Scratch, Tolls
from .kernels.passes import reroute_each, search_each
from .problem import MAX_LEGS, NONE, Floats, Integers, Problem, Routes, loads, no_routes

_SEARCHES_WORTH_A_THREAD = 500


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
