"""Questions about a position that take a pass over the whole route."""

from planning.solvers.compiled.compiling import inlined

from .insertion import Insertion
from .layout import Model, Solution
from .routes import previous_of, start_of, timetable_cost


@inlined
def room_to_the_end_from(model: Model, solution: Solution, request: int, route: int) -> int:
    """The first node after which what the request leaves aboard fits for good, or the end node."""
    start, vehicle_type = start_of(solution, route), solution.routes[route].vehicle_type
    index, is_delivered = start + 1, model.requests[request].has_delivery
    while index != start:
        before = previous_of(solution.nodes, index)
        for dimension in range(model.demand.shape[1]):
            load = solution.load[before, dimension] + model.demand[request, dimension]
            load += model.load_change[2 * request + 1, dimension] * is_delivered
            is_shunned = not is_delivered and load > model.tolerance[request, dimension]
            if is_shunned or load > model.capacity[vehicle_type, dimension]:
                return index
        index = before
    return index


@inlined
def exact_cost(model: Model, solution: Solution, request: int, position: Insertion) -> float:
    """What the position adds. Its stops are linked in for as long as it takes to tell."""
    nodes, kind, route = solution.nodes, model.requests[request], position.route
    pickup, delivery = nodes[2 * request], nodes[2 * request + 1]
    if kind.has_pickup:
        pickup.next = nodes[position.pickup_after].next
        nodes[position.pickup_after].next = 2 * request
    if kind.has_delivery:
        delivery.next = nodes[position.delivery_after].next
        nodes[position.delivery_after].next = 2 * request + 1
    cost = timetable_cost(model, solution, route, False)
    if kind.has_delivery:
        nodes[position.delivery_after].next = delivery.next
    if kind.has_pickup:
        nodes[position.pickup_after].next = pickup.next
    return cost - solution.routes[route].cost


@inlined
def visits_added(model: Model, before: int, stop: int, after: int) -> int:
    first, own, last = model.terms[before].site, model.terms[stop].site, model.terms[after].site
    return int(first != own) + int(own != last) - int(first != last)
