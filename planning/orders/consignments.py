"""Keeping a split order in step with its legs: their sequence, their windows, and its status."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from itertools import pairwise
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.formats import moment
from planning.network import sql
from planning.network.models import CUT_OFF, FINISHED, HELD, Details, Location, Request, Status
from planning.network.models import EventKind as Kind
from planning.network.signals import legs_changed

from . import leg_windows, lifecycle
from .leg_windows import Chain
from .lifecycle import Hold, Outlook
from .timeline import REPORTS, Timeline

SUMMARY = Details(is_summary=True)
BEGUN = (Status.UNDER_WAY, Status.DELIVERED, Status.RETURNED)
ENDINGS: dict[str, Kind] = {Status.DELIVERED: Kind.DELIVERED, Status.RETURNED: Kind.RETURNED}
# By order: whether a report has come in, which may contradict the sequence of its legs.
_pending: ContextVar[dict[UUID, bool] | None] = ContextVar("pending", default=None)


@contextmanager
def as_one() -> Iterator[None]:
    """For a change of several steps, between which the legs need not fit together."""
    if _pending.get() is not None:
        yield
        return
    pending: dict[UUID, bool] = {}
    token = _pending.set(pending)
    try:
        yield
        while pending:  # Reviewing one may move the times of others.
            due = dict(pending)
            pending.clear()
            _review(due)
    finally:
        _pending.reset(token)


def note(consignments: Iterable[UUID], is_reported: bool = False) -> None:
    if consignments := set(consignments):
        with exclusive(), as_one():
            pending = _pending.get()
            assert pending is not None
            pending |= {pk: is_reported or pending.get(pk, False) for pk in consignments}


def follow_events(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    note(_parents(requests), kind in (*REPORTS, Kind.CORRECTED))


def follow_outlooks(ids: Collection[UUID], **_: Any) -> None:
    note(_parents(Request.objects.filter(pk__in=ids)))


def follow_hubs(**_: Any) -> None:
    """A transfer may take another time now."""
    note(_parents(Request.objects.filter(status__in=(Status.OPEN, *HELD))))


def chains_of(consignments: Collection[UUID] | QuerySet[Any]) -> dict[UUID, Chain]:
    legs = Request.objects.filter(parent__in=consignments).order_by("position")
    found, chains = list(legs), defaultdict[UUID, Chain](list)
    places = Location.objects.in_bulk(
        {end for r in found for end in (r.origin_id, r.destination_id)}
    )
    for leg in found:
        leg.origin, leg.destination = places[leg.origin_id], places[leg.destination_id]
        if leg.parent_id:
            chains[leg.parent_id].append(leg)
    return dict(chains)


def present_leg(legs: Chain) -> Request:
    """The one that has the goods, or will have them next."""
    return next((leg for leg in legs if leg.status not in FINISHED), legs[-1])


def _parents(requests: QuerySet[Request]) -> list[Any]:
    return list(requests.filter(parent__isnull=False).order_by().values_list("parent", flat=True))


def _review(due: dict[UUID, bool]) -> None:
    chains = chains_of(due)
    for pk in (pk for pk in chains if due[pk]):
        _require_in_order(chains[pk])
    leg_windows.fit_open_legs(chains.values())
    legs_changed.send(Request, chains=list(chains.values()))
    _summarise(chains)


def _require_in_order(legs: Chain) -> None:
    for before, leg in pairwise(legs):
        if leg.status not in BEGUN:
            continue
        hub, left = before.destination, leg.picked_up_at or leg.delivered_at
        if before.status != Status.DELIVERED:
            raise Refused(
                f"{leg} cannot have left {hub.label} before {before} has arrived there. "
                "Record that arrival first."
            )
        if left and before.delivered_at and left < before.delivered_at:
            raise Refused(
                f"{leg} cannot have left {hub.label} before {before} arrived there, "
                f"{moment(before.delivered_at, hub.zone)}."
            )


def _summarise(chains: dict[UUID, Chain]) -> None:
    """With events of its own, so that a program that knows nothing of legs can follow it."""
    wholes = Request.objects.filter(pk__in=chains)
    _take_back(wholes, chains)
    events: dict[tuple[Kind, datetime | None, Location | None, str], list[UUID]] = defaultdict(list)
    for pk, status in wholes.values_list("pk", "status"):
        legs = chains[pk]
        for kind, at, place in _steps(status, legs):
            events[kind, at, place, legs[-1].fulfilment].append(pk)
    order = Kind.REOPENED, Kind.PLANNED, Kind.PICKED_UP
    for key in sorted(
        events, key=lambda key: order.index(key[0]) if key[0] in order else len(order)
    ):
        kind, at, place, fulfilment = key
        these, hold = Request.objects.filter(pk__in=events[key]), Hold(None, fulfilment)
        lifecycle.record(these, kind, at=at, place=place, hold=hold, details=SUMMARY, checks=False)
    outlooks = {pk: _outlook(legs) for pk, legs in chains.items()}
    stored = wholes.values_list("pk", *Outlook._fields)
    changed = (pk for pk, *outlook in stored if tuple(outlook) != outlooks[pk])
    sql.update(Request, [{"id": pk, **outlooks[pk]._asdict()} for pk in changed])


def _take_back(wholes: QuerySet[Request], chains: dict[UUID, Chain]) -> None:
    """A report of a leg has been undone, or given another time."""
    begun = wholes.filter(status__in=BEGUN).values_list(
        "pk", "status", "picked_up_at", "delivered_at"
    )
    for pk, status, picked_up_at, delivered_at in list(begun):
        legs, wrong = chains[pk], dict[Kind, datetime | None]()
        if status in ENDINGS and (legs[-1].status, legs[-1].delivered_at) != (status, delivered_at):
            wrong[ENDINGS[status]] = legs[-1].delivered_at
        if (collected := _collected(legs)) != picked_up_at:
            wrong[Kind.PICKED_UP] = collected
        for kind, at in wrong.items():
            if entry := Timeline.of(Request(pk=pk)).last(kind):
                lifecycle.correct([entry], at)


def _collected(legs: Chain) -> datetime | None:
    """With no pickup on record, it was collected by the time that it arrived."""
    return (legs[0].picked_up_at or legs[0].delivered_at) if legs[0].status in BEGUN else None


def _steps(status: str, legs: Chain) -> Iterator[tuple[Kind, datetime | None, Location | None]]:
    """The events that lead from the order's stored status to the one that its legs give."""
    if status in ENDINGS:
        return
    if all(leg.status == Status.CANCELLED for leg in legs):
        yield from [(Kind.CANCELLED, None, None)] * (status != Status.CANCELLED)
        return
    if status == Status.CANCELLED:
        yield Kind.REOPENED, None, None
        status = Status.OPEN
    if collected := _collected(legs):
        yield from [(Kind.PICKED_UP, collected, legs[0].origin)] * (status != Status.UNDER_WAY)
    elif any(leg.status == Status.OPEN for leg in legs):
        yield from [(Kind.RELEASED, None, None)] * (status != Status.OPEN)
    elif status == Status.OPEN:
        yield Kind.PLANNED, None, None
    if ending := ENDINGS.get(legs[-1].status):
        yield ending, legs[-1].delivered_at, legs[-1].destination


def _outlook(legs: Chain) -> Outlook:
    is_sure = not any(
        leg.setback in CUT_OFF or leg.failed or leg.status == Status.OPEN for leg in legs
    )
    delivery = legs[-1].expected_delivery if is_sure else None
    return Outlook(present_leg(legs).vehicle, legs[0].expected_pickup, delivery)
