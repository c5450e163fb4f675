"""What happens to a shipment, and the fresh options that follow from it."""

from collections.abc import Callable
from datetime import datetime
from enum import StrEnum
from typing import Any

import msgspec
from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.network import commitments
from planning.network.models import Location, Request, Status

from . import custody, services
from .advice import Move, Way
from .inputs import Asked
from .models import Shipment, Stage


class Event(StrEnum):
    PICKED_UP = "picked_up"
    DEPARTED = "departed"  # For a booking with a partner: handed over.
    ARRIVED = "arrived"
    DELIVERED = "delivered"
    DELAYED = "delayed"  # Its time is the arrival now expected.
    CANCELLED = "cancelled"  # The booked departure, not the shipment.
    MISSED = "missed"  # It is still where it was, and needs options from this time on.


def possible_events(shipment: Shipment) -> list[Event]:
    move = shipment.move
    is_scheduled = bool(move and move.way == Way.DEPARTURE)
    pickup = [Event.PICKED_UP] if shipment.request.status == Status.PLANNED else []
    match shipment.stage:
        case Stage.WAITING:
            return [*pickup, Event.MISSED]
        case Stage.BOOKED:
            mishaps = [Event.DELAYED, Event.CANCELLED] if is_scheduled else []
            return [*pickup, Event.DEPARTED, *mishaps, Event.MISSED]
        case Stage.MOVING:
            return [Event.ARRIVED, Event.DELAYED]
        case Stage.ARRIVED:
            return [Event.DELIVERED]
    return []


def place_of(shipment: Shipment, event: str) -> Location:
    """Where the event happens, and so whose clock its time is on."""
    move = shipment.move
    if event not in (Event.ARRIVED, Event.DELAYED) or move is None:
        return shipment.place
    if move.way != Way.DEPARTURE:
        return shipment.request.destination
    if place := Location.objects.filter(code=move.destination or "").first():
        return place
    raise Refused(f"You no longer have the location {move.destination}. Add it again.")


@exclusive()
def record(shipment: Shipment, event: str, by: User, at: datetime | None = None) -> None:
    shipment, at = (
        Shipment.with_places().get(pk=shipment.pk),
        at or timezone.now().replace(microsecond=0),
    )
    if event not in possible_events(shipment):
        raise Refused(
            f"That does not fit {shipment} now: its state is “{shipment.get_stage_display()}”."
        )
    if shipment.stage in (Stage.MOVING, Stage.ARRIVED) and at < shipment.ready:
        raise Refused("That is earlier than the milestone before it.")
    if event == Event.DELIVERED:
        commitments.record_status(shipment.request, Status.DELIVERED, at)  # Calls follow_request.
        return
    place = place_of(shipment, event)
    text = _HANDLERS[Event(event)](shipment, place, at, by)
    shipment.save()
    custody.note(shipment, at, text, place)
    if shipment.stage != Stage.HANDED_OVER:
        custody.tell_the_others(shipment)


def _booked(shipment: Shipment) -> Move:
    assert shipment.move, "possible_events allows this only with a booking"
    return shipment.move


def _picked_up(shipment: Shipment, place: Location, at: datetime, by: User) -> str:
    commitments.record_status(shipment.request, Status.UNDER_WAY, at)
    if shipment.move and at > shipment.move.departure:
        _wait(shipment, place, at, by)
    return f"Picked up in {place.label}"


def _departed(shipment: Shipment, place: Location, at: datetime, by: User) -> str:
    move = _booked(shipment)
    if shipment.request.status == Status.PLANNED:
        commitments.record_status(shipment.request, Status.UNDER_WAY, at)
    if move.way == Way.PARTNER:
        custody.hand_over(shipment, move, max(at, shipment.ready))
        return f"Handed to {move.name} in {place.label}"
    shipment.stage, shipment.ready = Stage.MOVING, at
    return f"Left {place.label} on {move.name or 'a rescue'}"


def _arrived(shipment: Shipment, place: Location, at: datetime, by: User) -> str:
    if place == shipment.request.destination:
        shipment.stage, shipment.place, shipment.ready, shipment.move_data = (
            Stage.ARRIVED,
            place,
            at,
            None,
        )
        _judge(shipment, at)
    else:
        _wait(shipment, place, custody.free_after(at, place), by)
    return f"Arrived in {place.label}"


def _delayed(shipment: Shipment, place: Location, at: datetime, by: User) -> str:
    if at < _booked(shipment).departure and _booked(shipment).way == Way.DEPARTURE:
        raise Refused("The expected arrival is before the departure.")
    if place == shipment.request.destination:
        _judge(shipment, at)
    else:
        services.replan(shipment, place, custody.free_after(at, place), by)
    return f"Delayed: now expected in {place.label}"


def _cancelled(shipment: Shipment, place: Location, at: datetime, by: User) -> str:
    move = _booked(shipment)
    shipment.cancelled_departures.append(
        msgspec.to_builtins((move.name, move.origin, move.departure))
    )
    _wait(shipment, place, max(at, shipment.ready), by)
    return f"{move.name} was cancelled"


def _missed(shipment: Shipment, place: Location, at: datetime, by: User) -> str:
    _wait(shipment, place, at, by)
    return f"Ready to leave {place.label}"


_HANDLERS: dict[Event, Callable[[Shipment, Location, datetime, User], str]] = {
    Event.PICKED_UP: _picked_up,
    Event.DEPARTED: _departed,
    Event.ARRIVED: _arrived,
    Event.DELAYED: _delayed,
    Event.CANCELLED: _cancelled,
    Event.MISSED: _missed,
}


def _wait(shipment: Shipment, place: Location, ready: datetime, by: User) -> None:
    shipment.stage, shipment.place, shipment.ready, shipment.move_data = (
        Stage.WAITING,
        place,
        ready,
        None,
    )
    services.replan(shipment, place, ready, by)


def _judge(shipment: Shipment, arrival: datetime) -> None:
    """Nothing is left to chance, and options still being worked out must not say otherwise."""
    due = shipment.request.due
    shipment.chance = float(due is None or arrival <= due)
    shipment.revision += 1


@exclusive()
def take_in_outlook(asked: Asked, chance: float | None) -> None:
    """A run has found the shipment's best chance, or with None, no way to keep its deadline."""
    shipment = (
        Shipment.with_places().filter(pk=asked.shipment_id, revision=asked.revision).first()
        if asked.shipment_id
        else None
    )
    if shipment is None:
        return
    shipment.chance = 0 if chance is None or asked.is_past_hope else chance
    if chance is None and not asked.is_past_hope and not asked.is_forecast:
        services.replan(shipment, shipment.place, shipment.ready, None, is_past_hope=True)
    shipment.save()
    custody.tell_the_others(shipment)


def follow_request(request: Request, **_: Any) -> None:
    """A request's own page can deliver or cancel it too."""
    current = Shipment.with_places().filter(request=request).exclude(stage=Stage.CANCELLED).first()
    if current is None or request.status not in (Status.DELIVERED, Status.CANCELLED):
        return
    current.stage, current.move_data = request.status, None
    if request.delivered_at:
        current.place = request.destination
        _judge(current, request.delivered_at)
    current.revision += 1
    current.save()
    custody.note(current, request.delivered_at or timezone.now(), request.get_status_display())
    custody.tell_the_others(current)
