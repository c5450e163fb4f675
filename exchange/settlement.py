"""Moving the requests of a confirmed award, and telling their owners how they fare."""

from collections import defaultdict
from typing import Any

from planning.carriers.scoping import carrier_scope, exclusive
from planning.carriers.services import audit
from planning.network.models import Request, Status

from . import agent, border
from .carrier import winning
from .carrier.desk import Desk
from .models import Handover, Round, Seat, Statement
from .wire import Consignment, Milestone


def settle(round: Round) -> None:
    """Runs in the round's transaction, so everything moves or nothing does."""
    seats = list(round.participants())
    winners: dict[int, Seat] = {}
    for seat in seats:
        with carrier_scope(seat.carrier), exclusive():
            winners |= dict.fromkeys(Statement.objects.get(round=round).lots, seat)
    incoming: dict[Seat, list[tuple[Seat, Consignment]]] = defaultdict(list)
    for owner in seats:
        with carrier_scope(owner.carrier):
            desk = Desk.of(round)
            for winner in (seat for seat in seats if seat != owner):
                if lots := sorted(lot for lot in owner.lots if winners[lot] == winner):
                    incoming[winner] += [
                        (owner, c) for c in winning.hand_over(desk, lots, winner.carrier)
                    ]
    for seat in seats:
        with carrier_scope(seat.carrier):
            _receive(Desk.of(round), incoming[seat])
    agent.add_up_savings(round)


def _receive(desk: Desk, consignments: list[tuple[Seat, Consignment]]) -> None:
    copies = {}
    for owner, consignment in consignments:
        copy = copies[consignment.lot] = winning.take_over(desk, consignment, owner.carrier)
        Handover.objects.create(
            round=desk.round,
            lot=consignment.lot,
            owner=owner.carrier,
            winner=desk.seat.carrier,
            copy_id=copy.pk,
            reference=consignment.reference,
        )
    statement = Statement.objects.get(round=desk.round)
    winning.commit_plan(desk, statement, copies)
    winning.report_savings(desk, statement)
    audit(None, f"Settled “{desk.round}” of {desk.round.coalition}.")


def pass_on_status(request: Request, **_: Any) -> None:
    handover = Handover.objects.filter(copy_id=request.pk).select_related("round", "owner").first()
    if handover is None:
        return
    milestone = Milestone(handover.reference, request.picked_up_at, request.delivered_at)
    summary = f"{handover.reference} is {request.get_status_display().lower()}"
    border.send(handover.round, border.Kind.MILESTONE, milestone, summary, to=handover.owner)
    with carrier_scope(handover.owner):
        Request.objects.filter(reference=milestone.reference, commitment=handover.round_id).update(
            picked_up_at=milestone.picked_up_at,
            delivered_at=milestone.delivered_at,
            status=Status.DELIVERED if milestone.delivered_at else Status.HANDED_OVER,
        )
