"""From genes to routes that the routing kernels judge, and from the improved routes back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.chance import uniform
from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Records
from planning.solvers.routing.borrowing import borrowing_entry_point
from planning.solvers.routing.kernels.layout import NONE, Model, Settings, Solution, Workspace
from planning.solvers.routing.kernels.ranking import rank
from planning.solvers.routing.kernels.recreate import Tactic, recreate
from planning.solvers.routing.kernels.routes import (
    add_stop,
    next_of,
    open_route,
    previous_of,
    remove_request,
    settle,
    start_of,
)
from planning.solvers.routing.kernels.ruin import empty_route

from .genes import Genes, cross, mutate
from .two_opt import two_opt


class Nursery(NamedTuple):
    """Room to grow one child at a time."""

    solution: Solution
    work: Workspace
    fleet: NDArray[np.int64]  # [vehicle]: its type.
    route_of: NDArray[np.int64]  # [vehicle]; NONE if it has no route.
    vehicle_of: NDArray[np.int64]  # [route]
    taken: NDArray[np.bool_]  # [stop]
    by_time: Records  # Room to sort the stops.


@inlined
def _lay_routes(model: Model, nursery: Nursery, genes: Genes) -> None:
    """Link the routes that the genes give. Of a pair, the first stop met is the pickup."""
    solution = nursery.solution
    for route in range(solution.tally[0].extent):
        if solution.routes[route].stops:
            empty_route(model, solution, route)
    for vehicle in range(len(nursery.fleet)):
        nursery.route_of[vehicle] = NONE
    for gene in genes.order:
        request = gene // 2
        vehicle = genes.vehicle[request]
        if vehicle == NONE:
            continue
        if nursery.route_of[vehicle] == NONE:
            nursery.route_of[vehicle] = open_route(model, solution, request, nursery.fleet[vehicle])
            remove_request(model, solution, request)
        route = nursery.route_of[vehicle]
        is_pickup = model.requests[request].has_pickup and solution.route_of[request] == NONE
        last = previous_of(solution.nodes, start_of(solution, route) + 1)
        add_stop(solution, route, 2 * request + 1 - is_pickup, last)


@inlined
def _shed_misfits(model: Model, nursery: Nursery) -> None:
    solution = nursery.solution
    for slot in range(len(nursery.vehicle_of)):
        nursery.vehicle_of[slot] = NONE
    for vehicle in range(len(nursery.fleet)):
        route = nursery.route_of[vehicle]
        if route != NONE:
            settle(model, solution, route)
            if solution.routes[route].stops:
                nursery.vehicle_of[route] = vehicle
            else:
                nursery.route_of[vehicle] = NONE


@inlined
def _insert_left_out(model: Model, nursery: Nursery, settings: Settings, every: bool) -> None:
    """Insert the required requests, or `every` one that pays, in random order by importance."""
    work, requests, queued = nursery.work, len(model.requests), 0
    for request in range(requests):
        if nursery.solution.route_of[request] == NONE and (
            every or model.requests[request].required
        ):
            key = uniform(work.random) - model.requests[request].weight
            queued = rank(work.ranking, queued, requests, request, key)
    tactic = Tactic(0.0, False, False, 0, np.inf, 0, False)
    recreate(model, nursery.solution, queued, tactic, settings, work)


@inlined
def _vehicle_for(nursery: Nursery, route: int) -> int:
    """The vehicle that the genes gave the route or, if insertion opened it, a spare one."""
    vehicle, kind = nursery.vehicle_of[route], nursery.solution.routes[route].vehicle_type
    if vehicle == NONE or nursery.fleet[vehicle] != kind:
        vehicle = 0
        while nursery.fleet[vehicle] != kind or not _is_spare(nursery, vehicle):
            vehicle += 1
        nursery.route_of[vehicle] = route
    return vehicle


@inlined
def _is_spare(nursery: Nursery, vehicle: int) -> bool:
    if nursery.route_of[vehicle] == NONE:
        return True
    slot = nursery.solution.routes[nursery.route_of[vehicle]]
    return slot.stops == 0 or slot.vehicle_type != nursery.fleet[vehicle]


@inlined
def _write_back(model: Model, nursery: Nursery, genes: Genes) -> None:
    """Order the stops by time, so that a stop which changes vehicle lands at about its turn."""
    solution, nodes, by_time = nursery.solution, nursery.solution.nodes, nursery.by_time
    length, stops = 0, len(genes.order)
    for stop in genes.order:
        if solution.route_of[stop // 2] == NONE:
            genes.vehicle[stop // 2] = NONE
            length = rank(by_time, length, stops, stop, nodes[stop].earliest)
    for route in range(solution.tally[0].extent):
        if solution.routes[route].stops:
            vehicle, start = _vehicle_for(nursery, route), start_of(solution, route)
            stop = next_of(nodes, start)
            while stop != start + 1:
                genes.vehicle[stop // 2] = vehicle
                length = rank(by_time, length, stops, stop, nodes[stop].head_earliest_end)
                stop = next_of(nodes, stop)
    for position in range(stops):
        genes.order[position] = by_time[position].item


@borrowing_entry_point
def breed(
    model: Model,
    nursery: Nursery,
    settings: Settings,
    parents: tuple[Genes, Genes],
    child: Genes,
    mutations: int,
    inserts_all: bool,
) -> float:
    """Cross, mutate, repair and improve. Return what the child's routes cost."""
    solution, cost = nursery.solution, 0.0
    cross(parents[0], parents[1], child, nursery.taken, nursery.work.random)
    for _ in range(mutations):
        mutate(child, len(nursery.fleet), nursery.work.random)
    _lay_routes(model, nursery, child)
    _shed_misfits(model, nursery)
    _insert_left_out(model, nursery, settings, inserts_all)
    for route in range(solution.tally[0].extent):
        if solution.routes[route].stops:
            two_opt(model, solution, route)
            cost += solution.routes[route].cost
    _write_back(model, nursery, child)
    return cost
