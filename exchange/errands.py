"""Handing a round's searches to workers."""

from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from planning.runs.broker import send_after_commit
from planning.runs.claims import Claims
from planning.runs.leases import LEASE

from .models.shared import Errand, Round, Seat

TASK = "exchange.perform"
RESEND_AFTER = LEASE
# Beyond the search itself: enough to compile the search after an installation.
ALLOWANCE = 6 * LEASE
MAX_ATTEMPTS = 2
ERRANDS = Claims(
    lambda: Errand.objects.select_related("round__coalition", "seat__carrier"),
    waiting={"is_taken": False},
    taken={"is_taken": True},
)


def give(round: Round, kind: Errand.Kind, seat: Seat | None = None) -> None:
    deadline = timezone.now() + RESEND_AFTER
    errand = Errand.objects.create(round=round, seat=seat, kind=kind, deadline=deadline)
    send_after_commit(TASK, errand.pk)


def claim(errand_id: UUID | str) -> Errand | None:
    return ERRANDS.take(errand_id, lambda own: timedelta(seconds=own.round.seconds) + ALLOWANCE)


def put_off(errand_id: UUID | str) -> None:
    """This worker has no room, so the next sweep offers it to all again."""
    Errand.objects.filter(pk=errand_id, is_taken=False).update(deadline=timezone.now())


def finish(errand: Errand) -> bool:
    """False if the round has moved on or another worker has the errand: drop the result then."""
    return bool(ERRANDS.held(errand).delete()[0])


def sweep() -> list[Errand]:
    """Send overdue errands out again, and return those that have had all their attempts."""
    hopeless = []
    for errand in ERRANDS.overdue():
        if errand.is_taken and errand.attempt >= MAX_ATTEMPTS:
            hopeless.append(errand)
        elif ERRANDS.offer_again(errand, RESEND_AFTER):
            send_after_commit(TASK, errand.pk)
    return hopeless
