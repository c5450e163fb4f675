"""VRPLIB's instances of deliveries from depots: as a carrier's tables, and what an answer costs."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import vrplib
from numpy.typing import NDArray

FAMILIES = {
    "capacity only": (
        *("X-n101-k25", "X-n204-k19", "X-n303-k21", "X-n401-k29"),
        *("X-n599-k92", "X-n801-k40", "X-n1001-k43"),
    ),
    "time windows": ("C1_10_4", "C2_10_6", "R1_10_3", "R2_10_2", "RC1_10_5", "RC2_10_7"),
    "mixed fleets": ("X101-FSMFD", "X110-HD", "X214-HVRP", "X1001-FSMF"),
    "several depots": ("PR11A",),
    "several trips": ("C201R0.25", "R205R0.5", "RC204R0.75", "R2_2_04R0.25"),
}
HELD_OUT = (
    *("X-n303-k21", "X-n801-k40", "C2_10_6", "R1_10_3"),
    *("X110-HD", "R205R0.5", "Leuven1"),
)
# A unit is 100 m and 6 s, around 0° N, 0° E.
MIDNIGHT, UNIT, UNITS_A_DEGREE = datetime(2027, 1, 14, tzinfo=UTC), timedelta(seconds=6), 1111.9508
WHOLE_DAY = 14_390
SPARE_VEHICLES = 10  # Where an instance does not limit its fleet.
SLACK = 0.5  # By so much, the sphere and whole seconds may shift an arrival.


class Kind(NamedTuple):
    depot: int
    capacity: int
    fixed_cost: float
    unit_cost: float


class Tour(NamedTuple):
    kind: Kind
    nodes: list[int]  # Between its start and its end. A depot among them is a reload.


@dataclass(frozen=True)
class Instance:
    points: NDArray[np.float64]
    demands: list[int]
    windows: list[tuple[float, float]]
    releases: list[float]
    services: list[float]
    depot_of: dict[int, int]  # By client.
    fleet: dict[Kind, int]
    may_reload: bool
    best_known: list[Tour]

    def cost(self, tours: list[Tour]) -> float:
        """With distances that are not rounded."""
        return sum(
            kind.fixed_cost + kind.unit_cost * self._length([kind.depot, *nodes, kind.depot])
            for kind, nodes in tours
        )

    def verified_cost(self, tours: list[Tour]) -> float:
        """Infinite unless every client is served. Raises if a rule is broken."""
        if Counter(tour.kind for tour in tours) - Counter(self.fleet):
            raise ValueError("too many vehicles")
        for tour in tours:
            self._verify(tour)
        served = sorted(node for tour in tours for node in tour.nodes if node in self.depot_of)
        return self.cost(tours) if served == list(self.depot_of) else math.inf

    def _verify(self, tour: Tour) -> None:
        depot, clock = tour.kind.depot, 0.0
        path = [depot, *tour.nodes, depot]
        for first, last in pairwise(at for at, node in enumerate(path) if node == depot):
            clients = path[first + 1 : last]
            if sum(self.demands[client] for client in clients) > tour.kind.capacity:
                raise ValueError("a vehicle is overloaded")
            if any(self.depot_of[client] != depot for client in clients):
                raise ValueError("a client is served from another depot")
            clock = max([clock, *(self.releases[client] for client in clients)])
            for here, there in pairwise(path[first : last + 1]):
                opens, closes = self.windows[there]
                clock = max(opens, clock + self._length([here, there]))
                if clock > closes + SLACK:
                    raise ValueError(f"node {there} is reached late")
                clock += self.services[there]

    def _length(self, path: list[int]) -> float:
        return sum(math.dist(self.points[a], self.points[b]) for a, b in pairwise(path))

    def tables(self) -> dict[str, list[list[object]]]:
        """With a mixed fleet or several depots, loading ends as the day begins."""
        east, north = ((self.points - self.points[0]) / UNITS_A_DEGREE).T
        loading_ends = "" if self.may_reload else _at(0)
        places = [[f"P{n}", f"{north[n]:.8f}", f"{east[n]:.8f}", "UTC"] for n in range(len(east))]
        vehicles = [
            [
                *(f"V{at}", count, f"P{kind.depot}", f"P{kind.depot}"),
                *(_at(0), _at(self.windows[kind.depot][1])),
                *(kind.capacity, kind.fixed_cost, round(10 * kind.unit_cost, 4)),
            ]
            for at, (kind, count) in enumerate(self.fleet.items())
        ]
        requests = [
            [
                *(f"R{n}", f"P{depot}", f"P{n}", _at(self.releases[n]), loading_ends),
                *(*map(_at, self.windows[n]), self.demands[n], 0, self.services[n] / 10),
            ]
            for n, depot in self.depot_of.items()
        ]
        return {
            "locations": _table("code latitude longitude time_zone", places),
            "vehicles": _table(
                "name count start end available_from available_until capacity_kg fixed_cost "
                "cost_per_km",
                vehicles,
            ),
            "requests": _table(
                "reference origin destination ready pickup_until deliver_from due weight_kg "
                "pickup_minutes delivery_minutes",
                requests,
            ),
        }


def _table(header: str, rows: list[list[object]] | list[list[str]]) -> list[list[object]]:
    return [list(row) for row in (header.split(), *rows)]


def _at(units: float) -> str:
    return (MIDNIGHT + units * UNIT).isoformat(" ")


def read(path: Path) -> Instance:
    """A request has one origin, so each client gets the depot of the best-known solution.

    Tables cannot limit a route's duration, so that limit is dropped.
    """
    given = vrplib.read_instance(path, compute_edge_weights=False)
    size, depots = given["dimension"], given["depot"].tolist()
    needed = math.ceil(given["demand"].sum() / np.max(given["capacity"]))
    count = given.get("vehicles", needed + SPARE_VEHICLES)

    def each(name: str, default: object, *shape: int) -> list:
        return list(np.broadcast_to(given.get(name, default), shape).tolist())

    vehicles = [
        Kind(depot - 1, capacity, fixed / 100, unit / 100)
        for depot, capacity, fixed, unit in zip(
            each("vehicles_depot", 1, count),
            each("capacity", 0, count),
            each("vehicles_fixed_cost", 0, count),
            each("vehicles_unit_distance_cost", 100, count),
            strict=True,
        )
    ]
    lines = [line.partition(":") for line in path.with_suffix(".sol").read_text().splitlines()]
    routes = [nodes.split() for title, _, nodes in lines if title.startswith("Route")]
    best = [Tour(k, list(map(int, r))) for k, r in zip(vehicles, routes, strict=False) if r]
    depot_of = {n: kind.depot for kind, nodes in best for n in nodes if n not in depots}
    return Instance(
        points=given["node_coord"].astype(float),
        demands=given["demand"].tolist(),
        windows=each("time_window", (0, WHOLE_DAY), size, 2),
        releases=each("release_time", 0, size),
        services=[s * (n in depot_of) for n, s in enumerate(each("service_time", 0, size))],
        depot_of=dict(sorted(depot_of.items())),
        fleet=Counter(vehicles),
        may_reload=len(set(vehicles)) == 1,
        best_known=best,
    )
