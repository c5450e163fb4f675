"""One carrier's way through one round. It sends counts of vehicles, sets of lots and prices."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any, NoReturn

import msgspec

from exchange.lots import from_then_on, planned, rounding_slack, with_lots
from exchange.mechanism.bidder import RouteBidder
from exchange.mechanism.messages import Bid, Prices, Undrivable
from exchange.wire import Lot
from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload
from planning.routes.describing import describe
from planning.routes.encoding import Model
from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import check_route
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.solvers.routing.search import solve

from .portal import Portal, PortalError

POLL_SECONDS = 0.5
BIDS_A_CALL = 2000


@dataclass
class RemoteBidder:
    portal: Portal
    round_id: str
    fleet: Workload  # With no orders.
    stop: StoppingRule
    margin: float
    seed: int
    say: Callable[[str], None]

    def take_part(self, answers: int, confirms: bool) -> tuple[dict[str, Any], Workload, RoutePlan]:
        """The statement, and the plan for the work won."""
        settled = datetime.fromisoformat(self._get("")["confirmation_ends"])
        self.fleet = replace(self.fleet, shifts=tuple(from_then_on(self.fleet.shifts, settled)))
        references, alone, routes_alone = self._offer()
        self._wait_until(
            lambda round: round["phase"] != "offering", "Waiting for the others' offers."
        )
        entries = self._get("pool/")
        pool = with_lots(self.fleet, [msgspec.convert(entry["lot"], Lot) for entry in entries])
        index = {entry["own_reference"]: at for at, entry in enumerate(entries)}
        routes_alone = [
            Route(
                route.vehicle_type,
                tuple(Visit(index[references[v.request]], v.action) for v in route.visits),
            )
            for route in routes_alone
        ]
        problem = Model(pool).problem
        barred = [at for at, entry in enumerate(entries) if not entry.get("is_open", True)]
        bidder = RouteBidder(
            "", problem, margin=self.margin, seed=self.seed, known=routes_alone, barred=barred
        )
        at_cost = [
            Bid("", r.vehicle_type, r.requests, check_route(problem, r).cost) for r in routes_alone
        ]
        self._bid(bidder, at_cost, answers)

        self._wait_until(
            lambda round: round["phase"] in ("confirmation", "settled"), "Waiting for the award."
        )
        statement = self._get("statement/")
        won = [
            (bid["vehicle"], frozenset(number - 1 for number in bid["lots"]))
            for bid in statement["won"]
        ]
        keeps_its_own = any(vehicle is None for vehicle, _ in won)
        try:
            routes = (
                routes_alone
                if keeps_its_own
                else bidder.routes_for([Bid("", v - 1, lots, 0) for v, lots in won])
            )
        except Undrivable:
            self._decline("Your vehicles cannot drive the award")
        workload, plan = planned(pool, sorted(index for _, lots in won for index in lots), routes)
        # Routes planned anew can cost more than was bid.
        if plan.cost - Decimal(statement["net_payment"]) > alone.cost + rounding_slack(len(won)):
            self._decline("The award would cost you more than planning alone")
        if confirms:
            savings = {
                "km_saved": round(alone.km - plan.km, 1),
                "vehicles_saved": len(alone.routes) - len(plan.routes),
            }
            self._send("POST", "ready/", {"phase": "confirmation", **savings})
            self.say("The award is confirmed.")
        return statement, workload, plan

    def _decline(self, reason: str) -> NoReturn:
        self._send("POST", "decline/", {})
        raise RoundClosed(f"{reason}, so it is declined.")

    def _offer(self) -> tuple[list[str], RoutePlan, list[Route]]:
        """Offer whatever the fleet could do alone, at what that would cost."""
        candidates = self._get("candidates/")
        references = [entry["reference"] for entry in candidates]
        model = Model(
            with_lots(self.fleet, [msgspec.convert(e["lot"], Lot) for e in candidates], references)
        )
        found: Plan = solve(model.problem, self.stop, seed=self.seed).plan
        alone = describe(model, found)
        for entry in alone.unserved:
            self.say(f"{entry.reference} is not offered. {entry.reason}.")
        offer = {
            "mode": "remote",
            "references": alone.references,
            "remote_vehicles": [len(shift.numbers) for shift in self.fleet.shifts],
            "transfer_price": str(alone.cost),
        }
        self._send("PUT", "offer/", offer)
        self._send("POST", "ready/", {"phase": "offering"})
        self.say(f"Offered {len(alone.references)} orders at a transfer price of {alone.cost}.")
        return references, alone, list(found.routes)

    def _bid(self, bidder: RouteBidder, opening: Sequence[Bid], answers: int) -> None:
        try:
            step = self._place(opening)
            for _ in range(answers):
                self._wait_until(
                    lambda round, seen=step: (
                        round["price_step"] > seen or round["phase"] != "bidding"
                    )
                )
                prices = Prices(tuple(entry["guide_price"] or 0 for entry in self._get("pool/")), 0)
                if not (bids := bidder.respond(prices, self.stop)):
                    break
                step = self._place(bids)
            self._send("POST", "ready/", {"phase": "bidding"})
        except PortalError as error:
            if error.status != 409:  # Bidding has closed, and the bids placed in time stand.
                raise
            self.say(str(error))

    def _place(self, bids: Sequence[Bid]) -> int:
        """The last price step before the bids, or 0 with no bids, so that any step is news."""
        stated = [
            {
                "lots": sorted(i + 1 for i in bid.requests),
                "vehicle": (bid.vehicle_type or 0) + 1,
                "price": bid.price,
            }
            for bid in bids
        ]
        step = self._get("")["price_step"] if stated else 0
        for first in range(0, len(stated), BIDS_A_CALL):
            self._send("POST", "bids/", {"bids": stated[first : first + BIDS_A_CALL]})
        self.say(f"Placed {len(stated)} bids.")
        return int(step)

    def _wait_until(self, is_time: Callable[..., bool], message: str = "") -> None:
        if message:
            self.say(message)
        while (round := self._get(""))["phase"] != "closed":
            if is_time(round):
                return
            time.sleep(POLL_SECONDS)
        raise RoundClosed(round["outcome"])

    def _get(self, path: str) -> Any:
        return self.portal.get(f"rounds/{self.round_id}/{path}")

    def _send(self, method: str, path: str, body: object) -> Any:
        return self.portal.send(method, f"rounds/{self.round_id}/{path}", body)


class RoundClosed(Exception):
    """The round ended and nothing moved. The message says why."""
