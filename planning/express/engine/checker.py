"""Checks a plan against its batch in plain Python, with none of the solver's code."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from planning.express.batch import Aim, Movement, Settings, Shipment
from planning.express.results import Cause, ExpressPlan, Routed, UsedMovement
from planning.tables.departures import Departure

from .familiarity import past_of, path_factor, whole_path
from .history import History, hours_between

MAX_LEGS = 6


class BrokenPlan(Exception):
    """The plan breaks a rule, which is a fault of the planner's."""


def check_plan(
    plan: ExpressPlan,
    shipments: Sequence[Shipment],
    movements: Sequence[Movement],
    history: History,
    settings: Settings,
) -> None:
    planned = Counter([r.reference for r in plan.routed] + [u.reference for u in plan.unserved])
    _require(planned == Counter(s.reference for s in shipments), "the orders differ")
    by_reference = {shipment.reference: shipment for shipment in shipments}
    running = _running(plan, movements)
    aboard, objective = defaultdict(list), plan.unserved_cost * len(plan.unserved)
    for routed in plan.routed:
        shipment = by_reference[routed.reference]
        is_known = all(0 <= leg < len(running) for leg in routed.legs)
        _require(is_known, f"{shipment.reference} takes an unknown movement")
        legs = [running[leg].departure for leg in routed.legs]
        _check_connections(shipment, legs, history)
        if legs:
            _check_figures(shipment, routed, legs, settings)
            path = whole_path(shipment, [leg.row.destination for leg in legs])
            factor = path_factor(past_of(shipment, history), path, settings.familiarity)
            objective += factor * (routed.hours if settings.aim == Aim.HOURS else routed.cost)
            objective += routed.is_late * (plan.late_penalty or 0)
        for leg in routed.legs:
            aboard[leg].append(shipment)
    for leg, (used, movement) in enumerate(zip(plan.movements, running, strict=True)):
        _check_load(used, movement, aboard[leg], history, settings)
    for unserved in plan.unserved:
        is_named = (unserved.cause == Cause.NO_SPACE) == (unserved.full_movement is not None)
        _require(bool(unserved.reason) and is_named, f"{unserved.reference} has no reason")
    _require(_agree(plan.objective, objective), f"the objective comes to {objective}")
    _require(plan.lower_bound <= plan.objective, "the lower bound is above the objective")


def _running(plan: ExpressPlan, movements: Sequence[Movement]) -> list[Movement]:
    """The batch's movement for each of the plan's."""
    unused = {}
    for movement in movements:
        row, departs, arrives, _ = movement.departure
        names = row.network, row.service, row.origin, row.destination
        unused[*names, movement.scheduled, departs, arrives] = movement
    running = []
    for used in plan.movements:
        names = used.network, used.service, used.origin, used.destination
        key = *names, used.scheduled, used.departs, used.arrives
        _require(key in unused, f"{used.service} at {used.departs} does not run, or is there twice")
        running.append(unused.pop(key))
    return running


def _check_connections(shipment: Shipment, legs: list[Departure], history: History) -> None:
    name, place, free = shipment.reference, shipment.origin, shipment.ready
    _require(not legs or len(shipment.passed) + len(legs) <= MAX_LEGS, f"{name} has too many legs")
    if shipment.has_just_arrived:
        free = history.free_at(place, free)
    for leg in legs:
        is_caught = leg.row.origin == place and leg.departs >= free
        _require(is_caught, f"{name} cannot catch {leg.row.service}")
        place, free = leg.row.destination, history.free_at(leg.row.destination, leg.arrives)
    _require(place == shipment.destination, f"{name} is not delivered")


def _check_figures(
    shipment: Shipment, routed: Routed, legs: list[Departure], settings: Settings
) -> None:
    name, arrival = shipment.reference, legs[-1].arrives
    is_late = shipment.due is not None and arrival > shipment.due
    _require(settings.allow_late or not is_late, f"{name} is late")
    cost = sum(leg.row.cost or 0 for leg in legs)
    cost += shipment.weight_kg * sum(leg.row.cost_per_kg or 0 for leg in legs)
    is_right = _agree(routed.hours, hours_between(shipment.ready, arrival))
    is_right &= _agree(routed.cost, float(cost)) and routed.is_late == is_late
    _require(is_right, f"{name}'s figures are wrong")


def _check_load(
    used: UsedMovement,
    movement: Movement,
    aboard: list[Shipment],
    history: History,
    settings: Settings,
) -> None:
    loads = sum(s.weight_kg for s in aboard), sum(s.volume_m3 for s in aboard)
    _require(loads == (used.load_kg, used.load_m3), f"{used.service}'s load is stated wrongly")
    capacities = history.availability.capacity(movement, settings.risk)
    bookings = movement.booked_kg, movement.booked_m3
    for load, booked, capacity in zip(loads, bookings, capacities, strict=True):
        # Earlier bookings may exceed a capacity that has shrunk. The plan must not add to them.
        has_room = not load or capacity is None or booked + load <= capacity
        _require(has_room, f"{used.service} at {used.departs} is overloaded")


def _agree(stated: float, recomputed: float) -> bool:
    return math.isclose(stated, recomputed, rel_tol=1e-6, abs_tol=1e-4)


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise BrokenPlan(message)
