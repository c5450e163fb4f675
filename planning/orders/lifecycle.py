"""The one place that changes an order's status. Each change is an event, and works on sets."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from msgspec.structs import replace

from planning.carriers.actors import current_actor
from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.network import sql
from planning.network.models import Details, EventCounter, Location, Request, RequestEvent, Status
from planning.network.models import EventKind as Kind
from planning.network.signals import events_recorded, outlooks_changed, work_changed
from planning.runs import clock

from .timeline import Entry, Timeline
from .transitions import ENDS_THE_HOLD, Progress, after, can_follow


class Hold(NamedTuple):
    commitment: UUID | None = None
    fulfilment: str = ""
    partner_name: str = ""


class Outlook(NamedTuple):
    """What the planner that holds an order expects. None stands for unknown."""

    vehicle: str = ""
    expected_pickup: datetime | None = None
    expected_delivery: datetime | None = None


NO_DETAILS = Details()


@exclusive()
def record(
    requests: QuerySet[Request],
    kind: Kind,
    *,
    at: datetime | None = None,
    place: Location | None = None,
    voyage: UUID | None = None,
    hold: Hold | None = None,
    outlooks: Mapping[str, Outlook] | None = None,
    details: Details = NO_DETAILS,
    checks: bool = True,
) -> QuerySet[RequestEvent]:
    """Gives each order an event, and the status that follows. `outlooks` are by reference."""
    at, changed, events = at or clock.now(), [], []
    if kind in ENDS_THE_HOLD:
        hold = Hold()
    found = requests.order_by("reference").values_list(
        "id", "reference", "owner_name", "commitment", *Progress._fields
    )
    if checks:
        _require_possible(kind, [(row[1], row[4], bool(row[2])) for row in found])
    held = hold._asdict() if hold else {}
    for pk, reference, _, commitment, *before in found:
        progress = after(Progress(*before), kind, at, details)
        row, own = {"id": pk, **progress._asdict(), **held}, details
        if outlooks is not None:
            outlook = outlooks.get(reference, Outlook())._asdict()
            row |= outlook
            own = replace(details, **outlook | {"vehicle": details.vehicle or outlook["vehicle"]})
        elif kind in ENDS_THE_HOLD:
            row |= Outlook()._asdict()
        changed.append(row)
        holder = hold.commitment if hold else commitment
        events.append(
            {"request_id": pk, "status": progress.status, "commitment": holder, "data": own}
        )
    sql.update(Request, changed)
    return _append(kind, events, at=at, place_id=place and place.pk, voyage=voyage)


@exclusive()
def correct(entries: Collection[Entry], at: datetime | None) -> QuerySet[RequestEvent]:
    """Gives the entries another time, or with None undoes them. Their events are kept."""
    details, when = Details(is_undone=at is None), at or clock.now()
    requests = Request.objects.filter(pk__in={entry.event.request_id for entry in entries})
    timelines, commitments = (
        Timeline.of_each(requests),
        dict(requests.values_list("pk", "commitment")),
    )
    numbers, progress = {entry.event.number for entry in entries}, {}
    for pk, timeline in timelines.items():
        history = [event for e in timeline.entries for event in (e.event, *e.corrections)]
        history += [
            RequestEvent(corrects=event.number, at=when, data={"is_undone": details.is_undone})
            for event in history
            if event.number in numbers
        ]
        progress[pk] = Timeline(history).progress()
    sql.update(Request, [{"id": pk, **own._asdict()} for pk, own in progress.items()])
    events = [
        {
            "request_id": event.request_id,
            "status": progress[event.request_id].status,
            "commitment": commitments[event.request_id],
            "corrects": event.number,
            "place_id": event.place_id,
        }
        for event in (entry.event for entry in entries)
    ]
    return _append(Kind.CORRECTED, events, at=when, data=details)


def expect(outlooks: Mapping[UUID, Outlook]) -> None:
    """Expected times drift with every report, which is no event. `outlooks` are by id."""
    sql.update(Request, [{"id": pk, **outlook._asdict()} for pk, outlook in outlooks.items()])
    if outlooks:
        outlooks_changed.send(Request, ids=list(outlooks))


def last_number() -> int:
    return EventCounter.objects.values_list("last", flat=True).first() or 0


def outlook_of(request: Request) -> Outlook:
    return Outlook(request.vehicle, request.expected_pickup, request.expected_delivery)


def _require_possible(kind: Kind, requests: list[tuple[str, str, bool]]) -> None:
    if unfit := [
        f"{reference} ({Status(status).label.lower()})"
        for reference, status, is_a_partners in requests
        if not can_follow(kind, status, is_a_partners)
    ]:
        raise Refused(f"“{kind.label.capitalize()}” does not fit {listed(unfit)}.")


def _append(kind: Kind, rows: list[dict[str, Any]], **shared: Any) -> QuerySet[RequestEvent]:
    if not rows:
        return RequestEvent.objects.none()
    counter, actor = EventCounter.objects.first() or EventCounter(), current_actor()
    numbers = counter.last + 1, counter.last + len(rows)
    counter.last += len(rows)
    counter.save()
    for number, row in enumerate(rows, numbers[0]):
        row["number"] = number
    sql.insert(RequestEvent, rows, kind=kind, source=actor.source, actor=actor.name, **shared)
    events = RequestEvent.objects.filter(number__range=numbers)
    requests = Request.objects.filter(pk__in=events.values("request"))
    events_recorded.send(Request, kind=kind, events=events, requests=requests)
    work_changed.send(Request)
    return events
