"""The places that an input names, and the travel between them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.routes.travel import TravelSource
from planning.tables.places import LocationRow

from .schema import Coordinates, Input, Matrices, Matrix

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
