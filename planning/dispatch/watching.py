"""Noticing that the day has changed, and replanning once for all of it."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db.models import F, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.formats import short_date, time_of_day
from planning.runs import services as runs
from planning.runs.models import ACTIVE, Run

from . import acceptance, upkeep
from .day import Day
from .freezing import for_replanning
from .models import Board
from .planner import REPLAN

# A replanning waits until changes have paused for a moment, but not for ever.
QUIET = timedelta(seconds=2)
LONGEST_WAIT = timedelta(seconds=10)
# The clock alone brings new work, such as at midnight, and ends proposals.
ROUTINE = timedelta(minutes=1)


def note_change(**_: Any) -> None:
    now = timezone.now()
    is_noted = Board.objects.filter(is_live=True).update(
        look_at=now + QUIET,
        changed_since=Coalesce("changed_since", Value(now)),
        revision=F("revision") + 1,
    )
    if not is_noted:
        Board.mark_changed()


@exclusive()
def configure(by: User | None, **settings: Any) -> Board:
    """Switching off stops the replanning. The tours stay, and their events are still taken."""
    board = Board.current()
    for name, value in settings.items():
        setattr(board, name, value)
    board.revision += 1
    board.save()
    how = f"with a target of {board.target_percent}%" + board.accepts * ", accepting by itself"
    audit(by, f"Set live dispatch on, {how}." if board.is_live else "Set live dispatch off.")
    look()
    return Board.current()


@exclusive()
def replan_now() -> None:
    if not Board.objects.filter(is_live=True).update(planned_for=""):
        raise Refused("Live dispatch is switched off.")
    look()


@exclusive()
def look() -> None:
    """Deal with the replanning that has ended, and start one if the day differs from the last."""
    board, now = Board.current(), timezone.now()
    if not board.is_live or (board.run and board.run.is_active):
        return
    upkeep.bring_up_to_date(now)
    if run := pending(board):
        _decide(run, board)
        board.refresh_from_db()
    day, run = Day(board, now), pending(board)
    board.look_at, board.changed_since = now + ROUTINE, None
    if run:
        board.look_at = min(board.look_at, run.typed_input.expires_at)
    if day.fingerprint != board.planned_for or (run and now > run.typed_input.expires_at):
        board.planned_for, board.run = day.fingerprint, _start(day)
        board.look_at = now if board.run else board.look_at
    board.save(update_fields=["look_at", "changed_since", "planned_for", "run"])


def pending(board: Board) -> Run | None:
    """The proposal that was made for the board as it last stood, unless that is dealt with."""
    run = board.last_run
    is_open = run and run.is_undecided and run.typed_input.fingerprint == board.planned_for
    return run if is_open else None


def _decide(run: Run, board: Board) -> None:
    with suppress(Refused):  # It is overtaken, so the next one is about to start.
        if not run.typed_result.changes:
            acceptance.accept(run)  # It only refreshes the driving times.
        elif board.accepts:
            runs.accept(run, None)


def _start(day: Day) -> Run | None:
    """The earlier ones that nobody accepted are overtaken, and are not kept."""
    unused = Run.headers().filter(planner_key=REPLAN.key, accepted_at=None)
    unused.exclude(status__in=ACTIVE).delete()
    snapshot = for_replanning(day)
    if not snapshot.workload.requests:
        return None
    local = day.now.astimezone(current_carrier().zone)
    return runs.start(
        REPLAN.key,
        f"Replanning at {time_of_day(local)}, {short_date(local, False, False)}",
        snapshot,
        0,
        None,
    )
