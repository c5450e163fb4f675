"""A worker's hold on a run. Every change is one conditional update, so each happens once."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Count, F, QuerySet
from django.utils import timezone
from django_scopes import scopes_disabled

from .models import Run, Status
from .planners import Job

TASK = "runs.execute"
LEASE = timedelta(seconds=settings.LEASE_SECONDS)
RESEND_AFTER = 2 * LEASE
MAX_LAPSES = 2


@dataclass(frozen=True, slots=True)
class Lease:
    run: Run

    def renew(self, job: Job) -> bool:
        """Store the progress. False once the run should stop, or belongs to another worker."""
        self._held().update(
            deadline=timezone.now() + LEASE,
            phase=job.phase,
            progress=job.progress.fraction,
            best_cost=job.progress.best_cost,
            unserved=job.progress.unserved,
        )
        return self._held().filter(stop_requested=False).exists()

    def end(self, status: Status, **fields: Any) -> bool:
        return bool(self._held().update(status=status, ended_at=timezone.now(), **fields))

    def abandon(self) -> None:
        """The next sweep treats the run as one whose worker went silent."""
        self._held().update(deadline=timezone.now())

    def give_back(self) -> None:
        """For a worker that is shutting down: the next sweep sends the run out again."""
        self._held().update(status=Status.QUEUED, deadline=timezone.now(), progress=0, phase="")

    @scopes_disabled()
    def _held(self) -> QuerySet[Run]:
        return Run.objects.filter(pk=self.run.pk, status=Status.RUNNING, attempt=self.run.attempt)


@scopes_disabled()
def claim(run_id: UUID | str) -> Lease | None:
    """None if the run is not waiting: the task came twice, or the run was stopped."""
    waiting = Run.objects.filter(pk=run_id, status=Status.QUEUED)
    run = waiting.select_related("carrier").first()
    if run is None:
        return None
    won = waiting.filter(attempt=run.attempt).update(
        status=Status.RUNNING, attempt=run.attempt + 1, deadline=timezone.now() + LEASE
    )
    run.attempt += 1
    return Lease(run) if won else None


@scopes_disabled()
def is_quick(run_id: UUID | str) -> bool:
    return Run.objects.filter(pk=run_id, is_quick=True).exists()


@scopes_disabled()
def next_long_run(without: Container[object]) -> tuple[UUID, UUID] | None:
    """With its carrier: the oldest of the carrier that has the fewest running."""
    long = Run.objects.filter(is_quick=False).order_by()
    waiting = long.filter(status=Status.QUEUED).exclude(deadline=None).order_by("created_at")
    eligible = [run for run in waiting.values_list("pk", "carrier") if run[1] not in without]
    if not eligible:
        return None
    running = dict(long.filter(status=Status.RUNNING).values_list("carrier").annotate(Count("pk")))
    return min(eligible, key=lambda run: running.get(run[1], 0))


@scopes_disabled()
def sweep() -> list[UUID]:
    """Deal with lapsed leases, and return the waiting runs whose message is to be sent again."""
    now = timezone.now()
    lapsed = Run.objects.filter(status=Status.RUNNING, deadline__lt=now)
    if lapsed.exists():
        lapsed.filter(stop_requested=True).update(status=Status.STOPPED, ended_at=now)
        lapsed.filter(lapses__gte=MAX_LAPSES).update(
            status=Status.FAILED, ended_at=now, error="The worker went silent on every attempt."
        )
        lapsed.filter(lapses__lt=MAX_LAPSES).update(
            status=Status.QUEUED, lapses=F("lapses") + 1, progress=0, phase=""
        )
    overdue = Run.objects.filter(status=Status.QUEUED, deadline__lt=now)
    return [
        run_id
        for run_id in list(overdue.values_list("pk", flat=True))
        if overdue.filter(pk=run_id).update(deadline=now + RESEND_AFTER)
    ]
