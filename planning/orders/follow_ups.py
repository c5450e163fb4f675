"""After a failed pickup or delivery: trying again, or taking the goods back."""

from datetime import date, datetime, timedelta
from typing import Any

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.network.editing import places_of
from planning.network.models import (
    Details,
    FollowUp,
    Fulfilment,
    Location,
    Request,
    Status,
    Vehicle,
)
from planning.network.models import EventKind as Kind
from planning.runs import clock
from planning.solvers.routing.plan import Action
from planning.tables.times import day_bounds, on_day

from . import consignments, lifecycle, reports
from .timeline import Timeline

FURTHEST = timedelta(days=366)
TIMES = {
    "origin": ("ready", "pickup_until"),
    "destination": ("deliver_from", "due"),
}
CONTACTS = {"origin": ("pickup_contact", "pickup_phone"), "destination": ("contact", "phone")}


def awaits_decision(request: Request) -> bool:
    """A second trip can be decided anew for as long as it is on no plan."""
    return bool(request.failed or (request.follow_up and request.status == Status.OPEN))


def can_return(request: Request) -> bool:
    holds_goods = request.failed == Action.DELIVERY or request.follow_up
    return awaits_decision(request) and bool(holds_goods)


def resting_place(request: Request) -> Location | None:
    """Where goods that could not be delivered wait. None: with whoever tried."""
    if request.failed != Action.DELIVERY:
        return request.origin
    if request.fulfilment != Fulfilment.OWN_FLEET:
        return request.destination if request.fulfilment == Fulfilment.SCHEDULED else None
    vehicle = Vehicle.with_places().filter(name=request.vehicle.rpartition(" #")[0]).first()
    return (vehicle.end or vehicle.start) if vehicle else None


def sender_of(request: Request) -> Location | None:
    """Where the goods came from, before any second trip gave the order another origin."""
    if request.parent:
        return request.parent.origin
    for entry in Timeline.of(request).standing:
        if code := entry.details.before.get("origin"):
            return Location.objects.filter(code=code).first()
    return request.origin


@exclusive()
def try_again(
    request: Request, day: date, place: Location | None = None, to: Location | None = None
) -> None:
    """The order's times move to `day`. `place` is where the goods are, and `to` a new address."""
    request = _undecided(request, day, to)
    holds_goods = can_return(request)
    place, to = place or resting_place(request), to or request.destination
    times = _moved_to(day, request, from_pickup=not holds_goods)
    if place is None or (holds_goods and place == to):
        if to != request.destination or request.failed != Action.DELIVERY:
            raise Refused("Say where the goods are now, so that they can be planned from there.")
        _rewrite(request, Kind.RESCHEDULED, None, {n: times[n] for n in TIMES["destination"]})
        return
    values: dict[str, Any] = {"origin": place, "destination": to, **times}
    if holds_goods:
        values |= _from_store(day, place, request)
        values["follow_up"] = request.follow_up or FollowUp.REDELIVERY
    if (whole := request.parent) and request.position == 1 and not holds_goods:
        later = _moved_to(day, whole, from_pickup=True)
        reports.only(whole.legs[-1]).update(**{name: later[name] for name in TIMES["destination"]})
    _rewrite(request, Kind.RESCHEDULED, place, values)


@exclusive()
def send_back(
    request: Request, day: date, place: Location | None = None, to: Location | None = None
) -> None:
    """From `place` to `to`, by default their sender. They are open to be planned from `day` on."""
    request = _undecided(request, day, to or sender_of(request))
    if not can_return(request):
        raise Refused(f"{request} was never collected, so there is nothing to return. Cancel it.")
    to = to or sender_of(request)
    if to is None:
        raise Refused("Say where the goods go back to.")
    place = place or resting_place(request)
    values: dict[str, Any] = {"destination": to, "follow_up": FollowUp.RETURN}
    values |= {"deliver_from": None, "due": None, "delivery_windows": "", "delivery_minutes": None}
    if place == to and request.failed == Action.DELIVERY:
        place = None  # They come back with the vehicle, so no other trip is needed.
    if place:
        values |= {"origin": place, **_from_store(day, place, request)}
    _rewrite(request, Kind.RETURNING, place, values)


