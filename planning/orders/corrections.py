"""Giving a report another time, or taking it back. What stands afterwards must be possible."""

from collections.abc import Callable, Collection
from datetime import datetime

from django.db.models import QuerySet

from planning.carriers.actors import Source
from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.network.models import EventKind as Kind
from planning.network.models import Request, RequestEvent
from planning.solvers.routing.plan import Action

from . import lifecycle, reports, wording
from .timeline import REPORTS, Entry, Timeline

# Decisions that rest on the reports before them.
BUILDS_ON_REPORTS = (Kind.RELEASED, Kind.RESCHEDULED, Kind.RETURNING, Kind.CANCELLED)


@exclusive()
def correct(request: Request, number: int, at: datetime | None) -> QuerySet[RequestEvent]:
    """With no time, the report is undone."""
    timeline = Timeline.of(request)
    entries = report_of(timeline, number)
    _require_possible(request, timeline, entries, at)
    return lifecycle.correct(entries, at)


@exclusive()
def correct_each(
    requests: QuerySet[Request], is_meant: Callable[[Entry], bool], at: datetime | None
) -> None:
    """For all of the orders, or for none."""
    timelines, chosen = Timeline.of_each(requests), []
    for request in requests:
        if entries := [entry for entry in timelines[request.pk].sightings if is_meant(entry)]:
            _require_possible(request, timelines[request.pk], entries, at)
            chosen += entries
    if chosen:
        lifecycle.correct(chosen, at)


def report_of(timeline: Timeline, number: int) -> list[Entry]:
    """The entry, with any that the same report made: a departure may be the pickup too."""
    entry = next((entry for entry in timeline.entries if entry.event.number == number), None)
    if entry is None:
        raise Refused("This order has no such report.")
    if obstacle := why_fixed(entry):
        raise Refused(obstacle)
    return [
        other
        for other in timeline.standing
        if other is entry
        or (
            entry.event.voyage
            and (other.event.voyage, other.at, other.place)
            == (entry.event.voyage, entry.at, entry.place)
            and other.kind in REPORTS
        )
    ]


def planned_for(request: Request, entry: Entry) -> datetime:
    """What a new time for the entry is measured against."""
    ends = {request.origin: Action.PICKUP, request.destination: Action.DELIVERY}
    return (
        reports.planned_for(request, ends.get(entry.place) if entry.place else None)[1] or entry.at
    )


def why_fixed(entry: Entry) -> str:
    """Empty for an entry that can be corrected."""
    if entry.is_undone:
        return "That report has been undone already."
    if entry.kind == Kind.CANCELLED:
        return "To take a cancellation back, reopen the order."
    if entry.details.is_summary:
        return "That follows from a report of one of its legs. Correct that one."
    if entry.kind not in REPORTS or entry.details.is_undated:
        return "That is no report, so it cannot be corrected."
    if entry.event.source == Source.PARTNER:
        return f"That report is from {entry.event.actor or 'a partner'}, who can correct it."
    return ""


def in_the_way_of_undoing(timeline: Timeline, entries: Collection[Entry]) -> Entry | None:
    later = _around(timeline, entries)[1]
    first = min(entry.event.number for entry in entries)
    later += [
        e for e in timeline.standing if e.kind in BUILDS_ON_REPORTS and e.event.number > first
    ]
    return later[-1] if later else None


def _require_possible(
    request: Request, timeline: Timeline, entries: list[Entry], at: datetime | None
) -> None:
    if at is None:
        if obstacle := in_the_way_of_undoing(timeline, entries):
            raise Refused(
                f"That cannot be undone, since more has happened to {request}: "
                f"{wording.with_time(obstacle)}."
            )
        return
    earlier, later = _around(timeline, entries)
    for side, neighbours in (("before", earlier[-1:]), ("after", later[:1])):
        for other in neighbours:
            # At one time, entries stand in the order in which we heard of them.
            is_first = (at, entries[0].event.number) < (other.at, other.event.number)
            if is_first == (side == "before"):
                raise Refused(
                    f"That would be {side} another report of {request}: {wording.with_time(other)}."
                )


def _around(timeline: Timeline, entries: Collection[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The other sightings before them, and those after."""
    numbers = {entry.event.number for entry in entries}
    others = [e for e in timeline.sightings if e.event.number not in numbers]
    first = min((entry.at, entry.event.number) for entry in entries)
    earlier = [e for e in others if (e.at, e.event.number) < first]
    return earlier, others[len(earlier) :]
