"""A partner's order: taking it into our lists, and telling its owner what becomes of it."""

from dataclasses import replace
from datetime import datetime
from itertools import count
from textwrap import shorten

from planning.carriers.actors import Source
from planning.network.models import Details, Location, Record, Request
from planning.network.models import EventKind as Kind
from planning.tables.doors import Door
from planning.tables.places import LocationRow
from planning.tables.requests import FailedAttempt, RequestRow

from . import lifecycle, reports
from .timeline import Entry, Timeline

# After these, what the owner knows may be out of date.
NEWSWORTHY = (Kind.PICKED_UP, Kind.DELIVERED, Kind.RETURNED, Kind.ATTEMPT_FAILED, Kind.CORRECTED)
Fact = tuple[str, datetime, str, str]  # Kind, time, action and reason.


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
    """Contacts and notes stay with the partner's order, and do not enter our address book."""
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


def failed_attempts(timeline: Timeline) -> tuple[FailedAttempt, ...]:
    return tuple(
        FailedAttempt(entry.at, entry.details.action, entry.details.reason)
        for entry in timeline.standing
        if entry.kind == Kind.ATTEMPT_FAILED
    )


def returned_at(timeline: Timeline) -> datetime | None:
    entry = timeline.last(Kind.RETURNED)
    return entry.at if entry else None


def take_in(
    request: Request, times: dict[Kind, datetime | None], failures: tuple[FailedAttempt, ...]
) -> None:
    """News says how things stand, so a repeat changes nothing and a correction undoes the old."""
    told: list[Fact] = [(kind, at, "", "") for kind, at in times.items() if at]
    told += [(Kind.ATTEMPT_FAILED, f.at, f.action, f.reason) for f in failures]
    entries = [e for e in Timeline.of(request).standing if e.kind in (*times, Kind.ATTEMPT_FAILED)]
    theirs = (e for e in entries if e.event.source in (Source.PARTNER, Source.MIGRATION))
    if outdated := [entry for entry in theirs if _fact(entry) not in told]:
        lifecycle.correct(outdated, None)
    known = set(map(_fact, entries))
    for kind, at, action, reason in sorted(told, key=lambda fact: fact[1]):
        if (kind, at, action, reason) not in known:
            at_sender = kind in (Kind.PICKED_UP, Kind.RETURNED) or action == "pickup"
            lifecycle.record(
                reports.only(request),
                Kind(kind),
                at=at,
                place=request.origin if at_sender else request.destination,
                details=Details(action=action, reason=reason),
                checks=False,
            )


def _fact(entry: Entry) -> Fact:
    return entry.kind, entry.at, entry.details.action, entry.details.reason
