"""Putting a replanning's proposal on the board."""

from dataclasses import replace

from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.fleet.results import LeftOut
from planning.runs.models import Run

from . import placing, upkeep
from .day import Day
from .engine.snapshot import Proposal, Snapshot
from .models import Board


def is_overtaken(snapshot: Snapshot, day: Day) -> bool:
    return snapshot.fingerprint != day.fingerprint or day.now > snapshot.expires_at


@exclusive()
def accept(run: Run) -> None:
    board, now = Board.current(), timezone.now()
    if not board.is_live:
        raise Refused("Live dispatch is switched off.")
    upkeep.bring_up_to_date(now)
    day = Day(board, now)
    if is_overtaken(run.typed_input, day):
        raise Refused("Events have overtaken this proposal. The board will show a new one.")
    plan = replace(run.typed_result.plan, subcontracted=_bought(run.typed_result))
    placing.put_on_tours(day, plan, commitment=board.pk)
    Board.objects.update(planned_for=Day(board, now).fingerprint)
    Board.mark_changed()


def _bought(proposal: Proposal) -> tuple[LeftOut, ...]:
    """From the changes, which named the subcontractors before plans did."""
    changes = (change for change in proposal.changes if change.price is not None)
    return tuple(LeftOut(c.reference, "", c.price, c.subcontractor) for c in changes)
