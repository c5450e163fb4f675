"""Orders that need attention. The overview counts, and the list shows, the same ones."""

from collections.abc import Callable
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from planning.network.models import (
    CUT_OFF,
    HELD,
    EventKind,
    FollowUp,
    Request,
    RequestEvent,
    Setback,
    Status,
)

from . import wording
from .timeline import Entry
from .transitions import CARRIED


@dataclass(frozen=True, slots=True)
class Problem:
    label: str
    said_of_requests: str
    condition: Callable[[], Q]
    is_urgent: bool = True

    def among(self, requests: QuerySet[Request]) -> QuerySet[Request]:
        """A split order's problems are those of its legs."""
        return requests.filter(self.condition(), is_split=False)


def is_overdue() -> Q:
    return Q(status__in=(Status.OPEN, *CARRIED), due__lt=timezone.now())


def _is_affected() -> Q:
    since_accepted = RequestEvent.objects.filter(
        request=OuterRef("pk"), commitment=OuterRef("commitment"), kind=EventKind.AFFECTED
    )
    return Q(Exists(since_accepted), status__in=HELD)


def changes_beneath(commitment: UUID) -> list[str]:
    """What has changed since a plan was accepted, while its orders were not yet finished."""
    events = RequestEvent.objects.filter(commitment=commitment, kind=EventKind.AFFECTED)
    changes = (
        events.filter(request__commitment=commitment).order_by().values_list("data", flat=True)
    )
    entries = (Entry(RequestEvent(kind=EventKind.AFFECTED, data=data)) for data in changes)
    return sorted(set(map(wording.sentence, entries)))


PROBLEMS = {
    "failed": Problem(
        "Failed attempt", "with a failed pickup or delivery to decide on", lambda: ~Q(failed="")
    ),
    "connection": Problem(
        "Connection at risk",
        "with a connection at a hub that does not hold",
        lambda: Q(setback__in=(*CUT_OFF, Setback.HOLDS_UP)),
    ),
    "unplanned": Problem(
        "Past due, not planned",
        "past due and not planned",
        lambda: is_overdue() & Q(status=Status.OPEN),
    ),
    "undelivered": Problem(
        "Past due, not delivered",
        "past due and not marked delivered",
        lambda: is_overdue() & Q(status__in=CARRIED, failed=""),
    ),
    "returning": Problem(
        "On its way back",
        "on the way back to the sender",
        lambda: Q(follow_up=FollowUp.RETURN, status__in=CARRIED, failed=""),
        is_urgent=False,
    ),
    "affected": Problem(
        "Changed since accepted",
        "accepted before a vehicle, place, service or corridor changed",
        _is_affected,
        is_urgent=False,
    ),
}
