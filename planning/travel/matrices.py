"""Whole matrices from OSRM, asked for in tiles and remembered."""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from planning.maps import graphs, store
from planning.maps.sizes import CAR, Size

from .map_roads import MapRoads
from .osrm import TILE, NoWay, Osrm, RoadsUnavailable, Spot

LIFETIME_SECONDS = 30 * 24 * 3600
# A place remembers its legs to so many others, so that each day's new customers add only theirs.
MOST_REMEMBERED = 10_000
LEG = np.dtype([("to", np.int64), ("metres", np.float32), ("seconds", np.float32)])
Table = NDArray[np.float64]


class Cache(Protocol):
    def get_many(self, keys: Iterable[str]) -> dict[str, Any]: ...
    def set_many(self, data: dict[str, Any], timeout: float) -> object: ...


class Memory(dict[str, Any]):
    """A cache for one run of a command."""

    def get_many(self, keys: Iterable[str]) -> dict[str, Any]:
        return {key: self[key] for key in keys if key in self}

    def set_many(self, data: dict[str, Any], timeout: float) -> None:
        self.update(data)


@dataclass(frozen=True, slots=True)
class RoadNetwork:
    osrm: Osrm
    cache: Cache

    def table(self, spots: Sequence[Spot]) -> Table:
        """Metres and seconds between all spots. One that is off the roads reaches no other."""
        distinct = {spot: at for at, spot in enumerate(dict.fromkeys(spots))}
        keys = [self._key("legs", spot) for spot in distinct]
        ids = np.array([int(key[-15:], 16) for key in keys], np.int64)
        found = self.cache.get_many(keys)
        known = [np.frombuffer(found.get(key, b""), LEG) for key in keys]
        table = np.full((2, len(keys), len(keys)), np.nan)
        for row, legs in enumerate(known):
            _, columns, entries = np.intersect1d(ids, legs["to"], True, return_indices=True)
            table[:, row, columns] = legs["metres"][entries], legs["seconds"][entries]
        table[:, range(len(keys)), range(len(keys))] = 0
        incomplete = np.flatnonzero(np.isnan(table[0]).any(axis=1)).tolist()
        self._complete(table, list(distinct), np.array([not len(legs) for legs in known], bool))
        rows = {keys[row]: _merged(known[row], ids, table[:, row]) for row in incomplete}
        self.cache.set_many(rows, LIFETIME_SECONDS)
        order = np.array([distinct[spot] for spot in spots], int)
        return table[:, order[:, None], order]

    def line(self, spots: Sequence[Spot]) -> list[Spot]:
        """Along the roads, or straight where they do not join the spots."""
        key = self._key("full-line", *spots)
        if (points := self.cache.get_many([key]).get(key)) is None:
            points = spots
            with suppress(NoWay):
                points = self.osrm.line(spots) or spots
            self.cache.set_many({key: [tuple(point) for point in points]}, LIFETIME_SECONDS)
        return [Spot(*point) for point in points]

    def moved(self, spots: Sequence[Spot]) -> list[float]:
        keys = {spot: self._key("moved", spot) for spot in spots}
        found = self.cache.get_many(keys.values())
        new = [spot for spot, key in keys.items() if key not in found]
        for part in (new[first : first + TILE] for first in range(0, len(new), TILE)):
            asked = dict(zip(map(keys.__getitem__, part), self.osrm.moved(part), strict=True))
            self.cache.set_many(asked, LIFETIME_SECONDS)
            found |= asked
        return [found[keys[spot]] for spot in spots]

    def _complete(self, table: Table, spots: list[Spot], is_new: NDArray[np.bool_]) -> None:
        on_roads: dict[int, bool] = {}
        # Apart, because the others mostly lack only their legs to the new ones.
        for rows in _tiles(np.flatnonzero(is_new)) + _tiles(np.flatnonzero(~is_new)):
            for columns in _tiles(np.flatnonzero(np.isnan(table[0, rows]).any(axis=0))):
                table[:, np.array(rows)[:, None], columns] = np.inf
                try:
                    self._ask(table, spots, rows, columns, on_roads)
                except NoWay:
                    for at in {*rows, *columns} - on_roads.keys():
                        on_roads[at] = self.osrm.is_near_a_road(spots[at])
                    try:
                        self._ask(table, spots, rows, columns, on_roads)
                    except NoWay as error:
                        raise RoadsUnavailable("contradicted itself") from error
        table[:, range(len(spots)), range(len(spots))] = 0

    def _ask(
        self,
        table: Table,
        spots: list[Spot],
        rows: list[int],
        columns: list[int],
        on_roads: dict[int, bool],
    ) -> None:
        rows, columns = ([at for at in part if on_roads.get(at, True)] for part in (rows, columns))
        if rows and columns:
            tile = self.osrm.table([spots[at] for at in rows], [spots[at] for at in columns])
            # Rounded as the cache will, so that a plan does not depend on what was in it.
            table[:, np.array(rows)[:, None], columns] = tile.astype(np.float32)

    def _key(self, kind: str, *spots: Spot) -> str:
        places = [(float(latitude), float(longitude)) for latitude, longitude in spots]
        what = repr((self.osrm.url, self.osrm.radius_metres, places))
        return f"roads:{kind}:{hashlib.sha256(what.encode()).hexdigest()}"


def _tiles(indices: NDArray[np.intp]) -> list[list[int]]:
    return [indices[first : first + TILE].tolist() for first in range(0, len(indices), TILE)]


def _merged(old: NDArray[Any], ids: NDArray[np.int64], row: Table) -> bytes:
    new = np.empty(len(ids), LEG)
    new["to"], new["metres"], new["seconds"] = ids, *row
    others = old[~np.isin(old["to"], ids)][:MOST_REMEMBERED]
    return np.concatenate([new, others]).tobytes()


# The operator sets one for the whole process, and no carrier can.
_configured: RoadNetwork | None = None


def configure(network: RoadNetwork | None) -> None:
    global _configured
    _configured = network


def is_configured() -> bool:
    return bool(_configured or store.in_use())


def is_from_map() -> bool:
    """A server that the operator has named comes before the map."""
    return not _configured and bool(store.in_use())


def configured(size: Size = CAR) -> RoadNetwork | MapRoads:
    if _configured:
        return _configured
    if found := store.in_use():
        return MapRoads(found, graphs.size_for(found, size))
    raise RoadsUnavailable("is not set up on this machine, or no longer")
