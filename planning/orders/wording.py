"""Events in a dispatcher's words."""

from planning.formats import moment, number
from planning.network.models import Details, Failure, Request, Setback
from planning.network.models import EventKind as Kind

from .timeline import Entry

SETBACKS: dict[str, str] = {
    Setback.CANCELLED: "{} was cancelled",
    Setback.NO_SPACE: "There was no space left on {}",
    Setback.MISSED: "It misses {}",
    Setback.LATE: "{} would now make it late",
    Setback.NO_FEEDER: "The leg before it is not expected in time for {}",
    Setback.HOLDS_UP: "{} would be late if it waited for it",
}
PLAIN: dict[str, str] = {
    Kind.OFFERED: "Offered to partners in the exchange",
    Kind.RELEASED: "Taken off its plan, and open again",
    Kind.CANCELLED: "Cancelled",
    Kind.REOPENED: "Reopened",
    Kind.SPLIT: "Split into legs",
    Kind.JOINED: "Its legs were joined",
}


def sentence(entry: Entry) -> str:
    """With no full stop, as a line of a timeline has none."""
    details, name = entry.details, entry.place.label if entry.place else ""
    there, vehicle = _part(" in {}", name), details.vehicle
    match entry.kind:
        case Kind.PLANNED | Kind.REPLANNED if name:
            return f"Booked {vehicle} from {name}"
        case Kind.PLANNED:
            return f"Planned{_part(' on {}', vehicle)}"
        case Kind.REPLANNED:
            return f"Planned again{_part(' on {}', vehicle)}"
        case Kind.SUBCONTRACTED:
            return f"Given to {details.partner or 'a subcontractor'}"
        case Kind.HANDED_OVER:
            return f"Handed to {details.partner or 'a partner'}{there}"
        case Kind.TAKEN_OVER:
            return f"Taken over from {details.partner or 'a partner'}{there}"
        case Kind.PICKED_UP:
            return f"Picked up{there}"
        case Kind.DEPARTED:
            return f"Left{_part(' {}', name)}{_part(' on {}', vehicle)}"
        case Kind.ARRIVED if details.action:
            return f"{vehicle or 'The vehicle'} arrived for the {details.action}{there}"
        case Kind.ARRIVED:
            return f"Arrived{there}"
        case Kind.STILL_THERE:
            return f"Still{there or ' there'}"
        case Kind.DELIVERED:
            return f"Delivered{there}"
        case Kind.RETURNED:
            return f"Returned to its sender{there}"
        case Kind.ATTEMPT_FAILED:
            why = f"{Failure(details.reason).label}{_part(': {}', details.note)}"
            return f"The {details.action} failed{there}. {why}"
        case Kind.RESCHEDULED:
            return f"To be tried again{_part(' from {}', name)}{_replaced(details)}"
        case Kind.RETURNING:
            return f"To be returned{_part(' from {}', name)}{_replaced(details)}"
        case Kind.DELAYED if details.reason == Setback.WAITS:
            return f"{vehicle or 'Its carrier'} has to wait for it{there}"
        case Kind.DELAYED:
            return f"{vehicle or 'It'} is delayed"
        case Kind.STRANDED:
            why = SETBACKS[details.reason].format(vehicle) if details.reason else ""
            return f"{_part('{}, so it', why) or 'It'} needs another way{_part(' from {}', name)}"
        case Kind.CORRECTED:
            return "A report was undone" if details.is_undone else "A report's time was corrected"
        case Kind.AFFECTED:
            columns = ", ".join(name.replace("_", " ") for name in details.columns)
            return f"The {details.table} {details.record} was changed{_part(': {}', columns)}"
    return PLAIN.get(entry.kind) or details.note


def of_leg(entry: Entry, leg: Request, legs: list[Request]) -> str:
    """On its order's timeline, where a hub is neither the start nor the end."""
    name = entry.place.label if entry.place else ""
    if entry.kind == Kind.DELIVERED and leg != legs[-1]:
        return f"Received at the hub {name}"
    if entry.kind == Kind.PICKED_UP and leg != legs[0]:
        return f"Loaded at the hub {name}"
    return sentence(entry)


def of_setback(leg: Request) -> str:
    if leg.setback == Setback.WAITS:
        return f"{leg.vehicle or 'Its carrier'} has to wait for it"
    return SETBACKS[leg.setback].format(leg.vehicle or "its carrier") if leg.setback else ""


def state_of(request: Request) -> str:
    """To follow its name in a sentence."""
    if request.failed:
        return f"has a failed {request.failed}"
    return f"is {request.get_status_display().lower()}"


def of_goods(request: Request) -> str:
    amounts = {
        "pallet" if request.pallets == 1 else "pallets": request.pallets,
        "kg": request.weight_kg,
        "m³": request.volume_m3,
        "loading metres": request.loading_metres,
    }
    return ", ".join(f"{number(amount)} {unit}" for unit, amount in amounts.items() if amount)


def with_time(entry: Entry) -> str:
    return f"“{sentence(entry)}”, {moment(entry.at, entry.zone)}"


def _replaced(details: Details) -> str:
    before, columns = details.before, Request.table.columns  # PostgreSQL keeps no order of keys.
    cells = (f"{c.label.lower()} {before[c.name]}" for c in columns if before.get(c.name))
    return _part(". Before: {}", ", ".join(cells))


def _part(pattern: str, value: str) -> str:
    return pattern.format(value) if value else ""
