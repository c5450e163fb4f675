"""A first plan for a day of trips from and to depots, by the savings of Clarke and Wright.

It knows only distances and capacities. What breaks another rule is shed when a route is settled.
"""

import numpy as np
from numpy.typing import NDArray

from .encoding import Encoding, route_from_stops
from .kernels.layout import FIELD, LOADING
from .plan import Plan

NEIGHBOURS = 40


def by_savings(encoding: Encoding, vehicle_type: int) -> Plan:
    """With vehicles of that type, for the requests that load or unload where they start."""
    model, nodes = encoding.model, encoding.nodes[: 2 * len(encoding.model.requests)]
    distance, base = model.legs_from["distance"], model.vehicles["start"][vehicle_type]
    is_at_base = (nodes["bulk"] != FIELD) & (distance[base, nodes["place"]] == 0)
    is_wanted = model.requests["required"] & np.isfinite(model.cost_alone[:, vehicle_type])
    stops = np.flatnonzero(is_at_base & is_wanted.repeat(2)) ^ 1
    near = model.near[stops, 1:NEIGHBOURS]
    firsts, seconds = np.broadcast_to(stops[:, None], near.shape), near["stop"].astype(np.int64)
    from_base = distance[base, nodes["place"]]
    saved = from_base[firsts] + from_base[seconds] - near["distance"]
    order = np.argsort(-saved, axis=None, kind="stable")
    pairs = np.column_stack([firsts.ravel()[order], seconds.ravel()[order]])
    pairs = pairs[np.isin(pairs[:, 1], stops)]
    trips = _joined(stops, pairs, model.demand[stops // 2], model.capacity[vehicle_type])
    routes = []
    for trip in sorted(trips, key=len, reverse=True)[: encoding.counts[vehicle_type]]:
        loaded = [stop ^ 1 for stop in trip if nodes["bulk"][stop ^ 1] == LOADING]
        unloaded = [stop ^ 1 for stop in trip if nodes["bulk"][stop ^ 1] != LOADING]
        routes.append(route_from_stops(vehicle_type, [*loaded, *trip, *unloaded]))
    return Plan(tuple(routes))


def _joined(
    stops: NDArray[np.int64],
    pairs: NDArray[np.int64],
    demands: NDArray[np.int64],
    capacity: NDArray[np.int64],
) -> list[list[int]]:
    """Join the trips that end with a pair's stops, for each pair in turn, where the loads fit."""
    by_end = {stop: [stop] for stop in stops.tolist()}
    loads, limits = dict(zip(by_end, demands.tolist(), strict=True)), capacity.tolist()
    for first, second in pairs.tolist():
        if first not in by_end or second not in by_end or by_end[first] is by_end[second]:
            continue
        load = [a + b for a, b in zip(loads[first], loads[second], strict=True)]
        if all(amount <= limit for amount, limit in zip(load, limits, strict=True)):
            head, tail = by_end.pop(first), by_end.pop(second)
            trip = head[:: 1 if head[-1] == first else -1] + tail[:: 1 if tail[0] == second else -1]
            for end in (trip[0], trip[-1]):
                by_end[end], loads[end] = trip, load
    return [trip for end, trip in by_end.items() if end == trip[0]]
