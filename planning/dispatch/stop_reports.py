"""What drivers report. A report that cannot be true is refused, and changes nothing."""

from datetime import datetime, timedelta
from enum import StrEnum
from uuid import UUID, uuid4

import msgspec
from django.db.models import Q
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.formats import moment
from planning.network.models import Details, EventKind, Request, Status
from planning.orders import lifecycle, reports
from planning.orders.timeline import Timeline
from planning.solvers.routing.plan import Action
from planning.tables.errors import quoted

from . import tours, upkeep
from .fleet import Unit, unit_named
from .forecast import latest
from .models import Call, Event, Tour
from .watching import note_change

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
    at = reports.past(at)
    call = call_for(reference, action)
    _require_possible(call, event, at)
    if event == AtStop.ARRIVED:
        call.arrived_at = at
        call.save()
        tours.put_in_order(call.tour)
        details = Details(vehicle=str(call.tour), action=call.action)
        reports.sight(call.request, EventKind.ARRIVED, call.place, at, details=details)
        tours.book_vehicles(Tour.objects.filter(pk=call.tour_id), timezone.now())
    else:
        tours.complete(call, at)
        # A window is kept if the work starts in it, so that is the time that the order keeps.
        seen = Timeline.of(call.request).last_sighting
        started = min(latest(call.arrived_at or at, call.opens_at, seen.at if seen else None), at)
        status = Status.UNDER_WAY if call.is_pickup else Status.DELIVERED
        reports.advance(call.request, status, started)
    verb = "arrived for" if event == AtStop.ARRIVED else "completed"
    return _log(at, str(uuid4()), call.tour, f"{verb} {call} in {call.place.label}")


@exclusive()
def record_failure(
    reference: str, action: str, reason: str, at: datetime | None = None, note: str = ""
) -> Event:
    at, call = reports.past(at), call_for(reference, action)
    _require_possible(call, AtStop.COMPLETED, at)
    place = call.place
    reports.fail(call.request, action, reason, at, note)
    return _log(at, str(uuid4()), call.tour, f"could not make {call} in {place.label}")


@exclusive()
def record_trouble(
    vehicle: str, event: str, minutes: int = 0, at: datetime | None = None, key: str = ""
) -> Event:
    """Reports with the same `key`, or with none and the same `at`, are one report."""
    at, now = reports.past(at), timezone.now()
    key = key or f"{vehicle} {event} {minutes} {at.timestamp()}"
    if earlier := Event.objects.filter(key=key).first():
        raise Refused(f"That is recorded already: {earlier}")
    upkeep.catch_up(now)
    unit = unit_named(vehicle, now)
    tour = unit.tour
    if tour.is_broken != (event == Trouble.REPAIRED):
        raise Refused(f"{tour} {'is recorded as' if tour.is_broken else 'has not'} broken down.")
    before = _state_of(unit)
    if event == Trouble.DELAYED:
        _delay(unit, timedelta(minutes=minutes), now)
        what = f"is delayed by {minutes} min"
    else:
        tour.place, tour.is_broken = unit.place_at(now), event == Trouble.BROKE_DOWN
        tour.free_at = max(tour.free_at, at if tour.is_broken else now + tours.PAUSE)
        what = "broke down" if tour.is_broken else "is repaired"
    tour.save()
    tours.book_vehicles(Tour.objects.filter(pk=tour.pk), now)
    note_change()
    logged = _log(at, key, tour, what, before)
    if event != Trouble.REPAIRED:
        waiting = Request.objects.filter(pk__in=[stop.call.request_id for stop in unit.to_do])
        outlooks = {request.reference: lifecycle.outlook_of(request) for request in waiting}
        lifecycle.record(waiting, EventKind.DELAYED, at=at, outlooks=outlooks)
    return logged


