"""What each kind of event needs of an order, and what it makes of it."""

from datetime import datetime
from typing import NamedTuple

from planning.network.models import HELD, Details, Status
from planning.network.models import EventKind as Kind

OPEN, PLANNED, UNDER_WAY = Status.OPEN, Status.PLANNED, Status.UNDER_WAY
OFFERED, SUBCONTRACTED, HANDED_OVER = Status.OFFERED, Status.SUBCONTRACTED, Status.HANDED_OVER
CARRIED = (PLANNED, UNDER_WAY, SUBCONTRACTED, HANDED_OVER)

# The statuses that a kind can follow. A kind that is not here can follow any.
FOLLOWS: dict[str, tuple[Status, ...]] = {
    Kind.PLANNED: (OPEN, OFFERED, PLANNED),
    Kind.REPLANNED: (PLANNED, UNDER_WAY),
    Kind.OFFERED: (OPEN,),
    Kind.SUBCONTRACTED: (OPEN, OFFERED, PLANNED),
    Kind.RELEASED: HELD,
    Kind.HANDED_OVER: (OFFERED, UNDER_WAY),
    Kind.TAKEN_OVER: (OPEN, HANDED_OVER),
    Kind.PICKED_UP: (PLANNED, HANDED_OVER),
    Kind.DEPARTED: (PLANNED, UNDER_WAY),
    Kind.ARRIVED: (PLANNED, UNDER_WAY),
    Kind.STILL_THERE: (PLANNED, UNDER_WAY),
    Kind.DELIVERED: CARRIED,
    Kind.RETURNED: CARRIED,
    Kind.ATTEMPT_FAILED: CARRIED,
    Kind.CANCELLED: (OPEN, PLANNED, SUBCONTRACTED),
    Kind.REOPENED: (Status.CANCELLED,),
}
LEADS_TO: dict[str, Status] = {
    Kind.PLANNED: PLANNED,
    Kind.OFFERED: OFFERED,
    Kind.SUBCONTRACTED: SUBCONTRACTED,
    Kind.RELEASED: OPEN,
    Kind.HANDED_OVER: HANDED_OVER,
    Kind.TAKEN_OVER: UNDER_WAY,
    Kind.DELIVERED: Status.DELIVERED,
    Kind.RETURNED: Status.RETURNED,
    Kind.CANCELLED: Status.CANCELLED,
    Kind.REOPENED: OPEN,
}
ENDS_THE_HOLD = (Kind.RELEASED, Kind.CANCELLED, Kind.REOPENED)
SETTLES_A_FAILURE = (
    *ENDS_THE_HOLD,
    Kind.RESCHEDULED,
    Kind.RETURNING,
    Kind.DELIVERED,
    Kind.RETURNED,
)


class Progress(NamedTuple):
    """The columns of an order that are only a summary of its events."""

    status: str = OPEN
    picked_up_at: datetime | None = None
    delivered_at: datetime | None = None
    failed: str = ""


def can_follow(kind: str, status: str, is_a_partners: bool) -> bool:
    """A partner's order may be planned outside Groupage, and so be driven while it is open."""
    allowed = FOLLOWS.get(kind)
    is_planned_elsewhere = is_a_partners and status == OPEN
    return allowed is None or status in allowed or (is_planned_elsewhere and PLANNED in allowed)


def after(progress: Progress, kind: str, at: datetime, details: Details) -> Progress:
    status, picked_up_at, delivered_at, failed = progress
    # A vehicle that arrives for an action has not moved the goods by that.
    has_moved = kind in (Kind.PICKED_UP, Kind.DEPARTED) or (
        kind == Kind.ARRIVED and not details.action
    )
    if has_moved and status in (OPEN, PLANNED):
        status = UNDER_WAY
    if kind in (Kind.PICKED_UP, Kind.TAKEN_OVER):
        picked_up_at = picked_up_at or at
    if kind == Kind.DELIVERED and not details.is_undated:
        delivered_at = at
    if kind == Kind.ATTEMPT_FAILED and status != HANDED_OVER:  # That is the partner's to settle.
        failed = details.action
    if kind in SETTLES_A_FAILURE:
        failed = ""
    return Progress(LEADS_TO.get(kind, status), picked_up_at, delivered_at, failed)
