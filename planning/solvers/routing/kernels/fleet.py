"""Which vehicle drives which route."""

import math

from planning.solvers.compiled.chance import Random, below, uniform
from planning.solvers.compiled.compiling import inlined, kernel

from .layout import NONE, Model, Solution
from .routes import change_vehicle, next_of, refresh, settle, start_of

MOST_SHED = 12  # Stops.


@inlined
def spare_vehicle(
    model: Model, solution: Solution, request: int, favourite: int, at_random: bool, random: Random
) -> int:
    """The type of a spare vehicle that can serve the request alone: the favourite, or else the
    cheapest, or any."""
    chosen, lowest = NONE, math.inf
    for vehicle_type in range(len(model.vehicles)):
        cost = model.cost_alone[request, vehicle_type]
        if solution.spare[vehicle_type] and cost < math.inf:
            if vehicle_type == favourite:
                return vehicle_type
            key = uniform(random) if at_random else cost
            if key < lowest:
                chosen, lowest = vehicle_type, key
    return chosen


@inlined
def _any_route(solution: Solution, vehicle_type: int, random: Random) -> int:
    """A random route of this type or, given NONE, among those touched."""
    chosen, seen = NONE, 0
    for route in range(solution.tally[0].extent):
        slot = solution.routes[route]
        wanted = slot.touched if vehicle_type == NONE else slot.vehicle_type == vehicle_type
        if slot.stops and wanted:
            seen += 1
            if below(random, seen) == 0:
                chosen = route
    return chosen


@inlined
def _is_far_too_small(model: Model, solution: Solution, route: int, vehicle_type: int) -> bool:
    """Whether the route would shed more than a rebuild has any hope of placing."""
    start, stops = start_of(solution, route), solution.routes[route].field_stops
    for dimension in range(model.demand.shape[1]):
        peak, index = 0, start
        while index != start + 1:
            peak, index = max(peak, solution.load[index, dimension]), next_of(solution.nodes, index)
        if stops * float(peak - model.capacity[vehicle_type, dimension]) > MOST_SHED * float(peak):
            return True
    return False


@kernel
def try_another_vehicle(model: Model, solution: Solution, random: Random) -> None:
    """Move a touched route to a random type, by a swap if none is spare, whatever it must shed.

    Insertion alone would never let a route outgrow its vehicle.
    """
    route, new_type = _any_route(solution, NONE, random), below(random, len(model.vehicles))
    if route == NONE or solution.routes[route].vehicle_type == new_type:
        return
    if _is_far_too_small(model, solution, route, new_type):
        return
    if not solution.spare[new_type]:
        holder = _any_route(solution, new_type, random)
        if holder == NONE or _is_far_too_small(
            model, solution, holder, solution.routes[route].vehicle_type
        ):
            return
        change_vehicle(model, solution, holder, solution.routes[route].vehicle_type)
        settle(model, solution, holder)
    change_vehicle(model, solution, route, new_type)
    settle(model, solution, route)


@kernel
def choose_cheapest_vehicles(model: Model, solution: Solution) -> None:
    """Give each touched route, as it stands, the cheapest of its own and the spare vehicles."""
    for route in range(solution.tally[0].extent):
        slot = solution.routes[route]
        if not (slot.touched and slot.stops):
            continue
        own = chosen = slot.vehicle_type
        lowest = slot.cost
        for vehicle_type in range(len(model.vehicles)):
            if vehicle_type != own and solution.spare[vehicle_type]:
                change_vehicle(model, solution, route, vehicle_type)
                if refresh(model, solution, route) == NONE and slot.cost < lowest:
                    chosen, lowest = vehicle_type, slot.cost
        if slot.vehicle_type != own:
            change_vehicle(model, solution, route, chosen)
            refresh(model, solution, route)
