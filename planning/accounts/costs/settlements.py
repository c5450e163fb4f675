"""A settled round of the exchange. Its charges, less its income, are what the carrier pays."""

from collections.abc import Iterator
from uuid import UUID

from exchange.carrier.desk import Desk
from exchange.models import Round, Statement
from planning.accounts import ledger
from planning.accounts.ledger import Entry
from planning.accounts.models import Charge, Kind
from planning.carriers.scoping import current_carrier
from planning.network import sql
from planning.network.models import Request
from planning.tables.cents import shares, to_cents
from planning.tables.globe import km_between

from .bought import grams_by


def post(round: Round) -> set[UUID]:
    """Returns the orders whose charges have changed."""
    return ledger.post(Charge.standing().filter(source=round.pk), _entries(round), is_spent=True)


def _entries(round: Round) -> Iterator[Entry]:
    desk, statement = Desk.of(round), Statement.objects.get(round=round)
    own, taken = _requests(desk)
    lots = own | taken
    km = {request.pk: km_between(request.origin, request.destination) for request in lots.values()}
    weights, worth = ledger.weights(km, ledger.loads_of(km)), dict[int, float]()
    for bid in statement.won:
        sizes = {lot: weights[lots[lot].pk] for lot in sorted(bid.requests) if lot in lots}
        worth |= {lot: bid.price * size / sum(sizes.values()) for lot, size in sizes.items()}
    won = to_cents(statement.won_price if own else statement.net_payment)
    paid = shares(won, worth) if worth else {}
    # The transfer price, less the share of the saving.
    due = sum(paid.values()) - to_cents(statement.net_payment)
    owed = shares(due, {lot: weights[request.pk] for lot, request in own.items()}) if own else {}
    winners = dict(round.handovers.values_list("lot", "winner__name"))
    for lot, request in lots.items():
        entry = Entry(round.pk, request.pk, Kind.SETTLEMENT, round.coalition.name, round.day, 0, 0)
        if lot in taken:
            yield entry._replace(kind=Kind.INCOME, cents=paid[lot])
        elif lot in paid:
            yield entry._replace(cents=owed[lot] - paid[lot])
        else:
            grams = grams_by("road", request.origin, request.destination, request.weight_kg)
            given = entry._replace(kind=Kind.HANDED_OVER, name=winners[lot], is_default=True)
            yield given._replace(cents=owed[lot], grams=grams)


def _requests(desk: Desk) -> tuple[dict[int, Request], dict[int, Request]]:
    """The carrier's own and its partners' that it has won, by lot, as far as they still exist."""
    rows = zip(desk.offer.workload.requests, desk.seat.lots, strict=True)
    own = {row.reference: lot for row, lot in rows}
    won = desk.round.handovers.filter(winner=current_carrier())
    copies, requests = dict(won.values_list("copy_id", "lot")), Request.with_places()
    return (
        {own[r.reference]: r for r in requests.filter(reference__in=sql.among(own))},
        {copies[r.pk]: r for r in requests.filter(pk__in=copies)},
    )
