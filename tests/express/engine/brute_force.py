"""The optimum of a small world, by trying every combination of routes."""

import math
from collections import Counter
from collections.abc import Iterator

from planning.express.batch import Aim, Movement, Settings, Shipment
from planning.express.results import ExpressPlan

from .worlds import World


def routes(world: World, shipment: Shipment, allow_late: bool) -> list[tuple[Movement, ...]]:
    """Every one, whether it has room or not."""

    def onward(route, place, free) -> Iterator[tuple[Movement, ...]]:
        for movement in world.movements:
            row, departs, arrives, _ = movement.departure
            if row.origin != place or departs < free or len(route) + len(shipment.passed) >= 6:
                continue
            if row.destination != shipment.destination:
                then = world.history.free_at(row.destination, arrives)
                yield from onward((*route, movement), row.destination, then)
            elif allow_late or not shipment.due or arrives <= shipment.due:
                yield (*route, movement)

    free = shipment.ready
    if shipment.has_just_arrived:
        free = world.history.free_at(shipment.origin, free)
    return list(onward((), shipment.origin, free))


def room(world: World, movement: Movement, risk: float | None) -> list[float]:
    capacities = world.history.availability.capacity(movement, risk)
    pairs = zip(capacities, (movement.booked_kg, movement.booked_m3), strict=True)
    return [math.inf if most is None else float(max(0, most - booked)) for most, booked in pairs]


def cost(world: World, shipment: Shipment, route, settings: Settings, late_penalty) -> float:
    rows, arrival = [movement.departure.row for movement in route], route[-1].departure.arrives
    if settings.aim == Aim.HOURS:
        amount = (arrival - shipment.ready).total_seconds() / 3600
    else:
        amount = float(sum(row.cost + (row.cost_per_kg or 0) * shipment.weight_kg for row in rows))
    path = (*shipment.passed, shipment.origin, *(row.destination for row in rows))
    if past := world.history.pasts.get((path[0], path[-1])):
        amount /= 1 - 0.9 * settings.familiarity * (1 - past.paths[path] / max(past.paths.values()))
    return amount + (late_penalty if shipment.due and arrival > shipment.due else 0)


def optimum(world: World, settings: Settings, plan: ExpressPlan) -> float:
    """Of `plan`, it takes only what lateness and an unserved order cost."""
    options = []
    for shipment in world.shipments:
        own = routes(world, shipment, settings.allow_late)
        costs = [cost(world, shipment, route, settings, plan.late_penalty) for route in own]
        assert all(amount < plan.unserved_cost for amount in costs)
        priced = [*zip(costs, own, strict=True), (plan.unserved_cost, ())]
        options.append(sorted(priced, key=lambda option: option[0]))
    rooms = {movement: room(world, movement, settings.risk) for movement in world.movements}

    def least(number: int, loads: Counter, ceiling: float) -> float:
        if number == len(options):
            return 0.0
        shipment = world.shipments[number]
        sizes = float(shipment.weight_kg), float(shipment.volume_m3)
        for amount, route in options[number]:
            if amount + sum(later[0][0] for later in options[number + 1 :]) >= ceiling:
                break
            added = loads + Counter({(m, i): sizes[i] for m in route for i in range(2)})
            if all(added[m, i] <= rooms[m][i] for m in route for i in range(2)):
                ceiling = min(ceiling, amount + least(number + 1, added, ceiling - amount))
        return ceiling

    return least(0, Counter(), math.inf)
