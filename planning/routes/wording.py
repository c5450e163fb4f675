"""Why an order is on no route, and which rule a route breaks, in a dispatcher's words."""

import math
from collections.abc import Iterator
from datetime import timedelta

from planning.formats import first_few
from planning.solvers.routing.checker import (
    BreakMissed,
    BrokenPlan,
    Clash,
    LacksSkills,
    NoRoad,
    OverLimit,
    Overloaded,
    Parted,
    TooLate,
    TooLongAboard,
)
from planning.solvers.routing.plan import Action
from planning.solvers.routing.reasons import Cause, Reason, why_left_out
from planning.tables.dimensions import DIMENSIONS
from planning.tables.requests import RequestRow
from planning.tables.skills import lacking

from .encoding import LOAD_SCALE, PIN, Model

NAMED = 3


def explain(model: Model, index: int) -> str:
    row, reason = model.workload.requests[index], why_left_out(model.problem, index)
    text, shifts = _explain(model, index, reason), model.workload.shifts
    if reason.cause in (Cause.WINDOW, Cause.SHIFT) and any(s.vehicle.driving_rules for s in shifts):
        text += ". That allows for the rests that the driver's hours demand"
    pin = model.workload.pin_of(row)
    if pin and not row.pinned_to:
        return f"It must share a vehicle with an order that {pin} has. {text}"
    is_pin_to_blame = pin and reason.cause not in (Cause.SKILLS, Cause.NO_ROAD)
    return f"It is pinned to {pin}. {text}" if is_pin_to_blame else text


def _explain(model: Model, index: int, reason: Reason) -> str:
    row = model.workload.requests[index]
    match reason.cause:
        case Cause.SKILLS if model.workload.pin_of(row):
            return _impossible_pin(model, row)
        case Cause.NO_VEHICLE:
            return "No vehicle is available"
        case Cause.SKILLS:
            return f"No available vehicle offers {' and '.join(sorted(reason.skills))}"
        case Cause.CAPACITY:
            return _too_large(model, index, reason)
        case Cause.NO_ROAD:
            origin, destination = (model.places[model.codes[i]].label for i in reason.leg or ())
            return f"There is no road from {origin} to {destination}"
        case Cause.WINDOW:
            return _too_late(model, row, reason)
        case Cause.SHIFT:
            overrun = timedelta(seconds=(reason.time or 0) - (reason.limit or 0))
            minutes = math.ceil(overrun / timedelta(minutes=1))
            overrun_text = f"Even on its own it would end {minutes:,} min after the vehicle's shift"
            return ". ".join([overrun_text, *_hours_of_stops(model, row)])
        case Cause.LIMIT:
            excess = _over(reason.rule or "", reason.time or 0, reason.limit or 0)
            return f"Even on its own it needs {excess}"
        case Cause.ABOARD:
            excess = _over("aboard", reason.time or 0, reason.limit or 0)
            return f"Even on its own it would be {excess}"
        case Cause.BREAK:
            return "Even on its own it leaves the driver no time for the break"
    if row.reference in model.quotes:
        return "Subcontracting makes the plan cheaper, or frees a vehicle for other work"
    request, rows = model.problem.requests[index], model.workload.requests
    has_rule = request.party or request.goods or request.avoids
    requests = model.problem.requests if has_rule else ()
    others = [(rows[at].reference, other) for at, other in enumerate(requests) if at != index]
    if mates := [name for name, other in others if request.party and other.party == request.party]:
        return (
            f"It must share a vehicle with {first_few(mates, NAMED)}, and no route was "
            "found that has the room and the time for all of them"
        )
    busy = "It fits an empty vehicle, but those that could take it are busy with other orders"
    if rivals := [name for name, other in others if request.clashes_with(other)]:
        return f"{busy}, and it may not ride with {first_few(rivals, NAMED)}"
    return busy


def _hours_of_stops(model: Model, row: RequestRow) -> Iterator[str]:
    for code, windows in (
        (row.origin, row.pickup_windows),
        (row.destination, row.delivery_windows),
    ):
        place = model.places[code]
        if hours := " and ".join(filter(None, (place.opening_hours, windows))):
            yield f"{place.label} can be served only {hours}"


