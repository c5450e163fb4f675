"""Handing work to workers so that it is done once, though messages get lost and workers die."""

from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from planning.runs.broker import send_after_commit
from planning.runs.leases import LEASE

from .models.shared import Errand, Round, Seat

TASK = "exchange.perform"
RESEND_AFTER = LEASE
# Beyond the search itself: enough to compile the search after an installation.
ALLOWANCE = 6 * LEASE
MAX_ATTEMPTS = 2


def give(round: Round, kind: Errand.Kind, seat: Seat | None = None) -> None:
    deadline = timezone.now() + RESEND_AFTER
    errand = Errand.objects.create(round=round, seat=seat, kind=kind, deadline=deadline)
    send_after_commit(TASK, errand.pk)


def claim(errand_id: UUID | str) -> Errand | None:
    waiting = Errand.objects.filter(pk=errand_id, is_taken=False)
    errand = waiting.select_related("round__coalition", "seat__carrier").first()
    if errand is None:
        return None
    deadline = timezone.now() + timedelta(seconds=errand.round.seconds) + ALLOWANCE
    unchanged = waiting.filter(attempt=errand.attempt)
    errand.attempt += 1
    return (
        errand
        if unchanged.update(is_taken=True, attempt=errand.attempt, deadline=deadline)
        else None
    )


def put_off(errand_id: UUID | str) -> None:
    """This worker has no room, so the next sweep offers it to all again."""
    Errand.objects.filter(pk=errand_id, is_taken=False).update(deadline=timezone.now())


def finish(errand: Errand) -> bool:
    """False if the round has moved on or another worker has the errand: drop the result then."""
    deleted, _ = Errand.objects.filter(pk=errand.pk, attempt=errand.attempt, is_taken=True).delete()
    return bool(deleted)


def sweep() -> list[Errand]:
    """Send overdue errands out again, and return those that have had all their attempts."""
    now, hopeless = timezone.now(), []
    overdue = Errand.objects.filter(deadline__lt=now)
    for errand in overdue.select_related("round", "seat__carrier"):
        if errand.is_taken and errand.attempt >= MAX_ATTEMPTS:
            hopeless.append(errand)
        elif overdue.filter(pk=errand.pk).update(is_taken=False, deadline=now + RESEND_AFTER):
            send_after_commit(TASK, errand.pk)
    return hopeless
