"""A carrier in a round that is held in one process, and its planning alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import check_route
from planning.solvers.routing.plan import Route
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.search import solve

from .messages import Bid, Offer
from .repertoire import renumbered

# With no plan for its own requests a carrier has no transfer price and there is no round, so these
# further searches are made even if they overrun the stopping rule.
ITERATIONS_OF_RETRIES = (5_000, 20_000, 50_000, 100_000, 200_000)


class CannotServe(Exception):
    """No plan was found in which a carrier serves all its own requests."""


@dataclass(frozen=True, slots=True)
class Carrier:
    name: str
    problem: Problem  # The whole pool, and this carrier's vehicles.
    requests: tuple[int, ...]  # Its own.
    margin: float = 0.0  # On its automatic bids.

    def plan_alone(self, stop: StoppingRule, seed: int) -> tuple[Route, ...]:
        own = tuple(self.problem.requests[request] for request in self.requests)
        problem = replace(self.problem, requests=own)
        plan = solve(problem, stop, seed=seed).plan
        for attempt, iterations in enumerate(ITERATIONS_OF_RETRIES, 1):
            if len(plan.requests) < len(own):
                retry = StoppingRule(iterations=iterations, interrupt=stop.interrupt)
                plan = solve(problem, retry, seed=seed + attempt).plan
        if left_out := len(own) - len(plan.requests):
            raise CannotServe(
                f"carrier {self.name}'s vehicles leave out {left_out} of its {len(own)} orders"
            )
        return tuple(renumbered(route, self.requests) for route in plan.routes)

    def bid_at_cost(self, route: Route) -> Bid:
        cost = check_route(self.problem, route).cost
        return Bid(self.name, route.vehicle_type, route.requests, cost)

    def offer(self, isolated_routes: Sequence[Route]) -> Offer:
        price = sum(self.bid_at_cost(route).price for route in isolated_routes)
        fleet = tuple(vehicle.count for vehicle in self.problem.vehicle_types)
        return Offer(self.name, frozenset(self.requests), price, fleet)
