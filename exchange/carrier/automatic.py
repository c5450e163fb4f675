"""A carrier's automatic bidder. Workers alone import this, since it brings in the compiler."""

from dataclasses import dataclass, field

from exchange.effort import stopping_rule
from exchange.mechanism.bidder import RouteBidder
from exchange.mechanism.messages import Answer, Bid, Bidder, Call, Cut
from exchange.models import Errand
from planning.routes.encoding import Model
from planning.solvers.control import StoppingRule
from planning.solvers.routing.plan import Route

from .desk import Desk


def bidder_of(desk: Desk) -> RouteBidder:
    return RouteBidder(
        desk.seat.bidder,
        Model(desk.workload).problem,
        margin=desk.offer.margin_percent / 100,
        seed=desk.round.price_steps.count(),
        known=desk.routes_bid(),
        barred=desk.seat.barred,
    )


def respond(desk: Desk) -> tuple[list[Bid], list[Route]]:
    bidder, prices = bidder_of(desk), desk.round.price_history()[-1]
    bids = bidder.respond(prices, stopping_rule(desk.round, Errand.Kind.BID))
    return bids, [bidder.route_for(bid) for bid in bids]


@dataclass
class Witness:
    """Stands between the agent and a bidder, and notes each answer for the carrier to see."""

    _bidder: Bidder
    answers: list[Answer | tuple[Bid | None, ...]] = field(default_factory=list)

    def answer(self, call: Call, stop: StoppingRule) -> Answer:
        answer = self._bidder.answer(call, stop)
        self.answers.append(answer)
        return answer

    def reprice(self, cuts: tuple[Cut, ...]) -> tuple[Bid | None, ...]:
        bids = self._bidder.reprice(cuts)
        self.answers.append(bids)
        return bids
