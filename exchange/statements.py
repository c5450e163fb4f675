"""A carrier's account of a round: what it gave, took, pays and gets."""

from dataclasses import dataclass
from decimal import Decimal

from django.http import HttpResponse
from django.utils.text import slugify

from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier

from . import payments
from .carrier.desk import Desk
from .models import Phase, Round, Statement


@dataclass(frozen=True, slots=True)
class Movement:
    lot: int  # From 1.
    direction: str  # kept, given or taken
    origin: str
    destination: str
    reference: str  # These two are empty for a partner's lot until the round has settled.
    partner: str


def statement_of(round: Round) -> Statement | None:
    """A closed round has none: its award never took effect."""
    return None if round.phase == Phase.CLOSED else Statement.objects.filter(round=round).first()


def movements(desk: Desk, statement: Statement) -> list[Movement]:
    carrier, won = desk.seat.carrier, set(statement.lots)
    own = dict(zip(desk.seat.lots, desk.offer.workload.requests, strict=True))
    handovers = desk.round.handovers.select_related("owner", "winner")
    given = {entry.lot: entry.winner.name for entry in handovers.filter(owner=carrier)}
    taken = {
        entry.lot: (entry.reference, entry.owner.name) for entry in handovers.filter(winner=carrier)
    }
    found = []
    for index in sorted(won | own.keys()):
        lot = desk.round.lots[index]
        direction = "taken" if index not in own else "kept" if index in won else "given"
        names = (
            (own[index].reference, given.get(index, ""))
            if index in own
            else taken.get(index, ("", ""))
        )
        found.append(Movement(index + 1, direction, lot.pickup.town, lot.delivery.town, *names))
    return found


def _payment_lines(own: list[payments.Payment]) -> list[tuple[str, Decimal]]:
    return [(f"{'Pay to' if p.amount < 0 else 'Receive from'} {p.partner}", p.size) for p in own]


def export_month(month: payments.Month, extension: str) -> HttpResponse:
    lines = [
        ("item", "value"),
        ("Carrier", current_carrier().name),
        ("Coalition", month.coalition.name),
        ("Month", f"{month.first:%Y-%m}"),
        ("State", "final" if month.is_final else "the month is not over"),
        ("Currency", month.coalition.currency),
        ("Net payment to you", month.net_payment),
        *_payment_lines(month.payments),
    ]
    rows = [(str(s.round), s.round.day, s.gain, s.net_payment) for s in month.statements]
    grid = [*lines, (), ("round", "day", "gain", "net_payment"), *rows]
    return download(f"statement-{month.first:%Y-%m}", extension, {"statement": grid})


def export(round: Round, extension: str) -> HttpResponse:
    statement = statement_of(round)
    if statement is None:
        raise Refused("You have no statement in this round.")
    desk = Desk.of(round)
    lines = [
        ("item", "value"),
        ("Carrier", desk.seat.carrier.name),
        ("Coalition", round.coalition.name),
        ("Day", round.day.isoformat()),
        ("State", "settled" if round.phase == Phase.SETTLED else "not yet confirmed"),
        ("Currency", round.coalition.currency),
        ("Price of the work you won", statement.won_price),
        ("Less your transfer price", -statement.transfer_price),
        ("Your share of the saving", statement.gain),
        ("Net payment to you", statement.net_payment),
        ("Saving of the coalition", round.saving),
        ("Your cost alone, for the orders offered", statement.cost_alone),
        *_payment_lines(payments.of_round(round)),
    ]
    header = ("lot", "direction", "origin", "destination", "reference", "partner")
    rows = [[getattr(movement, name) for name in header] for movement in movements(desk, statement)]
    return download(
        slugify(f"statement {round.day}"), extension, {"statement": [*lines, (), header, *rows]}
    )
