"""The cheapest route for one shipment, by a scan of the movements in order of departure.

When the scan comes to a movement, `Scratch.spent` covers exactly the routes whose freight is free
to leave by then. Fares and tolls are never negative, so a route is dropped as soon as what it has
spent, with the cost of its earliest conceivable arrival, is no less than the best so far.
"""

import numpy as np

from planning.solvers.compiled.compiling import inlined, kernel

from ..problem import MAX_LEGS, NONE, Floats, Problem, Routes
from .costing import cost_of_arriving, fare, fits, toll
from .layout import ANYWHERE, Guide, Scratch, Tolls


@inlined
def admit_waiting(scratch: Scratch, movement: int, place: int) -> None:
    """Freight that has become free counts for this departure and all later ones."""
    number = scratch.waiting[movement]
    while number != NONE:
        label = scratch.labels[number]
        for legs in range(label.legs, MAX_LEGS):
            if label.spent < scratch.spent[place, legs]:
                scratch.spent[place, legs] = label.spent
                scratch.label[place, legs] = number
        number = label.next


@inlined
def trace(scratch: Scratch, parent: int, last: int, route: Routes) -> None:
    route[:] = NONE
    route[0 if parent == NONE else scratch.labels[parent].legs] = last
    while parent != NONE:
        label = scratch.labels[parent]
        route[label.legs - 1] = label.movement
        parent = label.parent


@kernel
def scan(
    problem: Problem,
    guide: Guide,
    scratch: Scratch,
    prices: Floats,
    room: Floats,
    shipment: int,
    factor: float,
    best: float,
    route: Routes,
) -> float:
    """Lowers `best` and writes `route` if a route along `Scratch.successor` is cheaper."""
    movements, shipments = problem.movements, problem.shipments
    target, most_legs = guide.target[shipment], shipments.most_legs[shipment]
    scratch.spent[:] = np.inf
    scratch.spent[shipments.origin[shipment]] = 0.0
    scratch.label[shipments.origin[shipment]] = NONE
    count = 0
    for movement in range(guide.start[shipment], len(movements.origin)):
        place, to = movements.origin[movement], movements.destination[movement]
        admit_waiting(scratch, movement, place)
        least_spent = scratch.spent[place, MAX_LEGS - 1]
        if least_spent >= best:
            continue
        if cost_of_arriving(problem, shipment, factor, movements.departs[movement]) >= best:
            break
        is_last = to == shipments.destination[shipment]
        earliest = movements.arrives[movement]
        if not is_last:
            earliest = movements.free[movement] + guide.least_hours[target, to]
        ending = cost_of_arriving(problem, shipment, factor, earliest)
        if not least_spent + ending < best or not fits(shipments.size, shipment, room, movement):
            continue
        if scratch.successor[place] != ANYWHERE and scratch.successor[place] != to:
            continue
        step = factor * fare(problem, shipment, movement) + scratch.surcharge[movement]
        step += toll(shipments.size, shipment, prices, movement)
        with_fewer_legs = np.inf
        for legs in range(most_legs - guide.fewest_legs[target, to]):
            spent = scratch.spent[place, legs] + step
            if spent >= with_fewer_legs or spent + ending >= best:
                continue
            with_fewer_legs = spent
            if is_last:
                best = spent + ending
                trace(scratch, scratch.label[place, legs], movement, route)
            elif spent < scratch.spent[to, legs + 1] and guide.onward[movement] != NONE:
                label = scratch.labels[count]
                label.movement, label.legs, label.spent = movement, legs + 1, spent
                label.parent = scratch.label[place, legs]
                label.next = scratch.waiting[guide.onward[movement]]
                scratch.waiting[guide.onward[movement]] = count
                count += 1
    for number in range(count):
        scratch.waiting[guide.onward[scratch.labels[number].movement]] = NONE
    return best


@kernel
def cheapest_route(
    problem: Problem,
    guide: Guide,
    scratch: Scratch,
    tolls: Tolls,
    room: Floats,
    shipment: int,
    best: float,
    route: Routes,
) -> float:
    """The least cost with tolls of any route that fits, if that is below `best`.

    Each known path is scanned at its own factor. The scan of all paths at the highest factor
    overstates only those, so the least of the scans is exact.
    """
    habits, habit = problem.habits, problem.shipments.habit[shipment]
    prices, other_factor = tolls.prices, habits.other_factor[habit]
    surcharged = range(tolls.first[shipment], tolls.first[shipment + 1])
    for entry in surcharged:
        scratch.surcharge[tolls.movement[entry]] += tolls.surcharge[entry]
    for known in range(habits.first[habit], habits.first[habit + 1]):
        path, factor = habits.path[known], habits.factor[known]
        if factor < other_factor:
            scratch.successor[:] = NONE
            for leg in range(MAX_LEGS):
                if path[leg] != NONE:
                    scratch.successor[path[leg]] = path[leg + 1]
            best = scan(problem, guide, scratch, prices, room, shipment, factor, best, route)
    scratch.successor[:] = ANYWHERE
    best = scan(problem, guide, scratch, prices, room, shipment, other_factor, best, route)
    for entry in surcharged:
        scratch.surcharge[tolls.movement[entry]] = 0.0
    return best
