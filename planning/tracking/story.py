"""An order as its customer sees it. Only what is listed here gets onto that page.

Places go by their towns, since a location's own name may be that of a partner.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planning.network.models import FINISHED, Failure, FollowUp, Location, Request, Status
from planning.network.models import EventKind as Kind
from planning.orders.timeline import Entry, Timeline
from planning.orders.whereabouts import Time, whereabouts
from planning.solvers.routing.plan import Action
from planning.tables.gazetteer import nearest_town

from . import proofs
from .models import Proof

SAID: dict[str, str] = {
    Kind.PICKED_UP: "Collected",
    Kind.DEPARTED: "Departed",
    Kind.ARRIVED: "Arrived",
    Kind.HANDED_OVER: "Transferred",
    Kind.TAKEN_OVER: "Transferred",
    Kind.DELIVERED: "Delivered",
    Kind.RETURNED: "Returned to its sender",
}
WITH_NO_PLACE: dict[str, str] = {
    Kind.DELAYED: "Delayed",
    Kind.STRANDED: "Delayed",
    Kind.RESCHEDULED: "Another attempt is arranged",
    Kind.RETURNING: "To be returned to its sender",
    Kind.CANCELLED: "Cancelled",
    Kind.REOPENED: "No longer cancelled",
}


class Line(NamedTuple):
    at: datetime | None
    zone: ZoneInfo | None
    text: str


@dataclass(frozen=True, slots=True)
class Story:
    reference: str
    customer_reference: str
    state: str
    is_over: bool
    destination: str
    delivery: Time
    lines: list[Line]
    proofs: list[Proof]


def story_of(request: Request) -> Story:
    return Story(
        request.reference.removesuffix(f" ({request.owner_name})"),
        request.customer_reference,
        state_of(request),
        request.status in FINISHED,
        where(request.destination),
        whereabouts(request, Timeline.of(request)).delivery,
        _lines(request),
        proofs.of_delivery(request),
    )


def state_of(request: Request) -> str:
    parts = [request, *request.legs]
    if request.status in FINISHED:
        return request.get_status_display()
    if failed := next((part.failed for part in parts if part.failed), ""):
        return f"The {failed} failed"
    if any(part.follow_up == FollowUp.RETURN for part in parts):
        return "Being returned"
    if request.picked_up_at or request.status == Status.UNDER_WAY:
        return "On its way"
    return "Received" if request.status in (Status.OPEN, Status.OFFERED) else "Planned"


def where(place: Location) -> str:
    if place.town:
        return f"in {place.town}"
    return f"near {nearest_town(place.latitude, place.longitude).name}"


def _lines(request: Request) -> list[Line]:
    parts, told = request.legs or [request], list[tuple[Entry, str]]()
    for part in parts:
        told += _told(Timeline.of(part), part == parts[0], part == parts[-1])
    plans = (e for e in Timeline.of(request).standing if _is_planning(e))
    told += [(entry, "Planned") for entry in list(plans)[:1]]
    told.sort(key=lambda pair: (pair[0].at, pair[0].event.number))
    # Work may be entered after it was done.
    is_in_order = not told or request.created_at.replace(second=0, microsecond=0) <= told[0][0].at
    lines = [Line(request.created_at, None, "Order received")] * is_in_order
    for entry, text in told:
        if not lines or text != lines[-1].text:  # Each leg is cancelled or delayed on its own.
            lines.append(Line(None if entry.details.is_undated else entry.at, entry.zone, text))
    return lines


def _is_planning(entry: Entry) -> bool:
    is_won_by_a_partner = entry.kind == Kind.HANDED_OVER and not entry.place
    return is_won_by_a_partner or entry.kind in (Kind.PLANNED, Kind.SUBCONTRACTED)


def _told(timeline: Timeline, is_first: bool, is_last: bool) -> Iterator[tuple[Entry, str]]:
    has_left = not is_first
    for entry in (entry for entry in timeline.standing if not _is_planning(entry)):
        action, said = entry.details.action, SAID.get(entry.kind)
        is_at_a_door = is_first if action == Action.PICKUP else is_last
        if entry.kind in WITH_NO_PLACE:
            yield entry, WITH_NO_PLACE[entry.kind]
            continue
        if entry.kind == Kind.ATTEMPT_FAILED:
            why = Failure(entry.details.reason)
            cause = "" if why == Failure.OTHER else f". {why.label}"
            yield entry, f"The {action} failed{cause}" if is_at_a_door else "Delayed"
            continue
        if entry.kind == Kind.ARRIVED and action:
            said = f"The driver arrived for the {action}" if is_at_a_door else None
        elif entry.kind == Kind.PICKED_UP:
            said, has_left = "Loaded" if has_left else said, True
        elif entry.kind == Kind.DELIVERED and not is_last:
            said = "Received at a hub"
        if said:
            yield entry, f"{said} {where(entry.place)}" if entry.place else said
