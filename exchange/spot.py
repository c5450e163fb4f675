"""The award of a single job: the lowest bid wins at its own price, if the owner would pay that."""

from decimal import Decimal

import msgspec

from planning.carriers.scoping import carrier_scope
from planning.tables.cents import from_cents, to_cents

from . import border
from .models import Round, Statement
from .wire import Terms


def award(job: Round) -> bool:
    """Leaves the owner and the winner as the only ones to take part. Of equals, the first wins."""
    [(_, terms)] = border.received(job, border.Kind.TERMS, Terms)
    best = min(border.bids(job), key=lambda bid: bid.price, default=None)
    if best is None or (price := from_cents(to_cents(best.price))) > terms.transfer_price:
        return False
    job.seats.exclude(carrier__in=[job.started_by_id, best.bidder]).update(sits_out=True)
    for seat in job.participants():
        has_won, nothing = seat.bidder == best.bidder, Decimal(0)
        with carrier_scope(seat.carrier):
            Statement.objects.create(
                round=job,
                transfer_price=nothing if has_won else price,
                won_price=price if has_won else nothing,
                gain=nothing,
                net_payment=price if has_won else -price,
                won_data=msgspec.to_builtins([best] * has_won),
                route_data=[],
            )
    return True
