"""Starting, stopping and accepting runs, for pages and the API alike."""

from typing import Any
from uuid import UUID, uuid4

import msgspec
from django.conf import settings
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit

from .broker import send_after_commit
from .leases import RESEND_AFTER, TASK
from .models import ACTIVE, Run, Status
from .planners import PLANNERS, Planner


def start(planner_key: str, title: str, frozen_input: Any, seed: int, by: User | None) -> Run:
    run = prepare(planner_key, title, frozen_input, seed, by)
    release(run.pk)
    return run


def prepare(
    planner_key: str, title: str, frozen_input: Any, seed: int, by: User | None, phase: str = ""
) -> Run:
    """A run that waits for something else, and that no worker takes until it is released."""
    if Run.objects.filter(status__in=ACTIVE).count() >= settings.MAX_ACTIVE_RUNS:
        raise Refused(
            f"You have {settings.MAX_ACTIVE_RUNS} runs waiting or running. "
            "Let some end, or stop them under Runs."
        )
    return Run.objects.create(
        planner_key=planner_key,
        is_quick=PLANNERS[planner_key].is_quick(frozen_input),
        title=title[:200],
        input=msgspec.to_builtins(frozen_input),
        seed=seed,
        phase=phase,
        started_by=by.username if by else "Groupage",
    )


def release(run_id: UUID) -> None:
    if Run.objects.filter(pk=run_id, deadline=None).update(
        deadline=timezone.now() + RESEND_AFTER, phase=""
    ):
        send_after_commit(TASK, run_id)


def record(
    planner: Planner[Any, Any],
    title: str,
    frozen_input: Any,
    result: Any,
    by: User | None,
    id: UUID | None = None,
) -> Run:
    """Store a plan that was made elsewhere, so that it has the same pages as any."""
    return Run.objects.create(
        pk=id or uuid4(),
        planner_key=planner.key,
        title=title,
        input=msgspec.to_builtins(frozen_input),
        **planner.as_stored(frozen_input, result),
        status=Status.FINISHED,
        progress=1,
        started_by=by.username if by else "Groupage",
        ended_at=timezone.now(),
    )


def record_accepted(
    planner: Planner[Any, Any], title: str, frozen_input: Any, result: Any, id: UUID | None = None
) -> Run:
    run = record(planner, title, frozen_input, result, None, id)
    run.accepted_at, run.accepted_by = run.ended_at, run.started_by
    run.save(update_fields=["accepted_at", "accepted_by"])
    return run


def stop(run: Run) -> None:
    """A running search ends with its best plan so far. A run that has ended stays as it is."""
    this = Run.objects.filter(pk=run.pk)
    this.filter(status=Status.QUEUED).update(status=Status.STOPPED, ended_at=timezone.now())
    this.filter(status=Status.RUNNING).update(stop_requested=True)
    run.refresh_from_db()


@exclusive()
def accept(run: Run, by: User | None, revision: int | None = None) -> None:
    """`revision` is the one that the user has seen, if the proposal can be changed in place."""
    run.refresh_from_db()
    if revision not in (None, run.revision):
        raise Refused("Someone has changed this proposal since you saw it. Look at it again first.")
    if run.accepted_at:
        return
    _require_result(run)
    if run.planner.accept is None:
        raise Refused("This run proposes nothing, so there is nothing to accept.")
    if obstacle := run.why_not_acceptable:
        raise Refused(obstacle)
    run.planner.accept(run)
    mark_accepted(run, by)


@exclusive()
def discard(run: Run, by: User) -> None:
    """It can still be read, but no longer accepted, and it asks for nobody's attention."""
    run.refresh_from_db()
    if run.discarded_at:
        return
    if not run.is_undecided:
        raise Refused(f"This run is {run.state}, so there is no proposal to discard.")
    run.discarded_at = timezone.now()
    run.save(update_fields=["discarded_at"])
    audit(by, f"Discarded “{run}”.")


def mark_accepted(run: Run, by: User | None) -> None:
    run.accepted_at, run.accepted_by = timezone.now(), by.username if by else "Groupage"
    run.save(update_fields=["accepted_at", "accepted_by"])
    audit(by, f"Accepted “{run}”: {run.summary}.")


@exclusive()
def withdraw(run: Run, by: User) -> None:
    """Make an accepted plan a proposal again."""
    run.refresh_from_db()
    if not run.accepted_at:
        return
    if run.planner.withdraw is None:
        raise Refused("This is being carried out, and cannot be withdrawn.")
    run.planner.withdraw(run)
    run.accepted_at, run.accepted_by = None, ""
    run.save(update_fields=["accepted_at", "accepted_by"])
    audit(by, f"Withdrew “{run}”.")


def export(run: Run, extension: str) -> HttpResponse:
    _require_result(run)
    return download(slugify(run.title), extension, run.planner.sheets(run))


def _require_result(run: Run) -> None:
    if not run.has_result:
        raise Refused(f"This run is {run.status} and has no plan.")
