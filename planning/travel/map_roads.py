"""The roads of the server's own map, for vehicles of one size. They are too quick for a cache."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, product
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from planning.maps import routers
from planning.maps.errors import MapError
from planning.maps.sizes import Size
from planning.maps.store import Map

from .osrm import RADIUS_METRES, NoWay, Osrm, RoadsUnavailable, Spot

T = TypeVar("T")
MOST_REMEMBERED = 100_000
TIMEOUT_SECONDS = 300
NO_BEND_DEGREES = 1e-5  # About a metre.


@dataclass(frozen=True, slots=True)
class MapRoads:
    map: Map
    size: Size

    def table(self, spots: Sequence[Spot]) -> NDArray[np.float64]:
        """Metres and seconds. Not a number for a spot that is off the map."""
        on_map = [at for at, metres in enumerate(self.moved(spots)) if metres <= RADIUS_METRES]
        table = np.full((2, len(spots), len(spots)), np.nan)
        for rows, columns in product(_in_parts(on_map), repeat=2):
            ends = ([spots[at] for at in part] for part in (rows, columns))
            table[:, np.array(rows)[:, None], columns] = self._ask(Osrm.table, *ends)
        return table

    def moved(self, spots: Sequence[Spot]) -> list[float]:
        known = _moved_on(self)
        found = {spot: known.get(spot) for spot in spots}
        for part in _in_parts([spot for spot, metres in found.items() if metres is None]):
            # With a main road among them, one in a yard that leads nowhere is moved out of it.
            middle = Spot(self.map.facts.latitude, self.map.facts.longitude)
            found |= zip(part, self._ask(Osrm.moved, [middle, *part])[1:], strict=True)
        if len(known) > MOST_REMEMBERED:
            known.clear()
        known |= found
        return [found[spot] or 0.0 for spot in spots]

    def line(self, spots: Sequence[Spot]) -> list[Spot]:
        """Straight where it leaves the map, or no road joins the spots."""
        import shapely  # Only pages draw lines.

        points: list[Spot] = []
        on_map = (metres <= RADIUS_METRES for metres in self.moved(spots))
        for is_on_map, pairs in groupby(zip(on_map, spots, strict=True), lambda pair: pair[0]):
            run = [spot for _, spot in pairs]
            with suppress(NoWay):
                run = (is_on_map and self._ask(Osrm.line, run)) or run
            points += run
        if len(points) < 3:
            return points
        kept = shapely.simplify(
            shapely.LineString(points), NO_BEND_DEGREES, preserve_topology=False
        )
        return [Spot(*point) for point in kept.coords] or points

    def _ask(self, question: Callable[..., T], *spots: Sequence[Spot]) -> T:
        """Twice, since its server may have been killed this very moment."""
        osrm = self._osrm()
        with suppress(RoadsUnavailable):
            return question(osrm, *spots)
        time.sleep(0.2)
        return question(self._osrm(), *spots)

    def _osrm(self) -> Osrm:
        try:
            return Osrm(routers.url_of(self.map, self.size), None, TIMEOUT_SECONDS, is_ours=True)
        except TimeoutError as error:
            raise RoadsUnavailable(
                "is still preparing the roads for a new size of vehicle"
            ) from error
        except (MapError, OSError) as error:
            why = error if isinstance(error, MapError) else "The map has just been replaced."
            raise RoadsUnavailable(f"failed: {str(why).rstrip('.')}") from error


@lru_cache(maxsize=16)
def _moved_on(roads: MapRoads) -> dict[Spot, float | None]:
    return {}


def _in_parts(items: list[T]) -> list[list[T]]:
    most = routers.MOST_PLACES
    return [items[first : first + most] for first in range(0, len(items), most)]