def _undecided(request: Request, day: date, to: Location | None) -> Request:
    """For a split order, the leg that has failed."""
    request.refresh_from_db()
    request = next(filter(awaits_decision, request.legs), request)
    if (
        request.parent
        and to not in (None, request.destination)
        and request.parent.legs[-1] != request
    ):
        raise Refused(
            f"The next leg leaves from {request.destination.label}, so {request} goes there."
        )
    if not awaits_decision(request):
        raise Refused(f"Order {request} has no failed pickup or delivery that is still open.")
    today = clock.now().astimezone(current_carrier().zone).date()
    if not today <= day <= today + FURTHEST:
        raise Refused("Choose today, or a day within the next year.")
    return request


def _moved_to(day: date, request: Request, from_pickup: bool) -> dict[str, datetime | None]:
    """Each time keeps its local time of day, and its distance in days from the one that failed."""
    local = {
        name: instant.astimezone(getattr(request, end).zone)
        for end, names in TIMES.items()
        for name in names
        if (instant := getattr(request, name))
    }
    order = (*TIMES["origin"], *TIMES["destination"]) if from_pickup else ("due", "deliver_from")
    anchor = next((local[name].date() for name in order if name in local), day)
    moved: dict[str, datetime | None] = {name: None for names in TIMES.values() for name in names}
    for name, was in local.items():
        zone: Any = was.tzinfo
        moved[name] = on_day(was.date() + (day - anchor), was.time(), zone)
    opens = "ready" if from_pickup else "deliver_from"
    zone = (request.origin if from_pickup else request.destination).zone
    moved[opens] = moved[opens] or day_bounds(day, zone)[0]
    closing = ("pickup_until", "due") if from_pickup else ("due",)
    if any(clock.has_left(moved[name]) for name in closing):
        raise Refused(f"On that day the window of {request} has closed. Choose a later one.")
    return moved


def _from_store(day: date, place: Location, request: Request) -> dict[str, Any]:
    """The first pickup's terms were the sender's, and do not hold where the goods are now."""
    ready = max(day_bounds(day, place.zone)[0], clock.now().replace(second=0, microsecond=0))
    if request.failed == Action.DELIVERY and request.fulfilment == Fulfilment.OWN_FLEET:
        failed = Timeline.of(request).last(Kind.ATTEMPT_FAILED)
        if failed and day <= failed.at.astimezone(place.zone).date():
            raise Refused("The goods are still on the vehicle today. Choose a later day.")
    return {"ready": ready, "pickup_until": None, "pickup_windows": "", "pickup_minutes": None}


def _rewrite(request: Request, kind: Kind, place: Location | None, values: dict[str, Any]) -> None:
    """With a `place`, the order leaves its plan, to be planned again from there."""
    table, places, this = Request.table, places_of(), reports.only(request)
    old = request.to_row()
    for end, names in CONTACTS.items():  # They belong to the door, and not to the goods.
        if values.get(end, getattr(request, end)) != getattr(request, end):
            values |= dict.fromkeys(names, "")
    if values.get("destination") == request.origin:
        values |= {"contact": request.pickup_contact, "phone": request.pickup_phone}
    this.update(**values)
    new = this.get().to_row()
    changed = [name for name in table.header if getattr(old, name) != getattr(new, name)]
    texts = table.texts(old, places)
    details = Details(action=request.failed, before={name: texts[name] for name in changed})
    outlook = lifecycle.outlook_of(request)._replace(expected_delivery=None)
    with consignments.as_one():
        lifecycle.record(this, kind, place=place, details=details)
        if place:
            lifecycle.record(this.exclude(status=Status.OPEN), Kind.RELEASED)
        else:
            lifecycle.expect({request.pk: outlook})
    request.refresh_from_db()
    if request.parent:
        _follow_ends(request.parent)


def _follow_ends(whole: Request) -> None:
    first, last = whole.legs[0], whole.legs[-1]
    values = {name: getattr(last, name) for name in ("destination", *TIMES["destination"])}
    if not first.picked_up_at:
        values |= {name: getattr(first, name) for name in TIMES["origin"]}
    reports.only(whole).update(**values)
