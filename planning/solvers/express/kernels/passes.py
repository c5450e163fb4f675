"""A search for each of many shipments."""

from ..problem import VOLUME, WEIGHT, Floats, Integers, Problem, Routes
from .compiling import entry_point, inlined
from .costing import leg_count, route_cost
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
