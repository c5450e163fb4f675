"""Passes over many shipments."""

from planning.solvers.compiled.compiling import entry_point, inlined

from ..problem import MAX_LEGS, NONE, VOLUME, WEIGHT, Floats, Integers, Problem, Routes
from .costing import fits, leg_count, route_cost
from .layout import Guide, Loading, Scratch, Tolls
from .scanning import cheapest_route

# A route has to be better by more than rounding, or passes would never settle.
_JUST_BELOW = 1 - 1e-12


@entry_point
def search_each(
    problem: Problem,
    guide: Guide,
    scratch: Scratch,
    tolls: Tolls,
    room: Floats,
    shipments: Integers,
    values: Floats,
    routes: Routes,
) -> None:
    """Each has all of `room` to itself. A row of `routes` is written where `values` falls."""
    for row in range(len(shipments)):
        ceiling = values[row] * _JUST_BELOW
        values[row] = cheapest_route(
            problem, guide, scratch, tolls, room, shipments[row], ceiling, routes[row]
        )


@inlined
def add_room(sizes: Floats, loading: Loading, shipment: int, sign: float) -> None:
    route = loading.routes[shipment]
    for leg in range(leg_count(route)):
        loading.room[route[leg], WEIGHT] += sign * sizes[shipment, WEIGHT]
        loading.room[route[leg], VOLUME] += sign * sizes[shipment, VOLUME]


@entry_point
def reroute_each(
    problem: Problem,
    guide: Guide,
    scratch: Scratch,
    tolls: Tolls,
    shipments: Integers,
    loading: Loading,
) -> None:
    """In turn, each takes the best route in the room left, if with tolls that beats its cost."""
    for shipment in shipments:
        route, ceiling = loading.routes[shipment], loading.costs[shipment] * _JUST_BELOW
        add_room(problem.shipments.size, loading, shipment, 1.0)
        cheapest_route(problem, guide, scratch, tolls, loading.room, shipment, ceiling, route)
        add_room(problem.shipments.size, loading, shipment, -1.0)
        loading.costs[shipment] = route_cost(problem, shipment, route)


@entry_point
def take_those_that_fit(sizes: Floats, owners: Integers, routes: Routes, loading: Loading) -> None:
    """In turn, each route that has room and whose owner has none yet. Costs are not updated."""
    for row, shipment in enumerate(owners):
        is_taken = loading.routes[shipment, 0] == NONE
        for leg in range(leg_count(routes[row])):
            is_taken &= fits(sizes, shipment, loading.room, routes[row, leg])
        if is_taken:
            for leg in range(MAX_LEGS):
                loading.routes[shipment, leg] = routes[row, leg]
            add_room(sizes, loading, shipment, -1.0)
