"""The rule of the clock: what has left is neither offered, nor accepted, nor withdrawn."""

from datetime import datetime, timedelta

from django.utils import timezone

from planning.carriers.errors import Refused
from planning.formats import moment

# A scheduled service does not wait, so a plan of many leaves the dispatcher this long to accept.
TIME_TO_ACCEPT = timedelta(minutes=5)
# A carrier's own vehicle waits for the word to go, and a plan for today starts at once.
OWN_VEHICLE_WAITS = timedelta(minutes=15)
WHAT_IF = "This is a what-if: it plans a time that had passed already, so it cannot be accepted."


def now() -> datetime:
    return timezone.now()


def has_left(departure: datetime | None) -> bool:
    return departure is not None and departure < now()


def why_too_late(accept_by: datetime | None, made_at: datetime) -> str:
    """Empty while the plan can still be accepted."""
    if accept_by is None or not has_left(accept_by):
        return ""
    if is_what_if(accept_by, made_at):
        return WHAT_IF
    return (
        f"The clock has overtaken this plan: its work had to leave by {moment(accept_by)}. "
        "Plan again."
    )


def is_what_if(accept_by: datetime | None, made_at: datetime) -> bool:
    return accept_by is not None and accept_by < made_at.replace(microsecond=0)


def require_withdrawable(departure: datetime | None) -> None:
    if has_left(departure):
        raise Refused(
            f"Work on this plan has left, by {moment(departure)}, so it cannot be withdrawn. "
            "If an order was not collected, report a failed pickup on its page."
        )
