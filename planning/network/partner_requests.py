"""Taking a partner's request into the lists of the carrier in scope."""

from dataclasses import replace
from itertools import count
from textwrap import shorten

from planning.tables.doors import Door
from planning.tables.places import LocationRow
from planning.tables.requests import RequestRow

from .models import Location, Record, Request


def copy_in(row: RequestRow, origin: Location, destination: Location, owner_name: str) -> Request:
    reference = _unused(Request, f"{row.reference} ({owner_name})"[:90])
    row = replace(row, reference=reference, origin=origin.code, destination=destination.code)
    row = replace(row, pinned_to="", planner="")
    copy = Request(owner_name=owner_name).fill(
        row, {origin.code: origin, destination.code: destination}
    )
    copy.save()
    return copy


def at_doors(row: RequestRow, pickup: Door, delivery: Door, instructions: str) -> RequestRow:
    """Contacts and notes stay with the partner's request, and do not enter our address book."""
    notes = (("Pickup: ", pickup.notes), ("Delivery: ", delivery.notes), ("", instructions))
    return replace(
        row,
        pickup_contact=pickup.contact,
        pickup_phone=pickup.phone,
        contact=delivery.contact,
        phone=delivery.phone,
        instructions=shorten("; ".join(end + text for end, text in notes[::-1] if text), 1000),
    )


def site_at(place: LocationRow, door: Door) -> Location:
    """Our location of that name, address and position. It is added if we have none."""
    place = replace(place, **door.address._asdict(), approximate=door.approximate)
    names = ["name", "latitude", "longitude", "time_zone", "opening_hours"]
    names += ["street"] * bool(place.street) + ["handling_minutes"] * bool(place.handling_minutes)
    same = {name: getattr(place, name) for name in names}
    site = Location.objects.filter(**same).first()
    if site is None:
        site = Location().fill(replace(place, code=_unused(Location, place.name[:30])), {})
        site.save()
    return site


def _unused(model: type[Record], wanted: str) -> str:
    keys = (wanted.strip() if number == 1 else f"{wanted.strip()} {number}" for number in count(1))
    return next(key for key in keys if not model.objects.filter(**{model.table.key: key}).exists())
