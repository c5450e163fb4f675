"""VROOM's input as a routing problem. Requests are the jobs and then the shipments."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.routing.plan import Action, Visit
from planning.solvers.routing.problem import (
    Break,
    Handling,
    Problem,
    Request,
    Stop,
    Travel,
    VehicleType,
)
from planning.tables.places import LocationRow
from planning.travel.source import TravelSource

from .schema import Coordinates, Input, Job, Matrices, Matrix, Shipment, Task, Vehicle, Window

Table = NDArray[np.float64]


class Site(NamedTuple):
    """A place as the input gives it. Neither field is there where a vehicle has no start or end."""

    location: Coordinates | None
    location_index: int | None


NOWHERE = Site(None, None)


class Tables(NamedTuple):
    """Between the places in use. The last place is nowhere, and next to all others."""

    seconds: Table
    metres: Table | None
    costs: Table | None


class Geography:
    def __init__(self, given: Input, source: TravelSource) -> None:
        matrices = given.own_matrices
        self._is_indexed = any(own.durations is not None for own in matrices.values())
        self.sites = list({self._key(s): s for s in _sites(given) if s != NOWHERE}.values())
        self._places = {self._key(site): at for at, site in enumerate([*self.sites, NOWHERE])}
        self.source = "matrices" if self._is_indexed else "roads" if source.by_road else "estimate"
        self.tables = {profile: self._tables(own, source) for profile, own in matrices.items()}

    def _tables(self, own: Matrices, source: TravelSource) -> Tables:
        if own.durations:
            metres, costs = (self._cut(m) if m else None for m in (own.distances, own.costs))
            return Tables(self._cut(own.durations), metres, costs)
        travel = source.between([_row(site.location) for site in self.sites if site.location])
        metres = np.round(1000 * travel.distance)
        return Tables(np.pad(travel.duration, (0, 1)), np.pad(metres, (0, 1)), None)

    def place(self, site: Site) -> int:
        return self._places[self._key(site)]

    def _key(self, site: Site) -> object:
        return site.location_index if self._is_indexed else site.location and site.location[:2]

    def _cut(self, matrix: Matrix) -> Table:
        rows = [site.location_index or 0 for site in self.sites]
        return np.pad(np.array([matrix[row] for row in rows], float)[:, rows], (0, 1))


def _sites(given: Input) -> Iterator[Site]:
    for vehicle in given.vehicles:
        yield from (Site(vehicle.start, vehicle.start_index), Site(vehicle.end, vehicle.end_index))
    yield from (Site(task.location, task.location_index) for task in given.tasks.values())


def _row(coordinates: Coordinates) -> LocationRow:
    longitude, latitude = coordinates[:2]
    return LocationRow(code="", latitude=latitude, longitude=longitude, time_zone="UTC")


class VroomModel:
    def __init__(self, given: Input, source: TravelSource) -> None:
        self.given, self.geography = given, Geography(given, source)
        self.orders: tuple[Job | Shipment, ...] = (*given.jobs, *given.shipments)
        self.nothing = (0,) * len(given.vehicles[0].capacity)
        # Timestamps are too large for fractions of a second to add up well.
        windows = [window for task in given.tasks.values() for window in task.time_windows]
        self.origin = max(windows + [vehicle.time_window for vehicle in given.vehicles])[0]
        self._by_the_metre = {
            v.profile for v in given.vehicles if v.costs.per_km or v.max_distance is not None
        }
        self._profiles = list(self.geography.tables)
        timed = (t.setup_per_type | t.service_per_type for t in given.tasks.values())
        self._types = sorted({v.type for v in given.vehicles} & set().union(*timed))
        # A vehicle with steps stands apart, so that it keeps them.
        alike: dict[tuple[VehicleType, int | None], list[Vehicle]] = defaultdict(list)
        for at, vehicle in enumerate(given.vehicles):
            alike[self._vehicle_type(vehicle), at if vehicle.steps else None].append(vehicle)
        self.fleet = list(alike.values())  # By vehicle type.
        self.stepped = {at: kind for kind, (_, at) in enumerate(alike) if at is not None}
        travel, *other_travel = map(self._travel, self._profiles)
        self.problem = Problem(
            travel,
            tuple(map(self._request, self.orders, self._priorities())),
            tuple(replace(kind, count=len(vehicles)) for (kind, _), vehicles in alike.items()),
            tuple(other_travel),
        )

    def task(self, visit: Visit) -> tuple[str, Task]:
        """The type of the visit's step, and its task."""
        order = self.orders[visit.request]
        if isinstance(order, Job):
            return "job", order
        return visit.action.value, order.pickup if visit.action == Action.PICKUP else order.delivery

    def second(self, time: float) -> int:
        """VROOM counts in hundredths of a second, and reports the whole ones."""
        return self.origin + round(100 * time) // 100

    def _travel(self, profile: str) -> Travel:
        """The problem's distance is whatever VROOM charges by, where that is one thing."""
        tables = self.geography.tables[profile]
        charged = tables.metres if profile in self._by_the_metre else tables.costs
        return Travel(tables.seconds if charged is None else charged, tables.seconds)

    def _priorities(self) -> list[int]:
        """VROOM ranks plans by priority and then by tasks served, and a shipment has two tasks."""
        tasks = len(self.given.tasks)
        worth = [
            (1 if isinstance(order, Job) else 2) * (order.priority * (tasks + 1) + 1)
            for order in self.orders
        ]
        return worth if len(set(worth)) > 1 else [0] * len(worth)

    def _request(self, order: Job | Shipment, priority: int) -> Request:
        skills = frozenset(map(str, order.skills))
        if isinstance(order, Shipment):
            stops = self._stop(order.pickup), self._stop(order.delivery)
            return Request(*stops, order.amount or self.nothing, skills, priority=priority)
        stop, delivered = self._stop(order), order.delivery or order.amount or self.nothing
        collected = order.pickup if order.pickup and any(order.pickup) else ()
        if collected and not any(delivered):
            return Request(stop, None, collected, skills, priority=priority)
        return Request(None, stop, delivered, skills, priority=priority, return_load=collected)

    def _stop(self, task: Task) -> Stop:
        windows = self._windows(*task.time_windows)
        return Stop(
            self.geography.place(Site(task.location, task.location_index)),
            earliest=windows[0][0],
            latest=windows[-1][1],
            duration=task.service,
            closed=tuple((first[1], second[0]) for first, second in pairwise(windows)),
            setup=task.setup,
            by_kind=tuple(Handling(name, *task.times_for(name)) for name in self._types),
        )

    def _windows(self, *windows: Window) -> tuple[tuple[float, float], ...]:
        return tuple((a - self.origin, b - self.origin) for a, b in sorted(windows))

    def _vehicle_type(self, vehicle: Vehicle) -> VehicleType:
        costs, end = vehicle.costs, Site(vehicle.end, vehicle.end_index)
        pace = math.floor(100 / vehicle.speed_factor + 0.5) / 100  # VROOM keeps two decimals.
        per_second, per_task_second = costs.per_hour / 3600, costs.per_task_hour / 3600
        has_costs = self.geography.tables[vehicle.profile].costs is not None
        if vehicle.profile in self._by_the_metre:
            per_distance, per_driving = costs.per_km / 1000, per_second
        else:
            per_distance, per_driving = 1 if has_costs else per_second * pace, 0
        [(available_from, available_until)] = self._windows(vehicle.time_window)
        breaks = vehicle.ordered_breaks
        return VehicleType(
            count=1,
            start=self.geography.place(Site(vehicle.start, vehicle.start_index)),
            end=None if end == NOWHERE else self.geography.place(end),
            available_from=available_from,
            available_until=available_until,
            capacity=vehicle.capacity,
            skills=frozenset(map(str, vehicle.skills)),
            # VROOM charges for breaks as for tasks, and every route has them all.
            fixed_cost=costs.fixed + per_task_second * sum(pause.service for pause in breaks),
            cost_per_distance=per_distance,
            cost_per_driving=per_driving,
            cost_per_service=per_task_second,
            breaks=tuple(
                Break(self._windows(*b.time_windows), b.service, max_load=b.max_load or ())
                for b in breaks
            ),
            max_driving=_limit(vehicle.max_travel_time),
            max_distance=_limit(vehicle.max_distance),
            max_stops=vehicle.max_tasks,
            speed_factor=1 / pace,
            profile=self._profiles.index(vehicle.profile),
            kind=vehicle.type if vehicle.type in self._types else "",
        )


def _limit(most: int | None) -> float:
    return math.inf if most is None else most
