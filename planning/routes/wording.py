"""Why a request is on no route, in a dispatcher's words."""

import math
from datetime import timedelta

from planning.solvers.routing.plan import Action
from planning.solvers.routing.reasons import Cause, Reason, why_left_out
from planning.tables.requests import RequestRow

from .model import DIMENSIONS, LOAD_SCALE, Model


def explain(model: Model, index: int) -> str:
    row, reason = model.workload.requests[index], why_left_out(model.problem, index)
    match reason.cause:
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
            return f"Even on its own it would end {minutes:,} min after the vehicle's shift"
    if row.subcontract_price is not None:
        return "Subcontracting makes the plan cheaper, or frees a vehicle for other work"
    return "It fits an empty vehicle, but those that could take it are busy with other requests"


def _too_large(model: Model, index: int, reason: Reason) -> str:
    request = model.problem.requests[index]
    which = f" with {' and '.join(sorted(request.skills))}" if request.skills else ""
    if reason.dimension is None:
        return f"No one vehicle{which} has room for its weight, volume and pallets together"
    unit = DIMENSIONS[reason.dimension].unit
    load, capacity = _amount(request.load[reason.dimension]), _amount(reason.capacity or 0)
    return f"{load} {unit} is more than the largest vehicle{which} carries ({capacity} {unit})"


def _too_late(model: Model, row: RequestRow, reason: Reason) -> str:
    is_pickup = reason.action == Action.PICKUP
    place = model.places[row.origin if is_pickup else row.destination]
    # Rounded up, so that a few seconds late does not read as the same minute.
    best = model.instant((reason.time or 0) + 59).astimezone(place.zone)
    limit = model.instant(reason.limit or 0).astimezone(place.zone)
    shape = "%H:%M" if best.date() == limit.date() else "%d %b %H:%M"
    rule = "must be picked up by" if is_pickup else "is due at"
    return (
        f"No vehicle reaches {place.label} before {best:{shape}}, and it {rule} {limit:{shape} %Z}"
    )


def _amount(scaled: int) -> str:
    return f"{scaled / LOAD_SCALE:,.3f}".rstrip("0").rstrip(".")
