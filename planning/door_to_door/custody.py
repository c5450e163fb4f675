"""Freight changing hands, and news of it for those who held it before."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import msgspec

from planning.carriers import inbox
from planning.carriers.actors import Source, current_actor
from planning.carriers.errors import Refused
from planning.carriers.models import Carrier, Disclosure
from planning.carriers.scoping import current_carrier
from planning.carriers.services import audit
from planning.network.models import Details, Fulfilment, Location, Request
from planning.network.models import EventKind as Kind
from planning.orders import lifecycle, partners, reports
from planning.orders.lifecycle import Hold
from planning.orders.partners import at_doors, copy_in, site_at
from planning.orders.timeline import Timeline
from planning.tables.doors import Door, door_of
from planning.tables.globe import Point, great_circle_km
from planning.tables.places import LocationRow
from planning.tables.requests import RequestRow
from planning.tracking import proofs
from planning.tracking.proofs import Evidence, Receipt

from . import agreements, border
from .advice import Move
from .models import Holder, Shipment, Side

SAME_ADDRESS_KM = 0.5
POSITION = ("latitude", "longitude", "time_zone")
GOODS = ("due", "weight_kg", "volume_m3", "pallets", "loading_metres", "un_number")


def free_after(arrival: datetime, place: Location) -> datetime:
    return arrival + timedelta(minutes=float(place.handling_minutes or 0))


def side_for(move: Move) -> tuple[Side, Carrier]:
    for side, partner in agreements.in_force():
        if (side.location.code, partner.name) == (move.origin, move.name):
            return side, partner
    raise Refused(f"You no longer hand over to {move.name} there. Ask for options again.")


def hand_over(shipment: Shipment, move: Move, at: datetime) -> None:
    side, partner = side_for(move)
    request, end = shipment.request, shipment.request.destination
    consignment = border.Consignment(
        agreement=side.agreement_id,
        reference=request.reference.removesuffix(f" ({request.owner_name})"),
        site=end.label,
        at=at,
        skills=tuple(request.skills),
        instructions=request.instructions,
        door=door_of(request.to_row(), end.to_row(), is_pickup=False),
        **{name: getattr(end, name) for name in POSITION},
        **{name: getattr(request, name) for name in GOODS},
    )
    summary = f"reference, destination, contact and load of {request}"
    reports.require_in_order(request, shipment.place, at)
    lifecycle.record(
        reports.only(request),
        Kind.HANDED_OVER,
        at=at,
        place=shipment.place,
        hold=Hold(shipment.journey, Fulfilment.PARTNER, partner.name),
        outlooks={},
        details=Details(partner=partner.name),
    )
    inbox.post(border.send(shipment.journey, consignment, partner, summary), partner)


def take_over(message: Disclosure) -> None:
    consignment = msgspec.convert(message.content, border.Consignment)
    journey, sender = message.topic, message.carrier
    place = Side.own().get(agreement=consignment.agreement).location
    shipment = Shipment.objects.filter(journey=journey).first()
    if shipment is None:
        request = _copy(consignment, place, sender)
        shipment = Shipment(request=request, journey=journey, place=place, ready=consignment.at)
        shipment.save()
        Holder.objects.create(journey=journey, carrier=current_carrier())
    lifecycle.record(
        reports.only(shipment.request),
        Kind.TAKEN_OVER,
        at=consignment.at,
        place=place,
        hold=Hold(journey, Fulfilment.SCHEDULED),
        details=Details(partner=sender.name),
    )
    audit(None, f"Took over {shipment} from {sender}.")


def _copy(consignment: border.Consignment, place: Location, sender: Carrier) -> Request:
    position = {name: getattr(consignment, name) for name in POSITION}
    end = location_at(consignment) or site_at(
        LocationRow(code="", name=consignment.site, **position), consignment.door
    )
    # Our own location there may be the neighbour's, so the address goes with the order.
    is_elsewhere = consignment.door.street and consignment.door.street != end.street
    address = [f"Deliver to {consignment.site}, {consignment.door.line}"] * bool(is_elsewhere)
    instructions = "; ".join(filter(None, [*address, consignment.instructions]))
    goods = {name: getattr(consignment, name) for name in (*GOODS, "skills")}
    row = RequestRow(reference=consignment.reference, origin="", destination="", **goods)
    row = at_doors(row, Door(), consignment.door, instructions)
    is_in_time = not consignment.due or consignment.at <= consignment.due
    return copy_in(
        replace(row, ready=consignment.at if is_in_time else None), place, end, sender.name
    )


def location_at(point: Point) -> Location | None:
    """Our location at a partner's destination, if we have one there."""
    locations = list(Location.objects.all())
    [distances] = great_circle_km([point], locations)
    return locations[distances.argmin()] if distances.min() <= SAME_ADDRESS_KM else None


def tell_the_others(shipment: Shipment) -> None:
    others = Holder.objects.filter(journey=shipment.journey).exclude(carrier=current_carrier())
    if not others:
        return
    timeline = Timeline.of(shipment.request)
    news = border.News(
        shipment.chance,
        timeline.progress().delivered_at,
        partners.returned_at(timeline),
        partners.failed_attempts(timeline),
    )
    told = msgspec.json.decode(msgspec.json.encode(news))
    if told != shipment.told:
        shipment.told = told
        shipment.save(update_fields=["told"])
        for holder in others.select_related("carrier"):
            sent = border.send(shipment.journey, news, holder.carrier, f"how {shipment} stands")
            inbox.post(sent, holder.carrier)


def hear(message: Disclosure) -> None:
    news = msgspec.convert(message.content, border.News)
    ours = Shipment.objects.filter(journey=message.topic)
    times = {Kind.DELIVERED: news.delivered_at, Kind.RETURNED: news.returned_at}
    partners.take_in(ours.get().request, times, news.failures)
    ours.update(chance=news.chance, told=None)  # Should it come back, our own news is new again.


def pass_on_proof(request: Request, evidence: Evidence, **_: Any) -> None:
    """A proof that came from a holder has gone to all the others too."""
    last = [request, *request.legs][-1]
    for shipment in Shipment.objects.filter(request=last):
        others = Holder.objects.filter(journey=shipment.journey).exclude(carrier=current_carrier())
        for holder in () if current_actor().source == Source.PARTNER else others:
            receipt, summary = Receipt("", evidence), f"who signed for {shipment}"
            inbox.post(
                border.send(shipment.journey, receipt, holder.carrier, summary), holder.carrier
            )


def take_proof(message: Disclosure) -> None:
    request = Shipment.objects.get(journey=message.topic).request
    proofs.take_in(request, msgspec.convert(message.content, Receipt).evidence)
