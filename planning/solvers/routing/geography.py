"""Where a problem's stops lie, as the kernels read it: legs, docks and neighbours."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records

from .kernels import layout
from .kernels.layout import FIELD, LOADING, NEVER, UNLOADING
from .problem import Request, Travel

BULK_FROM = 6  # So many pickups at one place, or deliveries, make it a dock.
MOST_NEIGHBOURS = 200
_ROWS_AT_ONCE = 256
_CACHED_PLACES = 200  # A matrix up to this size stays in the processor's cache.
_PLACES_PER_CLUSTER = 6


def side_by_side(travel: Travel, places: list[int]) -> list[int]:
    """In an order that keeps close places close, so that a scan reads few lines of the matrix."""
    if len(places) <= _CACHED_PLACES:
        return places

    def halved(part: NDArray[np.int64]) -> list[int]:
        if len(part) <= _PLACES_PER_CLUSTER:
            return list(part.tolist())
        from_one = np.minimum(travel.distance[part[0], part], NEVER)
        from_one = np.minimum(travel.distance[part[from_one.argmax()], part], NEVER)
        from_other = np.minimum(travel.distance[part[from_one.argmax()], part], NEVER)
        part = part[np.argsort(from_one - from_other, kind="stable")]
        return halved(part[: len(part) // 2]) + halved(part[len(part) // 2 :])

    return halved(np.array(places))


def encode_legs(travels: Sequence[Travel], places: list[int]) -> tuple[Records, Records]:
    """The legs between the places in use, by origin and by destination."""
    size, is_symmetric = len(places) + 1, True
    legs = np.zeros((len(travels), size, size), layout.LEG)
    for travel, distance, duration in zip(travels, legs["distance"], legs["duration"], strict=True):
        for target, source in ((distance, travel.distance), (duration, travel.duration)):
            for first in range(0, len(places), _ROWS_AT_ONCE):
                rows = places[first : first + _ROWS_AT_ONCE]
                target[first : first + len(rows), :-1] = source[rows].take(places, axis=1)
        no_road = np.isinf(distance) | np.isinf(duration)
        distance[no_road], duration[no_road] = NEVER, np.inf
        # No leg leaves the place where open routes end, so its zeros are symmetric as well.
        is_symmetric &= all(np.array_equal(table, table.T) for table in (distance, duration))
    by_origin = legs.reshape(-1, size)
    return by_origin, by_origin if is_symmetric else legs.transpose(0, 2, 1).copy().reshape(
        -1, size
    )


def bulk_of(requests: Sequence[Request]) -> NDArray[np.uint8]:
    """For each stop. Of a request between two docks, the lesser one counts as in the field."""
    pairs = {at: r.stops for at, r in enumerate(requests) if r.pickup and r.delivery}
    loading = Counter(pickup.place for pickup, _ in pairs.values())
    unloading = Counter(delivery.place for _, delivery in pairs.values())
    bulk = np.full(2 * len(requests), FIELD, np.uint8)
    for at, (pickup, delivery) in pairs.items():
        loads, unloads = loading[pickup.place], unloading[delivery.place]
        if loads >= max(unloads, BULK_FROM):
            bulk[2 * at] = LOADING
        elif unloads >= BULK_FROM:
            bulk[2 * at + 1] = UNLOADING
    return bulk


def neighbours(legs: Records, places: NDArray[np.uint32], in_field: NDArray[np.bool_]) -> Records:
    """For each stop in the field, the nearest of them all."""
    field = np.flatnonzero(in_field)
    count = min(len(field), MOST_NEIGHBOURS)
    near = np.zeros((len(places), count), layout.NEIGHBOUR)
    for first in range(0, len(field), _ROWS_AT_ONCE):
        rows = np.arange(first, min(first + _ROWS_AT_ONCE, len(field)))
        distance = legs["distance"][places[field[rows]]][:, places[field]]
        distance = np.minimum(distance, np.finfo(np.float32).max).astype(np.float32)
        distance[np.arange(len(rows)), rows] = 0
        # The bits of a distance sort as it does. Below them, each stop breaks ties in its own way,
        # or the many stops of one place would all have the same few neighbours.
        keys = np.abs(distance).view(np.uint32).astype(np.int64) << 32
        keys |= (np.arange(len(field)) - rows[:, None]) % len(field)
        keys = np.sort(np.partition(keys, count - 1)[:, :count])
        near["stop"][field[rows]] = field[((keys & 0xFFFFFFFF) + rows[:, None]) % len(field)]
        near["distance"][field[rows]] = (keys >> 32).astype(np.uint32).view(np.float32)
    return near