@exclusive()
def undo_trouble(event: Event) -> None:
    """The report stays in the log. To correct one, undo it and report again."""
    event.refresh_from_db()
    if event.undone_at or not event.before or not event.tour:
        raise Refused("Only a delay, a breakdown or a repair of a running tour can be undone here.")
    later = Event.objects.filter(tour=event.tour, undone_at=None, created_at__gte=event.created_at)
    has_moved = event.tour.calls.filter(completed_at__gt=event.at).exists()
    if has_moved or later.exclude(pk=event.pk).exclude(created_at=event.created_at, before=None):
        raise Refused(f"{event.tour} has reported since, so that can no longer be undone.")
    before = msgspec.convert(event.before, _State)
    Tour.objects.filter(pk=event.tour.pk).update(
        place=before.place, free_at=before.free_at, is_broken=before.is_broken
    )
    if before.call:
        Call.objects.filter(pk=before.call).update(
            leaves_from=before.leaves_from, drive=before.drive, service=before.service
        )
    event.undone_at, event.key = timezone.now(), str(uuid4())  # The same report may come again.
    event.save()
    tours.book_vehicles(Tour.objects.filter(pk=event.tour.pk), event.undone_at)
    note_change()


class _State(msgspec.Struct):
    """What trouble can change of a tour and its next stop."""

    place: UUID
    free_at: datetime
    is_broken: bool
    call: UUID | None = None
    leaves_from: datetime | None = None
    drive: timedelta = timedelta(0)
    service: timedelta = timedelta(0)


def _state_of(unit: Unit) -> _State:
    tour = unit.tour
    state = _State(tour.place_id, tour.free_at, tour.is_broken)
    for call in (stop.call for stop in unit.to_do[:1]):
        state.call, state.leaves_from = call.pk, call.leaves_from
        state.drive, state.service = call.drive, call.service
    return state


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


def request_named(reference: str) -> Request:
    request = Request.with_places().filter(reference=reference).first()
    if request is None:
        raise Refused(f"You have no order {quoted(reference)}.")
    return request


def call_for(reference: str, action: str) -> Call:
    request = request_named(reference)
    calls = Call.objects.filter(request=request, is_of_past_attempt=False, tour__day=None)
    calls = calls.filter(action=action).select_related("tour__vehicle")
    if (call := calls.first()) is None:
        upkeep.catch_up(timezone.now())
        call = calls.first()
    if call is None:
        status = request.get_status_display().lower()
        raise Refused(f"The {action} of {request} is not on the board. The order is {status}.")
    call.request = request
    return call


def _require_possible(call: Call, event: str, at: datetime) -> None:
    tour, subject = call.tour, f"The {call.action} of {call.request}"
    if call.completed_at:
        raise Refused(f"{subject} was completed already, {moment(call.completed_at)}.")
    if call.arrived_at and event == AtStop.ARRIVED:
        raise Refused(f"{tour} arrived for {call} already, {moment(call.arrived_at)}.")
    if tour.is_broken:
        raise Refused(f"{tour} has broken down. Record its repair first.")
    has_a_say = Q(request=call.request) | Q(arrived_at__isnull=False)
    others = list(tour.calls.filter(has_a_say).exclude(pk=call.pk).select_related("site"))
    for other in (other for other in others if other.request_id == call.request_id):
        other.request = call.request
    for other in (other for other in others if not other.completed_at):
        if other.request_id == call.request_id and other.action == Action.PICKUP:
            raise Refused(f"{call.request} has not been picked up. Record that first.")
        if other.arrived_at and other.place != call.place:
            raise Refused(f"{tour} is still at {other}. Record its completion first.")
    # At one place, a vehicle arrives once for all its stops.
    before = [other.completed_at for other in others if other.place != call.place]
    if (last := latest(at, call.arrived_at, call.request.picked_up_at, *before)) > at:
        raise Refused(f"{moment(at)} is before the last report of {tour}, {moment(last)}.")


def _log(at: datetime, key: str, tour: Tour, what: str, before: _State | None = None) -> Event:
    state = before and msgspec.to_builtins(before)
    return Event.objects.create(at=at, key=key, text=f"{tour} {what}.", tour=tour, before=state)
