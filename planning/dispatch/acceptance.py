"""Putting a proposal on the board."""

from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.network import commitments, lifecycle
from planning.network.models import (
    EventKind,
    Location,
    Request,
    Status,
)
from planning.routes.acceptance import subcontract
from planning.routes.outlook import outlooks_of
from planning.routes.results import LeftOut
from planning.runs.models import Run

from . import tours
from .day import Day
from .engine.snapshot import Proposal, Snapshot
from .models import Board, Call


def is_overtaken(snapshot: Snapshot, day: Day) -> bool:
    return snapshot.fingerprint != day.fingerprint or day.now > snapshot.expires_at


@exclusive()
def accept(run: Run) -> None:
    board, now = Board.current(), timezone.now()
    if not board.is_live:
        raise Refused("Live dispatch is switched off.")
    tours.bring_up_to_date(now)
    day = Day(board, now)
    if is_overtaken(run.typed_input, day):
        raise Refused("Events have overtaken this proposal. The board will show a new one.")
    _place(run.typed_input, run.typed_result, day)
    tours.book_vehicles(now)
    planned_for = Day(board, now).fingerprint
    Board.objects.update(planned_for=planned_for)


def _place(snapshot: Snapshot, proposal: Proposal, day: Day) -> None:
    plan, board = proposal.plan, day.board
    moved = Request.objects.filter(reference__in=[r.reference for r in snapshot.workload.requests])
    aboard = {reference for duty in snapshot.duties for reference in duty.aboard}
    calls = Call.objects.filter(request__in=moved, arrived_at=None)
    calls.exclude(request__reference__in=aboard, action="pickup").delete()

    is_new = moved.filter(status=Status.OPEN, reference__in=plan.references)
    outlooks = outlooks_of(plan)
    commitments.assign(is_new, Status.PLANNED, board.pk, outlooks=outlooks)
    switched = [c.reference for c in proposal.changes if c.before and c.after not in ("", c.before)]
    lifecycle.record(moved.filter(reference__in=switched), EventKind.REPLANNED, outlooks=outlooks)
    waiting = [entry.reference for entry in plan.unserved]
    commitments.reopen(moved.filter(reference__in=waiting))
    subcontract(_bought(proposal), board.pk)

    requests = {request.reference: request for request in moved}
    tours_by_name = {unit.name: unit.tour for unit in day.units}
    for route in plan.routes:
        tour = tours_by_name[route.name]
        if not tour.calls.filter(completed_at=None).exists():
            tour.place = Location.objects.get(code=route.start)
            tour.free_at = max(tour.free_at, day.now)  # Nobody set out before it was accepted.
        tours.append(tour, route, requests)


def _bought(proposal: Proposal) -> list[LeftOut]:
    """From the changes, which named the subcontractors before plans did."""
    changes = (change for change in proposal.changes if change.price is not None)
    return [LeftOut(change.reference, "", change.price, change.subcontractor) for change in changes]
