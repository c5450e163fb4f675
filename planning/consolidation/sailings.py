"""What becomes of an accepted load list: it sails and arrives, and containers drop out."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.formats import moment
from planning.network.models import IN_HAND, Location, Request, RequestEvent, Status
from planning.network.models import EventKind as Kind
from planning.orders import commitments, lifecycle
from planning.orders.lifecycle import Outlook
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.runs.models import Run
from planning.scheduled import voyages
from planning.scheduled.voyages import End
from planning.solvers.routing.plan import Action

from .models import Sailing, in_cents
from .results import Way


def aboard(sailing: Sailing) -> QuerySet[Request]:
    """Those that it has yet to unload."""
    waiting = sailing.containers.filter(status__in=IN_HAND, failed="")
    return waiting.exclude(pk__in=_tried_to_deliver(sailing.run_id))


def outlook_of(sailing: Sailing) -> Outlook:
    return Outlook(sailing.corridor.name, sailing.departs, sailing.arrives)


def planned_for(sailing: Sailing, end: End) -> tuple[Location, datetime]:
    """A sailing's times are on the clock of its origin."""
    transit = timedelta(hours=sailing.corridor.transit_hours)
    when = sailing.scheduled if end == End.DEPARTURE else sailing.departs + transit
    return sailing.corridor.origin, when


def update_outlooks(sailing: Sailing) -> None:
    lifecycle.expect(
        dict.fromkeys(aboard(sailing).values_list("pk", flat=True), outlook_of(sailing))
    )


@exclusive()
def depart(sailing: Sailing, at: datetime) -> None:
    _require_load(sailing)
    voyages.set_time(sailing, End.DEPARTURE, at)
    origin, loaded = sailing.corridor.origin, sailing.containers.exclude(failed=Action.PICKUP)
    timelines = Timeline.of_each(loaded)
    for request in loaded:
        for entry in timelines[request.pk].present_attempt:
            is_possible = entry.at <= at if entry.place == origin else entry.at > at
            if not is_possible:
                raise Refused(f"That does not fit the report of {request}, {moment(entry.at)}.")
    voyages.load(sailing, sailing.corridor.name, loaded, origin)
    update_outlooks(sailing)


@exclusive()
def arrive(sailing: Sailing, at: datetime, terminal: Location | None = None) -> None:
    """At one terminal, or at all that are left. Its containers there are delivered."""
    _require_load(sailing)
    ending = aboard(sailing).filter(destination=terminal) if terminal else aboard(sailing)
    if terminal and not ending:
        raise Refused(f"Nothing aboard goes to {terminal.label}.")
    if sailing.departed_at and at <= sailing.departed_at:
        raise Refused(f"{sailing} has to arrive after it has left.")
    if ending.count() == aboard(sailing).count():
        voyages.set_time(sailing, End.ARRIVAL, at)
    containers, timelines = list(ending.select_related("destination")), Timeline.of_each(ending)
    for request in containers:
        if (last := timelines[request.pk].last_sighting) and at < last.at:
            raise Refused(f"That is before the last report of {request}, {moment(last.at)}.")
    for place in sorted({request.destination for request in containers}, key=str):
        there = [request for request in containers if request.destination == place]
        voyages.deliver(
            sailing, voyages.unload(sailing, sailing.corridor.name, there, place, at), place, at
        )


@exclusive()
def correct(sailing: Sailing, end: End, at: datetime | None) -> None:
    sailing.refresh_from_db()
    seen = RequestEvent.objects.filter(voyage=sailing.pk).values("request")
    voyages.correct(sailing, end, at, Request.objects.filter(pk__in=seen))
    update_outlooks(sailing)


def _require_load(sailing: Sailing) -> None:
    sailing.refresh_from_db()
    if not sailing.containers.exists():
        raise Refused(f"Nothing is loaded on {sailing}.")


def dropped_from(run: Run) -> set[str]:
    """The references that an accepted list sent off, and that did not go."""
    if not run.accepted_at:
        return set()
    is_held = Q(commitment=run.pk) & ~Q(failed=Action.PICKUP)
    went = Request.objects.filter(is_held | Q(pk__in=_tried_to_deliver(run.pk)))
    sent = {entry.reference for entry in run.typed_result.entries if entry.way != Way.HOLD}
    return sent.difference(went.values_list("reference", flat=True))


def _tried_to_deliver(run_id: Any) -> QuerySet[RequestEvent, Any]:
    """Failed deliveries that have been decided on, and so can no longer be undone."""
    decided = RequestEvent.objects.filter(kind__in=(Kind.RESCHEDULED, Kind.RETURNING))
    return decided.filter(commitment=run_id, data__action=Action.DELIVERY.value).values("request")


def follow_requests(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    if kind not in (Kind.CANCELLED, Kind.RELEASED, Kind.ATTEMPT_FAILED, Kind.CORRECTED):
        return
    lists = RequestEvent.objects.filter(request__in=requests).values("commitment")
    for sailing in Sailing.objects.filter(run_id__in=lists) if Sailing.objects.exists() else ():
        if kind == Kind.CORRECTED and sailing.is_reported:
            # With its report undone, it was not aboard when the barge left.
            commitments.reopen(aboard(sailing).filter(pk__in=requests, status=Status.PLANNED))
        elif kind == Kind.CORRECTED:
            update_outlooks(sailing)
        _recount(sailing)


def _recount(sailing: Sailing) -> None:
    run = Run.objects.filter(pk=sailing.run_id).first() if sailing.run_id else None
    if run is None:
        return
    problem, gone = run.typed_input.corridor.problem, dropped_from(run)
    loaded, trucked = (
        [entry.terminal for entry in run.typed_result.going(way) if entry.reference not in gone]
        for way in (Way.LOAD, Way.TRUCK)
    )
    prices = {terminal.name: terminal.truck_cost for terminal in problem.terminals}
    sailing.loaded, sailing.trucked = len(loaded), len(trucked)
    sailing.truck_cost = in_cents(sum(prices[code] for code in trucked))
    if not (sailing.is_reported or clock.has_left(sailing.departs)):  # Else the trip is paid for.
        sailing.trip_cost = in_cents(problem.trip_cost(loaded))
    sailing.save(update_fields=["loaded", "trucked", "truck_cost", "trip_cost"])
