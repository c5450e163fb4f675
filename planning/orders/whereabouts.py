"""The answer to a customer's call: where an order is, what carries it, and when it is expected."""

from dataclasses import dataclass, replace
from datetime import datetime

from planning.formats import moment
from planning.network.models import FINISHED, Fulfilment, Leg, Location, Movement, Request, Status
from planning.network.models import EventKind as Kind
from planning.runs import clock

from .consignments import BEGUN, present_leg
from .timeline import Timeline


@dataclass(frozen=True, slots=True)
class Time:
    """Of the pickup or the delivery."""

    at: datetime | None
    place: Location
    is_actual: bool = False
    limit: datetime | None = None

    @property
    def is_late(self) -> bool:
        return bool(self.at and self.limit and self.at > self.limit)

    @property
    def is_stale(self) -> bool:
        """It should have happened by now, and nobody has said so."""
        return not self.is_actual and clock.has_left(self.at)


@dataclass(frozen=True, slots=True)
class Whereabouts:
    where: str
    basis: str  # How we know.
    carrier: str
    pickup: Time
    delivery: Time
    route: list[Movement]


def whereabouts(request: Request, timeline: Timeline) -> Whereabouts:
    if parts := request.legs:
        return _of_consignment(request, parts)
    legs = Leg.objects.filter(request=request).exclude(planner="").order_by("position")
    route = [
        leg.movement for leg in legs.select_related("movement__origin", "movement__destination")
    ]
    collected = next((e for e in timeline.present_attempt if e.kind == Kind.PICKED_UP), None)
    ended = timeline.last(Kind.DELIVERED, Kind.RETURNED)
    if collected or request.status in (Status.UNDER_WAY, *FINISHED) or request.failed == "delivery":
        pickup = Time(collected.at if collected else request.picked_up_at, request.origin, True)
    else:
        pickup = Time(request.expected_pickup, request.origin, limit=request.pickup_until)
    if ended:
        at = None if ended.details.is_undated else ended.at
        delivery = Time(at, request.destination, True, request.due)
    else:
        delivery = Time(request.expected_delivery, request.destination, limit=request.due)
    where, basis = _where(request, timeline, route)
    return Whereabouts(where, basis, _carrier(request, timeline), pickup, delivery, route)


def _of_consignment(whole: Request, legs: list[Request]) -> Whereabouts:
    present = present_leg(legs)
    first, now, last = (whereabouts(leg, Timeline.of(leg)) for leg in (legs[0], present, legs[-1]))
    before = legs[legs.index(present) - 1] if present != legs[0] else None
    if before and present.status not in BEGUN and not now.where.startswith("Probably"):
        received = moment(before.delivered_at, before.destination.zone)
        now = replace(now, where=f"At the hub {present.origin.label}", basis=f"received {received}")
    delivery = (
        last.delivery
        if last.delivery.is_actual
        else replace(last.delivery, at=whole.expected_delivery)
    )
    return replace(now, pickup=first.pickup, delivery=delivery, route=[])


def _where(request: Request, timeline: Timeline, route: list[Movement]) -> tuple[str, str]:
    last = next(reversed(timeline.present_attempt), None)
    place = last.place if last and last.place else request.origin
    basis = f"as reported {moment(last.at, place.zone)}" if last else "nothing is reported yet"
    if request.status in (Status.DELIVERED, Status.RETURNED):
        return f"In {place.label if last else request.destination.label}", basis if last else ""
    if request.status == Status.HANDED_OVER and (last or request.picked_up_at):
        return f"With {request.partner_name}", basis
    if not last and request.follow_up:
        return f"In {place.label}", "back from a failed delivery"
    is_driven = request.status == Status.UNDER_WAY and request.fulfilment == Fulfilment.OWN_FLEET
    if last and is_driven and last.kind != Kind.ARRIVED:
        return (
            f"On {request.vehicle or 'its way'}",
            f"last seen in {place.label}, {moment(last.at, place.zone)}",
        )
    if last and last.is_leaving:
        left = f"it left {place.label} {moment(last.at, place.zone)}"
        return f"On {last.details.vehicle or 'its way'}", left
    unreported = [
        m for m in route if not timeline.was_aboard(m.pk) and (not last or m.departs >= last.at)
    ]
    if left_by_now := [m for m in unreported if clock.has_left(m.departs)]:
        movement, guess = left_by_now[-1], "by the timetable; nobody has reported it"
        if clock.has_left(movement.arrives):
            return f"Probably in {movement.destination.label}", guess
        return f"Probably on {movement}", guess
    if not last and request.status != Status.OPEN and clock.has_left(request.expected_pickup):
        return "Not known", f"its pickup in {place.label} has not been reported"
    if not last and request.status in (Status.UNDER_WAY, Status.SUBCONTRACTED, Status.HANDED_OVER):
        return "Not known", basis
    return f"In {place.label}", basis


def _carrier(request: Request, timeline: Timeline) -> str:
    if request.fulfilment == Fulfilment.SUBCONTRACTOR:
        given = timeline.last(Kind.SUBCONTRACTED)
        return (given and given.details.partner) or "A subcontractor"
    return request.partner_name or request.vehicle
