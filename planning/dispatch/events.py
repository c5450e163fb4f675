"""What drivers report. A report that cannot be true is refused, and changes nothing."""

from datetime import datetime, timedelta
from enum import StrEnum

from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.carriers.templatetags.pages import moment
from planning.network import commitments
from planning.network.models import Request, Status
from planning.solvers.routing.plan import Action
from planning.tables.errors import quoted

from . import tours
from .fleet import Unit, unit_named
from .forecast import latest
from .models import Call, Event
from .watching import note_change

CLOCK_SKEW = timedelta(minutes=5)
MAX_DELAY_MINUTES = 24 * 60


class AtStop(StrEnum):
    ARRIVED = "arrived"
    COMPLETED = "completed"


class Trouble(StrEnum):
    DELAYED = "delayed"
    BROKE_DOWN = "broke_down"
    REPAIRED = "repaired"


@exclusive()
def record_at_stop(reference: str, action: str, event: str, at: datetime | None = None) -> Event:
    """A driver may take the stops in another order than planned."""
    at = _past(at)
    tours.bring_up_to_date(timezone.now())
    call = _call(reference, action)
    _require_possible(call, event, at)
    if event == AtStop.ARRIVED:
        call.arrived_at = at
        call.save()
        tours.put_in_order(call.tour)
    else:
        tours.complete(call, at)
        # A window is kept if the work starts in it, so that is the time that the request keeps.
        started = min(latest(call.arrived_at or at, call.opens_at, call.request.picked_up_at), at)
        status = Status.UNDER_WAY if call.is_pickup else Status.DELIVERED
        commitments.record_status(call.request, status, started)
    verb = "arrived for" if event == AtStop.ARRIVED else "completed"
    return _log(at, f"{call.pk} {event}", f"{call.tour} {verb} {call} in {call.place.label}.")


@exclusive()
def record_trouble(
    vehicle: str, event: str, minutes: int = 0, at: datetime | None = None, key: str = ""
) -> Event:
    """Reports with the same `key`, or with none and the same `at`, are one report."""
    at, now = _past(at), timezone.now()
    key = key or f"{vehicle} {event} {minutes} {at.timestamp()}"
    if earlier := Event.objects.filter(key=key).first():
        raise Refused(f"That is recorded already: {earlier}")
    tours.bring_up_to_date(now)
    unit = unit_named(vehicle, now)
    tour = unit.tour
    if tour.is_broken != (event == Trouble.REPAIRED):
        raise Refused(f"{tour} {'is recorded as' if tour.is_broken else 'has not'} broken down.")
    if event == Trouble.DELAYED:
        _delay(unit, timedelta(minutes=minutes), now)
        what = f"is delayed by {minutes} min"
    else:
        tour.place, tour.is_broken = unit.place_at(now), event == Trouble.BROKE_DOWN
        tour.free_at = max(tour.free_at, at if tour.is_broken else now + tours.PAUSE)
        what = "broke down" if tour.is_broken else "is repaired"
    tour.save()
    return _log(at, key, f"{tour} {what}.")


def _delay(unit: Unit, delay: timedelta, now: datetime) -> None:
    """Against what the board expects now."""
    if not delay:
        raise Refused("Say by how many minutes the vehicle is delayed.")
    stop = next(iter(unit.to_do), None)
    if stop and stop.state == "arrived":
        stop.call.service = stop.departure + delay - stop.start
        stop.call.save()
    elif stop and stop.state == "heading":
        stop.call.leaves_from, stop.call.drive = stop.leaves, stop.arrival + delay - stop.leaves
        stop.call.save()
    else:
        waits_for = stop.leaves if stop else None, unit.shift.start if unit.shift else None
        unit.tour.free_at = latest(now, unit.tour.free_at, *waits_for) + delay


def _past(at: datetime | None) -> datetime:
    now = timezone.now()
    if at and at > now + CLOCK_SKEW:
        raise Refused(f"{moment(at)} is in the future.")
    return min(at or now, now)


def _call(reference: str, action: str) -> Call:
    request = Request.objects.filter(reference=reference).first()
    if request is None:
        raise Refused(f"You have no request {quoted(reference)}.")
    call = Call.objects.filter(request=request, action=action).first()
    if call is None:
        status = request.get_status_display().lower()
        raise Refused(f"The {action} of {request} is not on the board. The request is {status}.")
    return call


def _require_possible(call: Call, event: str, at: datetime) -> None:
    tour, subject = call.tour, f"The {call.action} of {call.request}"
    if call.completed_at:
        raise Refused(f"{subject} was completed already, {moment(call.completed_at)}.")
    if call.arrived_at and event == AtStop.ARRIVED:
        raise Refused(f"{tour} arrived for {call} already, {moment(call.arrived_at)}.")
    if tour.is_broken:
        raise Refused(f"{tour} has broken down. Record its repair first.")
    others = list(tour.calls.exclude(pk=call.pk).select_related("request"))
    for other in (other for other in others if not other.completed_at):
        if other.request_id == call.request_id and other.action == Action.PICKUP:
            raise Refused(f"{call.request} has not been picked up. Record that first.")
        if other.arrived_at and other.place != call.place:
            raise Refused(f"{tour} is still at {other}. Record its completion first.")
    # At one place, a vehicle arrives once for all its stops.
    before = [other.completed_at for other in others if other.place != call.place]
    if (last := latest(at, call.arrived_at, call.request.picked_up_at, *before)) > at:
        raise Refused(f"{moment(at)} is before the last report of {tour}, {moment(last)}.")


def _log(at: datetime, key: str, text: str) -> Event:
    tours.book_vehicles(timezone.now())
    note_change()
    return Event.objects.create(at=at, key=key, text=text)
