"""Remembering routes in fixed memory: the cheapest order seen for a vehicle type and requests."""

import numpy as np

from planning.solvers.compiled.chance import scramble
from planning.solvers.compiled.compiling import inlined, kernel

from .layout import Archive, Solution
from .routes import next_of, start_of


@inlined
def _remember(archive: Archive, solution: Solution, route: int, plan_cost: float) -> None:
    nodes, slot, start = solution.nodes, solution.routes[route], start_of(solution, route)
    key, stop = scramble(-1 - slot.vehicle_type), next_of(nodes, start)
    while stop != start + 1:
        key ^= scramble(1 + stop)
        stop = next_of(nodes, stop)
    entry, ring = archive.entries[key % np.uint64(len(archive.entries))], len(archive.stops)

    if entry.stops and entry.offset >= archive.written[0] - ring:
        if entry.key == key:
            plan_cost = entry.plan_cost = min(entry.plan_cost, plan_cost)
            if entry.cost <= slot.cost:
                return
        elif entry.plan_cost < plan_cost:
            return

    entry.key, entry.vehicle_type, entry.stops = key, slot.vehicle_type, slot.stops
    entry.cost, entry.plan_cost, entry.offset = slot.cost, plan_cost, archive.written[0]
    stop = next_of(nodes, start)
    while stop != start + 1:
        archive.stops[archive.written[0] % ring] = stop
        archive.written[0] += 1
        stop = next_of(nodes, stop)


@kernel
def remember_routes(
    archive: Archive, solution: Solution, plan_cost: float, only_touched: bool
) -> None:
    """Of two routes that hash to one entry, the one seen in the cheaper plan stays."""
    for route in range(solution.tally[0].extent):
        slot = solution.routes[route]
        if slot.stops and (slot.touched or not only_touched):
            _remember(archive, solution, route, plan_cost)
