"""The neutral agent. It knows what has come through the border, and nothing else."""

from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

import msgspec

from planning.solvers.cores import available_cores

from . import border, errands
from .effort import stopping_rule
from .mechanism import discretion
from .mechanism.messages import Award, Bidder, Method, Prices, SharingRule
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
    seats = list(round.participants())
    for seat in seats:
        shunned = round.coalition.kept_apart_from(seat.carrier_id)
        seat.barred = [lot for other in seats if other.carrier_id in shunned for lot in other.lots]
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
    shown = discretion.published(prices, border.offers(round), border.bids(round))
    PriceStep.objects.create(
        round=round, number=len(history), values=prices.values, shown=shown, lp_cost=prices.lp_cost
    )
    is_moving = round.has_unanswered_bids or not has_settled(
        history, len(seats), Method(round.method)
    )
    round.has_unanswered_bids = False
    for seat in seats:
        if seat.bids_automatically and is_moving and len(history) <= MAX_STEPS:
            errands.give(round, Errand.Kind.BID, seat)


def decide(
    round: Round, bidders: Mapping[str, Bidder], threads: int = 0
) -> tuple[Award, "Settlement"]:
    from .mechanism.awarding import award
    from .mechanism.sharing import settle

    offers, bids = border.offers(round), border.bids(round)
    result = award(
        offers,
        bids,
        bidders,
        round.latest_prices() or work_out_prices(round),
        stopping_rule(round, Errand.Kind.AWARD),
        threads=threads or available_cores(),
        method=Method(round.method),
    )
    return result, settle(offers, bids, result, SharingRule(round.coalition.sharing_rule))


def publish_saving(round: Round, saving: Decimal) -> None:
    """In a round of two, the total less one's own gain is the other's."""
    carriers = round.participants().values("carrier")
    is_wanted = round.coalition.partners.filter(carrier__in=carriers, hides_totals=True).exists()
    round.hides_totals = is_wanted and len(carriers) == 2
    round.saving = Decimal(str(discretion.roughly(float(saving)))) if round.hides_totals else saving


def add_up_savings(round: Round) -> None:
    """Only if everyone has reported: a partial total would mislead, and could be one carrier's."""
    reports = [savings for _, savings in border.received(round, border.Kind.SAVINGS, Savings)]
    if len(reports) == round.participants().count():
        round.km_saved = sum(report.km for report in reports)
        round.vehicles_saved = sum(report.vehicles for report in reports)
        if round.hides_totals:
            round.km_saved, round.vehicles_saved = discretion.roughly(round.km_saved), None
