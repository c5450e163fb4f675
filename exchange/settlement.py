"""Moving the orders of a confirmed award, and telling their owners how they fare."""

from collections import defaultdict
from typing import Any

import msgspec
from django.db.models import QuerySet
from django.dispatch import Signal

from planning.carriers import inbox
from planning.carriers.models import Disclosure
from planning.carriers.scoping import carrier_scope, exclusive
from planning.carriers.services import audit
from planning.network.models import EventKind, Request
from planning.orders import partners, wording
from planning.orders.timeline import Timeline
from planning.tracking import proofs
from planning.tracking.proofs import Evidence, Receipt

from . import agent, border
from .carrier import winning
from .carrier.desk import Desk
from .models import Handover, Phase, Round, Seat, Statement
from .wire import Consignment, Milestone

round_settled = Signal()  # With the `round`, in the scope of each of its carriers.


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
        with carrier_scope(seat.carrier), exclusive():
            _receive(Desk.of(round), incoming[seat])
    for seat in seats:
        with carrier_scope(seat.carrier):
            round_settled.send(Round, round=round)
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
    Seat.objects.filter(pk=desk.seat.pk).update(net_payment=statement.net_payment)
    winning.commit_plan(desk, statement, copies)
    winning.report_savings(desk, statement)
    audit(None, f"Settled “{desk.round}” of {desk.round.coalition}.")


def obstacle(round: Round) -> str:
    """Why the award cannot settle now. Empty if it can."""
    for seat in round.participants():
        with carrier_scope(seat.carrier):
            desk, statement = Desk.of(round), Statement.objects.get(round=round)
            if winning.has_left(desk, statement):
                return "Its routes should have left before it could settle, so nothing has moved."
            if winning.has_changed_vehicles(desk, statement):
                return f"{seat} has changed a vehicle that the award needs, so nothing has moved."
            is_silent = seat.ready_in != Phase.CONFIRMATION and not round.is_job
            if is_silent and (seat.needs_a_yes or winning.falls_short(desk, statement)):
                return f"{seat} has not confirmed the award."
    return ""


def pass_on_reports(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    if kind not in partners.NEWSWORTHY:
        return
    for request in requests.exclude(owner_name=""):
        handovers = Handover.objects.filter(copy_id=request.pk).select_related("round", "owner")
        for handover in handovers:
            timeline = Timeline.of(request)
            milestone = Milestone(
                handover.reference,
                request.picked_up_at,
                request.delivered_at,
                partners.returned_at(timeline),
                partners.failed_attempts(timeline),
            )
            summary = f"{handover.reference} {wording.state_of(request)}"
            sent = border.send(
                handover.round, border.Kind.MILESTONE, milestone, summary, handover.owner
            )
            inbox.post(sent, handover.owner)


def hear(message: Disclosure) -> None:
    milestone = msgspec.convert(message.content, Milestone)
    times = {
        EventKind.PICKED_UP: milestone.picked_up_at,
        EventKind.DELIVERED: milestone.delivered_at,
        EventKind.RETURNED: milestone.returned_at,
    }
    for request in Request.objects.filter(reference=milestone.reference, commitment=message.topic):
        partners.take_in(request, times, milestone.failures)


def pass_on_proof(request: Request, evidence: Evidence, **_: Any) -> None:
    for handover in Handover.objects.filter(copy_id=request.pk).select_related("round", "owner"):
        receipt = Receipt(handover.reference, evidence)
        summary = f"who signed for {handover.reference}"
        sent = border.send(handover.round, border.Kind.PROOF, receipt, summary, handover.owner)
        inbox.post(sent, handover.owner)


def take_proof(message: Disclosure) -> None:
    receipt = msgspec.convert(message.content, Receipt)
    for request in Request.objects.filter(reference=receipt.reference, commitment=message.topic):
        proofs.take_in(request, receipt.evidence)
