"""A whole round in one process, among automatic bidders."""

import math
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

# Each is a share of the time that is left when its step begins.
ISOLATED_SHARE = 0.05
BIDDING_SHARE = {Method.TRADING: 0.15, Method.PAPER: 0.6}
SEARCHING_SHARE = 0.7  # Of a price iteration. The LP needs the rest.
AWARD_SHARE = 0.98


@dataclass(frozen=True, slots=True)
class Outcome:
    offers: tuple[Offer, ...]
    bids: tuple[Bid, ...]  # Those made before the award began.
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
    """Plan alone, offer everything, bid until the prices settle, and award.

    A limit on iterations holds for each carrier in each of planning alone, bidding and the award.
    """
    warm_up()
    clock = Clock(stop)
    routes = _plan_alone(carriers, clock.part(ISOLATED_SHARE), seed, threads)
    offers = tuple(carrier.offer(routes[carrier.name]) for carrier in carriers)
    bids = [carrier.bid_at_cost(route) for carrier in carriers for route in routes[carrier.name]]
    bidders = {
        each.name: RouteBidder(
            each.name, each.problem, margin=each.margin, seed=seed + number, known=routes[each.name]
        )
        for number, each in enumerate(carriers)
    }
    bidding = clock.part(BIDDING_SHARE[method])
    bids, history = _bid(offers, bids, list(bidders.values()), bidding, method, threads)
    result = award(
        offers,
        bids,
        bidders,
        history[-1],
        clock.rule(stop.iterations, AWARD_SHARE),
        seed=seed,
        threads=threads,
        method=method,
        on_progress=on_progress,
    )
    for name in bidders.keys() - result.keeping:
        won = [bid for bid in result.winners if bid.bidder == name]
        routes[name] = tuple(bidders[name].routes_for(won))
    return Outcome(offers, tuple(bids), tuple(history), result, routes)


def _plan_alone(
    carriers: Sequence[Carrier], clock: Clock, seed: int, threads: int
) -> dict[str, tuple[Route, ...]]:
    stop = clock.rule(clock.stop.iterations, 1 / math.ceil(len(carriers) / threads))
    with ThreadPoolExecutor(threads) as executor:
        plans = executor.map(methodcaller("plan_alone", stop, seed), carriers)
        return {carrier.name: plan for carrier, plan in zip(carriers, plans, strict=True)}


def _bid(
    offers: Sequence[Offer],
    first_bids: Sequence[Bid],
    bidders: Sequence[RouteBidder],
    clock: Clock,
    method: Method,
    threads: int,
) -> tuple[list[Bid], list[Prices]]:
    """All bids, and all prices, once those have settled."""
    bids, history = list(first_bids), [guide_prices(offers, first_bids, None, method)]
    iterations = clock.stop.iterations and math.ceil(clock.stop.iterations / MOST_ITERATIONS)
    with ThreadPoolExecutor(threads) as executor:
        while not has_settled(history, len(offers), method) and not clock.is_over:
            turns_left = (MOST_ITERATIONS + 1 - len(history)) * math.ceil(len(bidders) / threads)
            stop = clock.rule(iterations, SEARCHING_SHARE / turns_left)
            for new in executor.map(methodcaller("respond", history[-1], stop), bidders):
                bids += new
            history.append(guide_prices(offers, bids, history[-1], method))
    return bids, history
