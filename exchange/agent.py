"""The neutral agent. It knows what has come through the border, and nothing else."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import msgspec

from planning.solvers.cores import available_cores

from . import border, errands
from .effort import stopping_rule
from .mechanism.messages import Award, Method, Prices, SharingRule
from .mechanism.protocol import Bidder
from .models.shared import Errand, PriceStep, Round
from .wire import Lot, Savings

if TYPE_CHECKING:
    from .mechanism.sharing import Settlement

# However busy the bidders by hand are, the automatic ones answer this many times at most.
MAX_STEPS = 40


def open_pool(round: Round) -> None:
    """Number the lots by what they are, so that the order says nothing about whose they are."""
    offered = dict(border.received(round, border.Kind.LOTS, list[Lot]))
    entries = sorted(
        (lot.pickup.town, lot.delivery.town, repr(lot), sender, position)
        for sender, lots in offered.items()
        for position, lot in enumerate(lots)
    )
    index = {(sender, position): at for at, (*_, sender, position) in enumerate(entries)}
    round.lots = tuple(offered[sender][position] for sender, position in index)
    round.pool = msgspec.to_builtins(round.lots)
    for seat in round.participants():
        seat.lots = [index[seat.bidder, at] for at in range(len(offered[seat.bidder]))]
        seat.save()


def work_out_prices(round: Round) -> Prices:
    from .mechanism.pricing import guide_prices

    return guide_prices(
        border.offers(round), border.bids(round), round.latest_prices(), Method(round.method)
    )


def announce(round: Round, prices: Prices) -> None:
    """Publish the prices, and ask the automatic bidders to answer unless they have settled."""
    from .mechanism.pricing import has_settled

    history, seats = [*round.price_history(), prices], list(round.participants())
    PriceStep.objects.create(
        round=round, number=len(history), values=prices.values, lp_cost=prices.lp_cost
    )
    is_moving = round.has_unanswered_bids or not has_settled(
        history, len(seats), Method(round.method)
    )
    round.has_unanswered_bids = False
    for seat in seats:
        if seat.bids_automatically and is_moving and len(history) <= MAX_STEPS:
            errands.give(round, Errand.Kind.BID, seat)


def decide(round: Round, bidders: Mapping[str, Bidder]) -> tuple[Award, "Settlement"]:
    from .mechanism.awarding import award
    from .mechanism.sharing import settle

    offers, bids = border.offers(round), border.bids(round)
    result = award(
        offers,
        bids,
        bidders,
        round.latest_prices() or work_out_prices(round),
        stopping_rule(round, Errand.Kind.AWARD),
        threads=available_cores(),
        method=Method(round.method),
    )
    return result, settle(offers, bids, result, SharingRule(round.coalition.sharing_rule))


def add_up_savings(round: Round) -> None:
    """Only if everyone has reported: a partial total would mislead, and could be one carrier's."""
    reports = [savings for _, savings in border.received(round, border.Kind.SAVINGS, Savings)]
    if len(reports) == round.participants().count():
        round.km_saved = sum(report.km for report in reports)
        round.vehicles_saved = sum(report.vehicles for report in reports)
