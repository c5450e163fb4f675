"""The distinct routes that a search saw in its good plans."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records

from .encoding import route_from_stops
from .kernels import layout
from .kernels.layout import Archive
from .plan import Route

_ENTRIES_PER_REQUEST, _MOST_ENTRIES = 512, 2**16
_STOPS_PER_ENTRY = 32


def new_archive(requests: int) -> Archive:
    entries = min(_ENTRIES_PER_REQUEST * requests, _MOST_ENTRIES)
    stops = np.empty(_STOPS_PER_ENTRY * entries, np.uint32)
    return Archive(np.zeros(entries, layout.POOLED), stops, np.zeros(1, np.int64))


class PooledRoute(NamedTuple):
    route: Route
    cost: float
    plan_cost: float  # Of the best plan it was seen in, with a penalty for anything unserved.


class RoutePool:
    """The cheapest order seen for each vehicle type and set of requests, best plans first.

    Routes are unpacked as they are read, so a caller pays only for those it takes.
    """

    def __init__(self, archives: Sequence[Archive] = ()) -> None:
        self._archives = archives

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[PooledRoute]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> PooledRoute:
        entry = self.entries[index]
        route = route_from_stops(int(entry["vehicle_type"]), self.stops([index]).tolist())
        return PooledRoute(route, float(entry["cost"]), float(entry["plan_cost"]))

    def stops(self, indices: Sequence[int] | NDArray[np.int64]) -> NDArray[np.uint32]:
        """The stops of these routes, one route after another."""
        entries = self.entries[indices]
        lengths = entries["stops"]
        shifts = entries["offset"] - (lengths.cumsum() - lengths)
        return self._stops[np.repeat(shifts, lengths) + np.arange(lengths.sum())]

    @property
    def entries(self) -> Records:
        return self._merged[0]

    @property
    def _stops(self) -> NDArray[np.uint32]:
        return self._merged[1]

    @cached_property
    def _merged(self) -> tuple[Records, NDArray[np.uint32]]:
        tables, rings = [np.empty(0, layout.POOLED)], [np.empty(0, np.uint32)]
        for entries, ring, (written,) in self._archives:
            oldest = max(0, written - len(ring))
            intact = entries[(entries["stops"] > 0) & (entries["offset"] >= oldest)]
            intact["offset"] += sum(map(len, rings)) - oldest
            tables.append(intact)
            rings.append(np.roll(ring, -oldest) if oldest else ring[:written])
        return _distinct(np.concatenate(tables, dtype=layout.POOLED)), np.concatenate(rings)


def _distinct(entries: Records) -> Records:
    entries = entries[np.lexsort((entries["cost"], entries["key"]))]
    _, first = np.unique(entries["key"], return_index=True)
    cheapest = entries[first]
    cheapest["plan_cost"] = np.minimum.reduceat(entries["plan_cost"], first)
    return cheapest[np.argsort(cheapest["plan_cost"], kind="stable")]
