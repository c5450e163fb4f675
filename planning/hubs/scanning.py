"""A label is scanned as its goods come into a hub, or as they are loaded there."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from uuid import UUID

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.dispatch.fleet import full_name, label_of
from planning.formats import moment
from planning.network.models import (
    CUT_OFF,
    FINISHED,
    Hub,
    Movement,
    Request,
    Status,
)
from planning.network.models import EventKind as Kind
from planning.orders import consignments, lifecycle, reports, wording
from planning.runs import clock
from planning.tables.errors import quoted
from planning.tables.requests import Planning

from .labels import ID_PREFIX
from .nights import carrier_of, movements_at


class Way(StrEnum):
    IN = "in"
    OUT = "out"


@dataclass(frozen=True, slots=True)
class Scan:
    request: Request  # The order.
    message: str
    is_new: bool  # Each pallet has a label, so one order may well be scanned again.
    needs_care: bool = False


@exclusive()
def scan(hub: Hub, code: str, way: Way, onto: str = "", at: datetime | None = None) -> Scan:
    """`onto` is the id of the departure, or the name of the vehicle, that is being loaded."""
    whole, at = labelled(code), at or clock.now()
    if whole.status == Status.CANCELLED:
        raise Refused(f"{whole} is cancelled. Set it aside.")
    return _come_in(hub, whole, at) if way == Way.IN else _go_out(hub, whole, onto, at)


def labelled(code: str) -> Request:
    """By its reference or a leg's, or by its id where a barcode cannot hold the reference."""
    code, requests = code.replace("\0", "").strip(), Request.with_places()
    found = list(requests.filter(reference=code))
    found = found or list(requests.filter(reference__iexact=code)[:2])  # With Caps Lock on.
    with suppress(ValueError):
        found = found or list(requests.filter(pk=UUID(code.upper().removeprefix(ID_PREFIX))))
    if len(found) != 1:
        raise Refused(f"No order has the reference {quoted(code)}.")
    return found[0].whole


def _come_in(hub: Hub, whole: Request, at: datetime) -> Scan:
    legs, here = whole.legs or [whole], hub.location
    leg = next((leg for leg in legs if leg.destination == here), None)
    if leg is None and legs[0].origin != here:
        raise Refused(f"{whole} does not go through {here.label}. {_way_of(legs)}")
    is_new = leg is not None and leg.status not in FINISHED
    if leg and is_new and whole.is_split:
        reports.deliver_up_to(legs[: legs.index(leg) + 1], at)
    elif is_new:
        reports.advance(whole, Status.DELIVERED, at)
    state = f"{whole} is in." if is_new else f"{whole} was in already."
    whole.refresh_from_db()
    onward = next((leg for leg in whole.legs or [whole] if leg.origin == here), None)
    if onward is None:
        return Scan(whole, f"{state} It ends here.", is_new)
    if onward.status in consignments.BEGUN:
        return Scan(
            whole, f"{state} It is recorded as loaded on {_carrier(hub, onward)}.", is_new, True
        )
    if why := _why_stuck(onward):
        return Scan(whole, f"{state} {why}", is_new, True)
    return Scan(whole, f"{state} It goes on {_carrier(hub, onward)}.", is_new)


def _go_out(hub: Hub, whole: Request, onto: str, at: datetime) -> Scan:
    legs, here = whole.legs or [whole], hub.location
    leg = next((leg for leg in legs if leg.origin == here), None)
    if leg is None:
        raise Refused(f"{whole} does not leave from {here.label}. {_way_of(legs)}")
    movement, is_new = movements_at(hub, [leg]).get(leg.pk), leg.status not in consignments.BEGUN
    if is_new and not _can_be_loaded(leg, movement):
        raise Refused(f"Do not load {whole}. {_why_stuck(leg)}")
    right = (str(movement.pk),) if movement else (carrier_of(leg),)
    if onto and full_name(onto) not in right:
        wrong = "departure" if movement else "vehicle"
        raise Refused(f"Wrong {wrong}: {whole} goes on {_carrier(hub, leg)}.")
    if not is_new:
        return Scan(whole, f"{whole} was on {_carrier(hub, leg)} already.", False)
    with consignments.as_one():  # It is here, whatever has been reported.
        reports.deliver_up_to(legs[: legs.index(leg)], at)
        if leg.status == Status.PLANNED:
            reports.advance(leg, Status.UNDER_WAY, at)
        else:
            lifecycle.record(reports.only(leg), Kind.PICKED_UP, at=at, place=here, checks=False)
    return Scan(whole, f"{whole} is on {_carrier(hub, leg)}.", True)


def _can_be_loaded(leg: Request, movement: Movement | None) -> bool:
    """A connection that was in doubt holds if the goods are here, and their carrier still is."""
    if leg.status not in (Status.PLANNED, Status.SUBCONTRACTED) or leg.failed:
        return False
    return not movement.is_reported if movement else leg.planner != Planning.HUBS


def _why_stuck(leg: Request) -> str:
    if leg.failed:
        return f"Its {leg.failed} has failed, and the dispatcher has yet to decide."
    if leg.status not in (Status.PLANNED, Status.SUBCONTRACTED):
        return "Its next leg is on no plan yet."
    return f"{wording.of_setback(leg)}, so keep it here." if leg.setback in CUT_OFF else ""


def _carrier(hub: Hub, leg: Request) -> str:
    if movement := movements_at(hub, [leg]).get(leg.pk):
        when = moment(movement.departs, hub.location.zone)
        return f"{movement} to {movement.destination.label}, {when}"
    return (
        label_of(leg.vehicle)
        if leg.vehicle
        else f"a {leg.get_fulfilment_display().lower()}'s vehicle"
    )


def _way_of(legs: list[Request]) -> str:
    places = [legs[0].origin, *(leg.destination for leg in legs)]
    return f"Its way is {' – '.join(place.label for place in places)}."
