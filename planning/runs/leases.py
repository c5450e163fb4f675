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

from .claims import Claims
from .models import Run, Status
from .planners import Job

TASK = "runs.execute"
LEASE = timedelta(seconds=settings.LEASE_SECONDS)
RESEND_AFTER = 2 * LEASE
MAX_LAPSES = 2
RUNS = Claims(
    lambda: Run.objects.select_related("carrier"),
    waiting={"status": Status.QUEUED},
    taken={"status": Status.RUNNING},
)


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
        return RUNS.held(self.run)


@scopes_disabled()
def claim(run_id: UUID | str) -> Lease | None:
    """None if the run is not waiting: the task came twice, or the run was stopped."""
    run = RUNS.take(run_id, lambda run: LEASE)
    return Lease(run) if run else None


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
    lapsed = RUNS.overdue(status=Status.RUNNING)
    if lapsed.exists():
        lapsed.filter(stop_requested=True).update(status=Status.STOPPED, ended_at=now)
        lapsed.filter(lapses__gte=MAX_LAPSES).update(
            status=Status.FAILED, ended_at=now, error="The worker went silent on every attempt."
        )
        lapsed.filter(lapses__lt=MAX_LAPSES).update(
            status=Status.QUEUED, lapses=F("lapses") + 1, progress=0, phase=""
        )
    unsent = RUNS.overdue(status=Status.QUEUED).select_related(None).only("pk")
    return [run.pk for run in list(unsent) if RUNS.offer_again(run, RESEND_AFTER)]
