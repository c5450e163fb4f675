"""What a carrier that holds a partner's goods tells their owner, and how that is taken in."""

from datetime import datetime

from planning.carriers.actors import Source
from planning.tables.requests import FailedAttempt

from . import lifecycle, reports
from .models import Details, Request
from .models import EventKind as Kind
from .timeline import Entry, Timeline

# After these, what the owner knows may be out of date.
NEWSWORTHY = (Kind.PICKED_UP, Kind.DELIVERED, Kind.RETURNED, Kind.ATTEMPT_FAILED, Kind.CORRECTED)
Fact = tuple[str, datetime, str, str]  # Kind, time, action and reason.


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
