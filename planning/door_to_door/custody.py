"""Freight changing hands, and news of it for those who held it before."""

from dataclasses import replace
from datetime import datetime, timedelta
from uuid import UUID

from planning.carriers.errors import Refused
from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope, current_carrier
from planning.carriers.services import audit
from planning.network.models import Fulfilment, Location, Request, Status
from planning.network.partner_requests import copy_in, site_at
from planning.tables.globe import Point, great_circle_km
from planning.tables.places import LocationRow
from planning.tables.requests import RequestRow

from . import agreements, border, services
from .advice import Move
from .models import Holder, Milestone, Shipment, Side, Stage

SAME_ADDRESS_KM = 0.5
POSITION = ("latitude", "longitude", "time_zone")
GOODS = ("due", "weight_kg", "volume_m3", "pallets")


def note(shipment: Shipment, at: datetime, text: str, place: Location | None = None) -> None:
    zone = (place or shipment.place).time_zone
    Milestone.objects.create(shipment=shipment, at=at, time_zone=zone, text=text[:300])


def free_after(arrival: datetime, place: Location) -> datetime:
    return arrival + timedelta(minutes=float(place.handling_minutes or 0))


def side_for(move: Move) -> tuple[Side, Carrier]:
    for side, partner in agreements.in_force():
        if (side.location.code, partner.name) == (move.origin, move.name):
            return side, partner
    raise Refused(f"You no longer hand over to {move.name} there. Ask for options again.")


def hand_over(shipment: Shipment, move: Move, at: datetime) -> None:
    side, partner = side_for(move)
    request, end, sender = shipment.request, shipment.request.destination, current_carrier()
    consignment = border.Consignment(
        agreement=side.agreement_id,
        reference=request.reference.removesuffix(f" ({request.owner_name})"),
        site=end.label,
        at=at,
        skills=tuple(request.skills),
        **{name: getattr(end, name) for name in POSITION},
        **{name: getattr(request, name) for name in GOODS},
    )
    border.send(
        shipment.journey, consignment, partner, f"reference, destination and load of {request}"
    )
    Request.objects.filter(pk=request.pk).update(
        status=Status.HANDED_OVER, fulfilment=Fulfilment.PARTNER, partner_name=partner.name
    )
    shipment.stage = Stage.HANDED_OVER
    with carrier_scope(partner):
        _take_over(consignment, shipment.journey, sender)


def _take_over(consignment: border.Consignment, journey: UUID, sender: Carrier) -> None:
    place = Side.own().get(agreement=consignment.agreement).location
    shipment = Shipment.with_places().filter(journey=journey).first()
    if shipment is None:
        shipment = Shipment(request=_copy(consignment, place, sender), journey=journey)
        Holder.objects.create(journey=journey, carrier=current_carrier())
    ours = Request.objects.filter(pk=shipment.request_id)
    ours.update(status=Status.UNDER_WAY, commitment=journey, partner_name="")
    ours.filter(picked_up_at=None).update(picked_up_at=consignment.at)
    shipment.stage, shipment.place, shipment.ready = Stage.WAITING, place, consignment.at
    shipment.move_data = None
    services.replan(shipment, place, consignment.at, by=None)
    shipment.save()
    note(shipment, consignment.at, f"Taken over from {sender} in {place.label}")
    audit(None, f"Took over {shipment} from {sender}.")


def _copy(consignment: border.Consignment, place: Location, sender: Carrier) -> Request:
    position = {name: getattr(consignment, name) for name in POSITION}
    end = location_at(consignment) or site_at(
        LocationRow(code="", name=consignment.site, **position)
    )
    goods = {name: getattr(consignment, name) for name in (*GOODS, "skills")}
    row = RequestRow(reference=consignment.reference, origin="", destination="", **goods)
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
    news = border.News(shipment.chance, shipment.request.delivered_at)
    others = Holder.objects.filter(journey=shipment.journey).exclude(carrier=current_carrier())
    for holder in others.select_related("carrier"):
        if news != border.sent(shipment.journey, border.News, holder.carrier):
            border.send(shipment.journey, news, holder.carrier, f"how {shipment} stands")
        with carrier_scope(holder.carrier):
            _hear(Shipment.with_places().get(journey=shipment.journey), news)


def _hear(shipment: Shipment, news: border.News) -> None:
    shipment.chance = news.chance
    if news.delivered_at:
        shipment.stage = Stage.DELIVERED
        delivered = {"status": Status.DELIVERED, "delivered_at": news.delivered_at}
        Request.objects.filter(pk=shipment.request_id).update(**delivered)
        note(shipment, news.delivered_at, "Delivered by a partner", shipment.request.destination)
    shipment.save(update_fields=["chance", "stage"])
