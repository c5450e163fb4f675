from dataclasses import dataclass, replace
from functools import cached_property

from exchange.lots import with_lots
from exchange.mechanism.messages import Bid, Offer
from exchange.models import OwnBids, OwnOffer, Round, Seat
from planning.carriers.errors import Refused
from planning.fleet.workload import Workload
from planning.routes.encoding import Model
from planning.solvers.routing.plan import Route, Visit


@dataclass
class Desk:
    """The pool as one carrier sees it, together with that carrier's own vehicles."""

    round: Round
    seat: Seat
    offer: OwnOffer

    @classmethod
    def of(cls, round: Round) -> "Desk":
        seat, offer = round.own_seat(), OwnOffer.objects.filter(round=round).first()
        if not seat or not offer:
            raise Refused("You have no offer in this round.")
        return cls(round, seat, offer)

    @cached_property
    def workload(self) -> Workload:
        return with_lots(self.offer.workload, self.round.lots)

    @property
    def terms(self) -> Offer:
        price = float(self.offer.transfer_price or 0)
        return Offer(
            self.seat.bidder,
            frozenset(self.seat.lots),
            price,
            tuple(self.offer.vehicle_counts),
            frozenset(self.seat.barred),
        )

    def model_for(self, vehicle_type: int) -> Model:
        return Model(replace(self.workload, shifts=(self.workload.shifts[vehicle_type],)))

    def routes_bid(self) -> list[Route]:
        return [
            route for batch in OwnBids.objects.filter(round=self.round) for route in batch.routes
        ]

    def plan_alone(self) -> tuple[list[Bid], list[Route]]:
        """The carrier's own plan as bids at cost, and the routes among them."""
        if self.offer.plan is None:
            return [], []
        own = self.offer.workload
        index = dict(zip((row.reference for row in own.requests), self.seat.lots, strict=True))
        types = {(s.vehicle.name, n): i for i, s in enumerate(own.shifts) for n in s.numbers}
        bids, routes = [], []
        for planned in self.offer.plan.routes:
            visits = tuple(Visit(index[stop.reference], stop.action) for stop in planned.stops)
            route = Route(types[planned.vehicle, planned.number], visits)
            routes.append(route)
            bids.append(
                Bid(self.seat.bidder, route.vehicle_type, route.requests, float(planned.cost))
            )
        bids += [
            Bid(self.seat.bidder, None, frozenset({index[reference]}), float(quote.price))
            for reference, quote in Model(own).quotes.items()
        ]
        return bids, routes

    def own_rows_restored(self) -> Workload:
        """The pool, with the carrier's own lots under their real names and prices."""
        own = dict(zip(self.seat.lots, self.offer.workload.requests, strict=True))
        rows = tuple(own.get(index, row) for index, row in enumerate(self.workload.requests))
        return replace(self.workload, requests=rows)
