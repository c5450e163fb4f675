"""Taking orders into an accepted plan, and out of it again."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.network.models import EventKind as Kind
from planning.network.models import Fulfilment, Record, Request, Status
from planning.tables.requests import RequestRow

from . import lifecycle, reports
from .assignment import meant_for
from .consignments import BEGUN
from .lifecycle import Hold, Outlook
from .reports import NEXT_STATUSES, next_statuses

__all__ = [
    "NEXT_STATUSES",
    "assign",
    "commit",
    "next_statuses",
    "record_status",
    "release",
    "reopen",
    "still_waiting",
    "unchanged",
]

R = TypeVar("R", bound=Record)
KIND_FOR = {Status.OPEN: Kind.RELEASED, Status.UNDER_WAY: Kind.PICKED_UP}


def unchanged(model: type[R], rows: Collection[Any]) -> dict[str, R]:
    """The stored records of rows that a run froze, by key. Refuses if any differs by now."""
    frozen = {getattr(row, model.table.key): row for row in rows}
    stored = {str(r): r for r in model.with_places().filter(**{f"{model.table.key}__in": frozen})}
    if changed := [
        key
        for key in frozen
        if key not in stored or not model.table.plans_alike(stored[key].to_row(), frozen[key])
    ]:
        raise Refused(
            f"These {model._meta.verbose_name_plural} were changed or deleted "
            f"after this plan was made: {listed(changed)}. Plan again."
        )
    return stored


@exclusive()
def commit(
    rows_by_status: Mapping[Status, Collection[RequestRow]],
    commitment: UUID,
    fulfilment: Fulfilment = Fulfilment.OWN_FLEET,
    planner: str = "",
    outlooks: Mapping[str, Outlook] | None = None,
) -> None:
    """`fulfilment` is that of the orders that are not subcontracted."""
    still_waiting([row for rows in rows_by_status.values() for row in rows], planner)
    for status, rows in rows_by_status.items():
        chosen = Request.objects.filter(reference__in=[row.reference for row in rows])
        assign(chosen, status, commitment, fulfilment, outlooks)


def still_waiting(rows: Collection[RequestRow], planner: str = "") -> list[Request]:
    """Refuses unless each is as it was frozen, open, and not meant for another planner."""
    requests = unchanged(Request, rows)
    if taken := [request for request in requests.values() if request.status != Status.OPEN]:
        raise Refused(f"These orders are no longer open: {_with_status(taken)}. Plan again.")
    if split := [str(request) for request in requests.values() if request.is_split]:
        raise Refused(f"These orders now travel in legs: {listed(split)}. Plan again.")
    others = Request.objects.filter(reference__in=requests).exclude(meant_for(planner))
    if planner and others:
        names = listed(map(str, others))
        raise Refused(f"These orders are now meant for another planner: {names}. Plan again.")
    return list(requests.values())


def assign(
    requests: QuerySet[Request],
    status: Status,
    commitment: UUID,
    fulfilment: Fulfilment = Fulfilment.OWN_FLEET,
    outlooks: Mapping[str, Outlook] | None = None,
) -> None:
    """For a caller that holds the lock, and has made sure that the orders are its to place."""
    if status == Status.SUBCONTRACTED:
        fulfilment = Fulfilment.SUBCONTRACTOR
    kind, hold = KIND_FOR.get(status) or Kind(status), Hold(commitment, fulfilment)
    lifecycle.record(requests, kind, hold=hold, outlooks=outlooks or {}, checks=False)


def reopen(requests: QuerySet[Request]) -> None:
    lifecycle.record(requests.exclude(status=Status.OPEN), Kind.RELEASED, checks=False)


@exclusive()
def release(commitment: UUID) -> None:
    held = Request.objects.filter(commitment=commitment)
    require_not_begun(held)
    reopen(held)


def require_not_begun(held: QuerySet[Request]) -> None:
    if begun := held.filter(status__in=BEGUN):
        raise Refused(f"Work on this plan has begun: {_with_status(begun)}.")


def record_status(request: Request, status: str, at: datetime | None = None) -> None:
    reports.advance(request, status, at)


def _with_status(requests: Iterable[Request]) -> str:
    return listed(f"{request} ({request.get_status_display().lower()})" for request in requests)
