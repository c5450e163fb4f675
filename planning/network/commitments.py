"""The life of a request: into an accepted plan, out of it again, and on to delivery."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.tables.requests import RequestRow

from .models import Fulfilment, Record, Request, Status
from .signals import status_recorded, work_changed

R = TypeVar("R", bound=Record)

# The steps that a dispatcher records by hand. Planners make the others.
NEXT_STATUSES: dict[str, tuple[Status, ...]] = {
    Status.OPEN: (Status.CANCELLED,),
    Status.PLANNED: (Status.UNDER_WAY, Status.DELIVERED, Status.CANCELLED),
    Status.UNDER_WAY: (Status.DELIVERED,),
    Status.SUBCONTRACTED: (Status.DELIVERED, Status.CANCELLED),
    Status.CANCELLED: (Status.OPEN,),
}


def next_statuses(request: Request) -> tuple[Status, ...]:
    if not request.owner_name:
        return NEXT_STATUSES.get(request.status, ())
    # A partner's request cannot be cancelled, and may be planned outside Groupage.
    status = Status.PLANNED if request.status == Status.OPEN else request.status
    return tuple(step for step in NEXT_STATUSES.get(status, ()) if step != Status.CANCELLED)


def unchanged(model: type[R], rows: Collection[Any]) -> dict[str, R]:
    """The stored records of rows that a run froze, by key. Refuses if any differs by now."""
    frozen = {getattr(row, model.table.key): row for row in rows}
    stored = {str(r): r for r in model.with_places().filter(**{f"{model.table.key}__in": frozen})}
    if changed := [
        key for key in frozen if key not in stored or stored[key].to_row() != frozen[key]
    ]:
        raise Refused(
            f"These {model.table.name} were changed or deleted after this plan was made: "
            f"{listed(changed)}. Plan again."
        )
    return stored


@exclusive()
def commit(
    rows_by_status: Mapping[Status, Collection[RequestRow]],
    commitment: UUID,
    fulfilment: Fulfilment = Fulfilment.OWN_FLEET,
) -> None:
    """`fulfilment` is that of the requests that are not subcontracted."""
    requests = unchanged(Request, [row for rows in rows_by_status.values() for row in rows])
    if taken := [request for request in requests.values() if request.status != Status.OPEN]:
        raise Refused(f"These requests are no longer open: {_with_status(taken)}. Plan again.")
    for status, rows in rows_by_status.items():
        chosen = Request.objects.filter(reference__in=[row.reference for row in rows])
        assign(chosen, status, commitment, fulfilment)


def assign(
    requests: QuerySet[Request],
    status: Status,
    commitment: UUID,
    fulfilment: Fulfilment = Fulfilment.OWN_FLEET,
) -> None:
    """For a caller that holds the lock, and has made sure that the requests are its to place."""
    if status == Status.SUBCONTRACTED:
        fulfilment = Fulfilment.SUBCONTRACTOR
    requests.update(status=status, commitment=commitment, fulfilment=fulfilment)
    work_changed.send(Request)


def reopen(requests: QuerySet[Request]) -> None:
    requests.update(status=Status.OPEN, commitment=None, fulfilment="")
    work_changed.send(Request)


@exclusive()
def release(commitment: UUID) -> None:
    held = Request.objects.filter(commitment=commitment)
    if begun := held.filter(status__in=[Status.UNDER_WAY, Status.DELIVERED]):
        raise Refused(f"Work on this plan has begun: {_with_status(begun)}.")
    reopen(held)


@exclusive()
def record_status(request: Request, status: str, at: datetime | None = None) -> None:
    request.refresh_from_db()
    if status not in next_statuses(request):
        now = request.get_status_display().lower()
        raise Refused(
            f"Request {request} is {now}, so it cannot become {status.replace('_', ' ')}."
        )
    at = at or timezone.now()
    if status == Status.UNDER_WAY:
        request.picked_up_at = at
    elif status == Status.DELIVERED:
        if request.picked_up_at and at < request.picked_up_at:
            raise Refused(f"Request {request} cannot be delivered before it was picked up.")
        request.delivered_at = at
    else:
        request.commitment, request.fulfilment = None, ""
    request.status = status
    request.save()
    status_recorded.send(Request, request=request)
    work_changed.send(Request)


def _with_status(requests: Iterable[Request]) -> str:
    return listed(f"{request} ({request.get_status_display().lower()})" for request in requests)
