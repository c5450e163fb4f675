"""What happens to a movement. It reaches every planner that has booked on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import QuerySet

from planning.carriers.errors import Doubted, Refused, listed
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.formats import moment
from planning.network.bulk import NEVER
from planning.network.models import Details, Leg, Location, Movement, Request, Setback
from planning.network.models import EventKind as Kind
from planning.network.signals import movements_changed
from planning.orders import lifecycle
from planning.runs import clock
from planning.runs.models import Run
from planning.tables.requests import Planning

from . import voyages
from .passengers import passengers
from .voyages import End

MAX_DELAY_MINUTES = 14 * 24 * 60


@dataclass(frozen=True, slots=True)
class Change:
    movement: Movement
    was_due: datetime
    at: datetime  # When it became known.
    left_behind: Mapping[UUID, Setback] = field(default_factory=dict)  # By the order's id.


def booked_on(movements: Iterable[Movement]) -> QuerySet[Request]:
    legs = Leg.objects.filter(movement__in=list(movements))
    return Request.objects.filter(pk__in=legs.values("request"))


def announce(changes: Sequence[Change]) -> Run | None:
    """Each planner repairs its own bookings. Returns the run that does, if there is one."""
    answers: list[tuple[Any, Any]] = movements_changed.send(Movement, changes=changes)
    return next((run for _, run in answers if isinstance(run, Run)), None)


@exclusive()
def disrupt(
    movement: Movement,
    by: User | None,
    cancelled: bool = False,
    delay_minutes: float | None = None,
    capacity_kg: Decimal | None = None,
    at: datetime | None = None,
    has_left: bool | None = None,
) -> Run | None:
    """Unless reports or `has_left` say so, the clock tells whether a delay finds it on its way."""
    movement.refresh_from_db()
    if movement.is_cancelled:
        raise Refused(f"{movement} is cancelled already.")
    if not cancelled and delay_minutes is None and capacity_kg is None:
        raise Refused("Cancel the departure, or give its delay or its capacity.")
    if delay_minutes and delay_minutes > MAX_DELAY_MINUTES:
        raise Refused("A delay can be 14 days at most. Cancel the departure instead.")
    if movement.arrived_at:
        raise Refused(f"{movement} has arrived. Correct its times instead.")
    at, was_due, booked = at or clock.now(), movement.arrives, passengers(movement)
    is_seen = movement.is_reported or any(p.timeline.was_aboard(movement.pk) for p in booked)
    if is_seen and (cancelled or capacity_kg is not None):
        raise Refused(f"{movement} is reported to have left. If it has not, undo that first.")
    if delay_minutes is not None:
        by_clock = movement.departs <= at if has_left is None else has_left
        _delay(movement, timedelta(minutes=delay_minutes), is_seen or by_clock)
    movement.is_cancelled = cancelled
    movement.stated_kg = movement.stated_kg if capacity_kg is None else capacity_kg
    movement.save()
    verb = "Cancelled" if cancelled else "Changed"
    audit(by, f"{verb} {movement} of {moment(movement.scheduled)}.")

    waiting = [passenger.request for passenger in booked if not passenger.beyond]
    if cancelled:
        left_behind = {request.pk: Setback.CANCELLED for request in waiting}
    else:
        left_behind = _surplus(movement, waiting) if capacity_kg is not None else {}
        if movement.arrives > was_due:
            delayed = Request.objects.filter(pk__in=[request.pk for request in waiting])
            lifecycle.record(delayed, Kind.DELAYED, details=Details(vehicle=movement.service))
    return announce([Change(movement, was_due, at, left_behind)])


@exclusive()
def reinstate(movement: Movement, by: User) -> None:
    """Takes a cancellation back. What was booked on it has been freed, and is planned anew."""
    if not Movement.objects.filter(pk=movement.pk, is_cancelled=True).update(is_cancelled=False):
        raise Refused(f"{movement} is not cancelled.")
    audit(by, f"Reinstated {movement} of {moment(movement.scheduled)}.")


def _delay(movement: Movement, delay: timedelta, has_left: bool) -> None:
    if has_left:
        movement.departure_delay = movement.departs - movement.scheduled
    else:  # It may arrive early, but it does not leave early.
        movement.departure_delay = timedelta(0) if delay < timedelta(0) else None
    movement.delay = delay


def _surplus(movement: Movement, waiting: list[Request]) -> dict[UUID, Setback]:
    """Those due soonest keep their space."""
    room, surplus = movement.stated_kg, {}
    for request in sorted(waiting, key=lambda r: (r.due or NEVER, r.reference)):
        if (request.weight_kg or 0) <= room:
            room -= request.weight_kg or 0
        else:
            surplus[request.pk] = Setback.NO_SPACE
    return surplus


@exclusive()
def depart(movement: Movement, at: datetime, is_confirmed: bool = True) -> Run | None:
    """Freight that cannot have been there by then is left behind, and gets another route."""
    was_due = _report(movement, End.DEPARTURE, at)
    aboard, missing = _roll_call(movement, at)
    _ask_about(missing, movement, is_confirmed)
    voyages.load(movement, movement.service, aboard, movement.origin)
    return announce([Change(movement, was_due, at)])


@exclusive()
def arrive(movement: Movement, at: datetime, is_confirmed: bool = True) -> Run | None:
    """The last arrival is the delivery, except door to door, which reports its own."""
    was_due = _report(movement, End.ARRIVAL, at)
    # With no departure on record, it left when it was expected to.
    unseen, missing = ([], []) if movement.departed_at else _roll_call(movement, movement.departs)
    _ask_about(missing, movement, is_confirmed)
    aboard = []
    for passenger in passengers(movement):
        request, last = passenger.request, passenger.timeline.last_sighting
        if (passenger.is_seen_leaving or request in unseen) and not passenger.beyond:
            if last and at < last.at:
                raise Refused(f"That is before the last report of {request}, {moment(last.at)}.")
            aboard.append(request)
    arrived = voyages.unload(movement, movement.service, aboard, movement.destination, at)
    ending = Leg.objects.filter(movement=movement, planner__in=(Planning.EXPRESS, Planning.HUBS))
    voyages.deliver(
        movement, arrived.filter(pk__in=ending.values("request")), movement.destination, at
    )
    return announce([Change(movement, was_due, at)])


REPORT = {End.DEPARTURE: depart, End.ARRIVAL: arrive}


def planned_for(movement: Movement, end: End) -> tuple[Location, datetime]:
    """With any known delay, and without what has been reported."""
    if end == End.DEPARTURE:
        known = movement.delay if movement.departure_delay is None else movement.departure_delay
        return movement.origin, movement.scheduled + known
    return movement.destination, movement.scheduled_arrival + movement.delay


@exclusive()
def correct(movement: Movement, end: End, at: datetime | None) -> Run | None:
    movement.refresh_from_db()
    was_due = movement.arrives
    voyages.correct(movement, end, at, booked_on([movement]))
    return announce([Change(movement, was_due, clock.now())])


def _report(movement: Movement, end: End, at: datetime) -> datetime:
    """Returns when the movement was due before this."""
    movement.refresh_from_db()
    if movement.is_cancelled:
        raise Refused(f"{movement} is cancelled.")
    was_due = movement.arrives
    voyages.set_time(movement, end, at)
    return was_due


def _roll_call(movement: Movement, at: datetime) -> tuple[list[Request], list[Request]]:
    """Of those not yet seen to leave on it: who did at `at`, and who cannot have been there."""
    aboard, missing = [], []
    for passenger in passengers(movement):
        if passenger.is_seen_leaving:
            continue
        if passenger.can_have_left(at):
            aboard.append(passenger.request)
        elif not passenger.beyond:
            missing.append(passenger.request)
    return aboard, missing


def _ask_about(missing: list[Request], movement: Movement, is_confirmed: bool) -> None:
    if missing and not is_confirmed:
        raise Doubted(
            f"By the reports so far, {listed(map(str, missing))} had not reached "
            f"{movement.origin.label} by then. If it had, record that first. "
            f"Did {movement} leave without it?"
        )
