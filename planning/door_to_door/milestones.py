"""What a dispatcher reports of an order. Each report becomes its events."""

from collections.abc import Callable
from datetime import datetime, timedelta
from enum import StrEnum

from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.network.models import Details, Location, Status
from planning.network.models import EventKind as Kind
from planning.orders import lifecycle, reports
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.scheduled import movements

from . import custody, following
from .advice import Move, Way
from .models import Shipment, Stage


class Event(StrEnum):
    PICKED_UP = "picked_up"
    DEPARTED = "departed"  # For a booking with a partner: handed over.
    ARRIVED = "arrived"
    DELIVERED = "delivered"
    DELAYED = "delayed"  # Its time is the arrival now expected.
    CANCELLED = "cancelled"  # The booked departure, not the order.
    MISSED = "missed"  # It is still where it was, and needs options from this time on.


def possible_events(shipment: Shipment) -> list[Event]:
    move = shipment.move
    is_scheduled = bool(move and move.way == Way.DEPARTURE)
    pickup = [Event.PICKED_UP] if shipment.request.status == Status.PLANNED else []
    match shipment.stage:
        case Stage.WAITING if not shipment.request.failed:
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
    if event not in (Event.ARRIVED, Event.DELAYED) or shipment.move is None:
        return shipment.place
    leg = following.present_leg(shipment)
    return leg.movement.destination if leg else shipment.request.destination


def likely_time(
    shipment: Shipment, event: str, at: datetime | None, is_confirmed: bool
) -> datetime:
    """Refuses a report in the future, and asks about one that is days from the plan."""
    move, place = shipment.move, place_of(shipment, event)
    planned: dict[str, datetime | None] = {Event.DELIVERED: shipment.ready}
    if move:
        planned |= dict.fromkeys((Event.PICKED_UP, Event.DEPARTED), move.departure)
        planned |= dict.fromkeys((Event.ARRIVED, Event.DELAYED), move.arrival)
    if event != Event.DELAYED or at is None:
        return reports.likely(at, planned.get(event), place, is_confirmed)
    reports.ask_if_unlikely(at, planned.get(event), place, is_confirmed)
    return at


@exclusive()
def record(shipment: Shipment, event: str, by: User, at: datetime | None = None) -> None:
    shipment = Shipment.with_places().get(pk=shipment.pk)
    if event not in possible_events(shipment):
        raise Refused(
            f"That does not fit {shipment} now: its state is “{shipment.get_stage_display()}”."
        )
    _HANDLERS[Event(event)](shipment, at or clock.now(), by)


def _booked(shipment: Shipment) -> Move:
    assert shipment.move, "possible_events allows this only with a booking"
    return shipment.move


def _picked_up(shipment: Shipment, at: datetime, by: User) -> None:
    move = shipment.move
    if move and move.way == Way.PARTNER and at > move.departure:
        _give_up_booking(shipment)
    reports.advance(shipment.request, Status.UNDER_WAY, at)


def _departed(shipment: Shipment, at: datetime, by: User) -> None:
    move, leg = _booked(shipment), following.present_leg(shipment)
    voyage = leg.movement_id if leg else None
    if shipment.request.status == Status.PLANNED:
        reports.advance(shipment.request, Status.UNDER_WAY, at, voyage)
    if move.way == Way.PARTNER:
        custody.hand_over(shipment, move, max(at, shipment.ready))
    else:
        details = Details(vehicle=move.name)
        reports.sight(shipment.request, Kind.DEPARTED, shipment.place, at, voyage, details)


def _arrived(shipment: Shipment, at: datetime, by: User) -> None:
    leg, place = following.present_leg(shipment), place_of(shipment, Event.ARRIVED)
    reports.sight(shipment.request, Kind.ARRIVED, place, at, leg.movement_id if leg else None)


def _delivered(shipment: Shipment, at: datetime, by: User) -> None:
    reports.advance(shipment.request, Status.DELIVERED, at)


def _delayed(shipment: Shipment, at: datetime, by: User) -> None:
    """A departure is late for all who have booked on it."""
    move, leg = _booked(shipment), following.present_leg(shipment)
    has_left = shipment.stage == Stage.MOVING
    if at <= (shipment.ready if has_left else move.departure):
        raise Refused("The expected arrival is before the departure.")
    if leg:
        minutes = (at - leg.movement.scheduled_arrival) / timedelta(minutes=1)
        movements.disrupt(leg.movement, by, delay_minutes=minutes, has_left=has_left)
        return
    request = shipment.request
    following.judge(shipment, at)
    shipment.save()
    outlook = lifecycle.outlook_of(request)._replace(expected_delivery=at)
    lifecycle.record(reports.only(request), Kind.DELAYED, outlooks={request.reference: outlook})
    custody.tell_the_others(shipment)


def _cancelled(shipment: Shipment, at: datetime, by: User) -> None:
    if leg := following.present_leg(shipment):
        movements.disrupt(leg.movement, by, cancelled=True, at=at)
    else:
        _missed(shipment, at, by)


def _missed(shipment: Shipment, at: datetime, by: User) -> None:
    _give_up_booking(shipment)
    reports.sight(shipment.request, Kind.STILL_THERE, shipment.place, at)


def _give_up_booking(shipment: Shipment) -> None:
    begun = following.moves_begun(Timeline.of(shipment.request).present_attempt)
    following.keep_moves(shipment, begun)
    shipment.save()


_HANDLERS: dict[Event, Callable[[Shipment, datetime, User], None]] = {
    Event.PICKED_UP: _picked_up,
    Event.DEPARTED: _departed,
    Event.ARRIVED: _arrived,
    Event.DELIVERED: _delivered,
    Event.DELAYED: _delayed,
    Event.CANCELLED: _cancelled,
    Event.MISSED: _missed,
}
