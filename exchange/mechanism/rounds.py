"""A whole round in one process, among automatic bidders."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from operator import methodcaller

from planning.solvers.control import ProgressCallback, StoppingRule
from planning.solvers.routing.plan import Route
from planning.solvers.routing.search import warm_up

from .awarding import award
from .bidder import RouteBidder
from .carrier import Carrier
from .clock import Clock
from .messages import Award, Bid, Method, Offer, Prices
from .pricing import MOST_ITERATIONS, guide_prices, has_settled

ISOLATED_SHARE = 0.05
BIDDING_SHARE = 0.2


@dataclass(frozen=True, slots=True)
class Outcome:
    offers: tuple[Offer, ...]
    bids: tuple[Bid, ...]
    history: tuple[Prices, ...]
    award: Award
    routes: dict[str, tuple[Route, ...]]


def hold_round(
    carriers: Sequence[Carrier],
    stop: StoppingRule,
    *,
    seed: int = 0,
    threads: int = 1,
    method: Method = Method.TRADING,
    on_progress: ProgressCallback | None = None,
) -> Outcome:
    warm_up()
    clock = Clock(stop)
    with ThreadPoolExecutor(threads) as executor:
        turns = -(-len(carriers) // threads)
        rule = clock.rule(stop.iterations, ISOLATED_SHARE / turns)
        plans = executor.map(lambda carrier: carrier.plan_alone(rule, seed), carriers)
        isolated = {carrier.name: routes for carrier, routes in zip(carriers, plans, strict=True)}
        bids = [c.bid_at_cost(route) for c in carriers for route in isolated[c.name]]
        offers = tuple(carrier.offer(isolated[carrier.name]) for carrier in carriers)
        bidders = {
            c.name: RouteBidder(c.name, c.problem, seed=seed + number, known=isolated[c.name])
            for number, c in enumerate(carriers)
        }
        history = [guide_prices(offers, bids, None, method)]
        bidding = clock.part(BIDDING_SHARE)
        while not has_settled(history, len(carriers), method) and not bidding.is_over:
            left = MOST_ITERATIONS + 1 - len(history)
            rule = bidding.rule(stop.iterations and stop.iterations // 10 + 1, 0.7 / left / turns)
            for new in executor.map(methodcaller("respond", history[-1], rule), bidders.values()):
                bids += new
            history.append(guide_prices(offers, bids, history[-1], method))
    rule = clock.rule(stop.iterations, 0.98)
    result = award(
        offers,
        bids,
        bidders,
        history[-1],
        rule,
        seed=seed,
        threads=threads,
        method=method,
        on_progress=on_progress,
    )
    routes = {
        name: isolated[name]
        if name in result.keeping
        else tuple(bidder.route_for(bid) for bid in result.winners if bid.bidder == name)
        for name, bidder in bidders.items()
    }
    return Outcome(offers, tuple(bids), tuple(history), result, routes)