def _too_large(model: Model, index: int, reason: Reason) -> str:
    request = model.problem.requests[index]
    row = model.workload.requests[index]
    which = f" with {' and '.join(row.skills)}" if row.skills else ""
    which = " of that name" if model.workload.pin_of(row) else which
    if reason.dimension is None:
        return f"No one vehicle{which} has room for its weight, volume, pallets and length together"
    unit = DIMENSIONS[reason.dimension].unit
    load, capacity = _amount(request.load[reason.dimension]), _amount(reason.capacity or 0)
    return f"{load} {unit} is more than the largest vehicle{which} carries ({capacity} {unit})"


def _too_late(model: Model, row: RequestRow, reason: Reason) -> str:
    is_pickup = reason.action == Action.PICKUP
    place = model.places[row.origin if is_pickup else row.destination]
    windows = row.pickup_windows if is_pickup else row.delivery_windows
    if hours := " and ".join(filter(None, (place.opening_hours, windows))):
        return f"No vehicle can be at {place.label} in time and within its hours ({hours})"
    # Rounded up, so that a few seconds late does not read as the same minute.
    best = model.instant((reason.time or 0) + 59).astimezone(place.zone)
    limit = model.instant(reason.limit or 0).astimezone(place.zone)
    shape = "%H:%M" if best.date() == limit.date() else "%d %b %H:%M"
    rule = "must be picked up by" if is_pickup else "is due at"
    return (
        f"No vehicle reaches {place.label} before {best:{shape}}, and it {rule} {limit:{shape} %Z}"
    )


def _impossible_pin(model: Model, row: RequestRow) -> str:
    pin = model.workload.pin_of(row)
    pinned = [vehicle for vehicle in model.problem.vehicle_types if PIN + pin in vehicle.skills]
    if not pinned and not row.pinned_to:
        return "That vehicle is not free"
    if not pinned:
        return f"It is pinned to {pin}, and no free vehicle has that name"
    missing = " and ".join(lacking(row.skills, pinned[0].skills))
    which = f"It is pinned to {pin}, which" if row.pinned_to else "That vehicle"
    return f"{which} does not offer {missing}"


def _over(rule: str, used: float, most: float) -> str:
    units = {"driving": ("min of driving", 60), "aboard": ("min aboard", 60), "distance": ("km", 1)}
    unit, size = units.get(rule, ("stops", 1))
    return f"{math.ceil(used / size):,} {unit}, where {most / size:,.0f} are allowed"


def name_fault(model: Model, fault: BrokenPlan) -> str:
    rows = model.workload.requests
    match fault:
        case TooLate(visit=visit):
            late = f"{math.ceil((fault.time - fault.limit) / 60):,} min"
            if visit is None:
                return f"It ends {late} after the shift."
            return f"The {visit.action} of {rows[visit.request].reference} is {late} late."
        case Overloaded():
            load, unit = _amount(fault.load), DIMENSIONS[fault.dimension].unit
            return f"It carries {load} {unit}, and has room for {_amount(fault.capacity)}."
        case LacksSkills():
            row = rows[fault.request]
            if missing := sorted(skill for skill in fault.skills if not skill.startswith(PIN)):
                return f"{row.reference} needs {' and '.join(missing)}."
            how = "is pinned to" if row.pinned_to else "must ride with its group on"
            return f"{row.reference} {how} {model.workload.pin_of(row)}."
        case TooLongAboard():
            return f"{rows[fault.request].reference} is {_over('aboard', fault.time, fault.limit)}."
        case Clash():
            return (
                f"{rows[fault.request].reference} may not ride with {rows[fault.other].reference}."
            )
        case Parted():
            other = rows[fault.other].reference
            return f"{rows[fault.request].reference} must share a vehicle with {other}."
        case OverLimit():
            return f"It has {_over(fault.rule, fault.used, fault.most)}."
        case NoRoad():
            ends = (model.places[model.codes[at]].label for at in (fault.origin, fault.destination))
            return f"There is no road from {' to '.join(ends)}."
        case BreakMissed():
            return "The driver misses the break."
    return f"{str(fault).capitalize()}."


def _amount(scaled: int) -> str:
    return f"{scaled / LOAD_SCALE:,.3f}".rstrip("0").rstrip(".")
