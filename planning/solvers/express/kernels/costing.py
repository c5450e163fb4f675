"""What a route costs, and whether it fits."""

from planning.solvers.compiled.compiling import entry_point, inlined, kernel

from ..problem import MAX_LEGS, NONE, VOLUME, WEIGHT, Floats, Integers, Problem, Routes
from .layout import Tolls


@inlined
def fits(sizes: Floats, shipment: int, room: Floats, movement: int) -> bool:
    return (
        sizes[shipment, WEIGHT] <= room[movement, WEIGHT]
        and sizes[shipment, VOLUME] <= room[movement, VOLUME]
    )


@inlined
def leg_count(route: Routes) -> int:
    legs = 0
    while legs < MAX_LEGS and route[legs] != NONE:
        legs += 1
    return legs


@inlined
def fare(problem: Problem, shipment: int, movement: int) -> float:
    movements, weight = problem.movements, problem.shipments.size[shipment, WEIGHT]
    return movements.fare[movement] + movements.fare_per_weight[movement] * weight


@inlined
def toll(sizes: Floats, shipment: int, prices: Floats, movement: int) -> float:
    return (
        sizes[shipment, WEIGHT] * prices[movement, WEIGHT]
        + sizes[shipment, VOLUME] * prices[movement, VOLUME]
    )


@inlined
def cost_of_arriving(problem: Problem, shipment: int, factor: float, time: float) -> float:
    """It never falls as `time` grows."""
    cost = factor * problem.per_hour * (time - problem.shipments.ready[shipment])
    return cost + problem.late_penalty if time > problem.shipments.due[shipment] else cost


@kernel
def path_factor(problem: Problem, shipment: int, route: Routes) -> float:
    habits, habit = problem.habits, problem.shipments.habit[shipment]
    for known in range(habits.first[habit], habits.first[habit + 1]):
        is_followed = True
        for leg in range(MAX_LEGS):
            place = NONE if route[leg] == NONE else problem.movements.destination[route[leg]]
            is_followed &= habits.path[known, leg + 1] == place
        if is_followed:
            return habits.factor[known]
    return habits.other_factor[habit]


@kernel
def route_cost(problem: Problem, shipment: int, route: Routes) -> float:
    legs = leg_count(route)
    if not legs:
        return problem.unserved_cost
    factor = path_factor(problem, shipment, route)
    cost = cost_of_arriving(problem, shipment, factor, problem.movements.arrives[route[legs - 1]])
    for leg in range(legs):
        cost += factor * fare(problem, shipment, route[leg])
    return cost


@entry_point
def cost_routes(problem: Problem, owners: Integers, routes: Routes, costs: Floats) -> None:
    for row in range(len(owners)):
        costs[row] = route_cost(problem, owners[row], routes[row])


@entry_point
def add_tolls(sizes: Floats, tolls: Tolls, owners: Integers, routes: Routes, costs: Floats) -> None:
    for row, shipment in enumerate(owners):
        for movement in routes[row, : leg_count(routes[row])]:
            costs[row] += toll(sizes, shipment, tolls.prices, movement)
            for entry in range(tolls.first[shipment], tolls.first[shipment + 1]):
                if tolls.movement[entry] == movement:
                    costs[row] += tolls.surcharge[entry]
