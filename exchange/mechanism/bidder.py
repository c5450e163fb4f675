"""The automatic bidder: a carrier's own route search, with the agent's prices as prizes."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import check_route
from planning.solvers.routing.encoding import route_from_stops
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.pool import RoutePool
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.search import solve

from .messages import Answer, Bid, Bidder, Call, Cut, Prices, Undrivable
from .repertoire import Bundle, Repertoire, Stops, renumbered

__all__ = ["Bidder", "RouteBidder"]

ROUTES_PER_VEHICLE = 60
AT_ANY_PRICE = 1e7
MANY_REQUESTS = 60
REACHES = 0.6, 1.0, 1.0, 3.0  # In prices. One is drawn for each search, so that none is left out.
HEAT = 3.0  # Prizes dwarf the cost of a leg, which the usual temperatures go by.


class RouteBidder:
    """Bids routes at cost × (1 + margin).

    `problem` has the whole pool as its requests, and the carrier's offered vehicles. `known` are
    the routes that it has bid before, isolated routes first.
    """

    def __init__(
        self,
        name: str,
        problem: Problem,
        *,
        margin: float = 0.0,
        seed: int = 0,
        known: Iterable[Route] = (),
        barred: Iterable[int] = (),
    ) -> None:
        self.name, self._problem, self._markup = name, problem, 1 + margin
        self._random = np.random.default_rng(seed % 2**64)
        self._repertoire, self._barred = Repertoire(problem, known), sorted(barred)
        ends = [(r.stops[0].place, r.stops[-1].place) for r in problem.requests]
        self._places, fleet = np.array(ends, int).reshape(-1, 2), problem.vehicle_types
        self._depots = np.array([v.start for v in fleet if v.start is not None], int)
        self._least_rate = min((vehicle.cost_per_distance for vehicle in fleet), default=0)

    def respond(self, prices: Prices, stop: StoppingRule) -> list[Bid]:
        """The bids not made before, from the plans that earn most at these prices."""
        fleet = tuple(vehicle.count for vehicle in self._problem.vehicle_types)
        call = Call(tuple(range(len(prices.values))), prices.values, fleet)
        _, news = self._search(call, self._repertoire, stop)
        return [self._bid(bundle) for bundle in news]

    def answer(self, call: Call, stop: StoppingRule) -> Answer:
        plan, news = self._search(call, filter(None, map(self._bundle, call.holding)), stop)
        others = (bundle for bundle in news if bundle not in plan)
        return Answer(tuple(map(self._bid, plan)), tuple(map(self._bid, others)))

    def reprice(self, cuts: tuple[Cut, ...]) -> tuple[Bid | None, ...]:
        return tuple(map(self._reprice, cuts))

    def routes_for(self, won: Sequence[Bid]) -> list[Route]:
        """Routes that serve all that the bids have won, or Undrivable.

        The agent cuts some bids without asking, and a route with fewer stops can be a later one:
        rests fall elsewhere, or handling no longer overlaps a wait. Other vehicles then help out.
        """
        routes = []
        for bid in won:
            with suppress(KeyError):
                routes.append(self.route_for(bid))
        if len(routes) == len(won):
            return routes
        requests = frozenset().union(*(bid.requests for bid in won))
        fleet = tuple(vehicle.count for vehicle in self._problem.vehicle_types)
        plan = self._plan_all(requests, fleet, map(Bundle.of, routes))
        if sum(len(bundle.requests) for bundle in plan) < len(requests):
            raise Undrivable
        return [check_route(self._problem, self._repertoire.route(each)).route for each in plan]

    def route_for(self, bid: Bid) -> Route:
        """The route behind a bid, which may have lost requests since. KeyError if there is none."""
        if bid.vehicle_type is None:
            raise KeyError("a subcontracted request has no route")
        bundle = Bundle(bid.vehicle_type, bid.requests)
        if bundle not in self._repertoire or self._repertoire.cost(bundle) > bid.price:
            same_type = (each for each in self._repertoire if each.vehicle_type == bid.vehicle_type)
            wholes = [each for each in same_type if each.requests > bundle.requests]
            for whole in wholes:
                self._repertoire.learn_part(bundle, whole)
            if wholes and bundle not in self._repertoire:
                types = range(len(self._problem.vehicle_types))
                self._plan_all(bundle.requests, tuple(int(t == bid.vehicle_type) for t in types))
        return check_route(self._problem, self._repertoire.route(bundle)).route

    def _plan_all(
        self, requests: frozenset[int], vehicles: tuple[int, ...], start: Iterable[Bundle] = ()
    ) -> list[Bundle]:
        """As many of the requests as the vehicles can serve, at whatever cost."""
        call = Call(tuple(sorted(requests)), (AT_ANY_PRICE,) * len(requests), vehicles)
        return self._search(call, start, StoppingRule(iterations=500 * (1 + sum(vehicles))))[0]

    def _bid(self, bundle: Bundle) -> Bid:
        return Bid(self.name, *bundle, self._markup * self._repertoire.cost(bundle))

    def _bundle(self, bid: Bid) -> Bundle | None:
        """None for a bid that the carrier made in some other way."""
        if bid.vehicle_type is None or bid.vehicles != 1:
            return None
        bundle = Bundle(bid.vehicle_type, bid.requests)
        return bundle if bundle in self._repertoire else None

    def _reprice(self, cut: Cut) -> Bid | None:
        rest = replace(cut.bid, requests=cut.bid.requests - cut.lost)
        if not (whole := self._bundle(cut.bid)):
            return rest
        part = whole._replace(requests=rest.requests)
        self._repertoire.learn_part(part, whole)
        return self._bid(part) if part in self._repertoire else None

    def _search(
        self, call: Call, start: Iterable[Bundle], stop: StoppingRule
    ) -> tuple[list[Bundle], list[Bundle]]:
        """Return the best plan found, and what is news in it and in the plans nearly as good."""
        start = list(start)
        call = self._within_reach(call, start)
        result = solve(
            self._problem_for(call),
            stop,
            seed=int(self._random.integers(2**63)),
            initial=self._first_plan(call, start),
            heat=HEAT,
        )
        plan = [renumbered(route, call.requests) for route in result.plan.routes]
        others = _best_routes(result.pool, call, ROUTES_PER_VEHICLE * max(len(plan), 1))
        news = [each for each, stops, cost in others if self._repertoire.learn(each, stops, cost)]
        news += [Bundle.of(route) for route in plan if self._repertoire.learn_route(route)]
        return [Bundle.of(route) for route in plan], list(dict.fromkeys(news))

    def _within_reach(self, call: Call, start: list[Bundle]) -> Call:
        """Without the requests that lie too far from its present routes to pay.

        They would only slow the search down. As its routes spread, more come within reach.
        """
        held = set().union(*(bundle.requests for bundle in start[: 2 * sum(call.vehicles)]))
        asked = np.array(call.requests, int)
        is_kept = ~np.isin(asked, self._barred)
        if len(asked) >= MANY_REQUESTS and held:
            anchors = np.union1d(self._places[sorted(held)], self._depots)
            away = self._problem.travel.distance[anchors].min(axis=0)[self._places[asked]]
            detour = self._least_rate * away.sum(axis=1)
            is_kept &= ~(detour > self._random.choice(REACHES) * np.array(call.prices))
        prices = np.array(call.prices)[is_kept]
        return replace(call, requests=tuple(asked[is_kept].tolist()), prices=tuple(prices.tolist()))

    def _problem_for(self, call: Call) -> Problem:
        """Leaving a request out forgoes its price, which is just what subcontracting it does."""
        requests = tuple(
            replace(self._problem.requests[request], subcontract_price=price / self._markup)
            for request, price in zip(call.requests, call.prices, strict=True)
        )
        fleet = zip(self._problem.vehicle_types, call.vehicles, strict=True)
        vehicles = tuple(replace(vehicle, count=count) for vehicle, count in fleet)
        return replace(self._problem, requests=requests, vehicle_types=vehicles)

    def _first_plan(self, call: Call, bundles: Iterable[Bundle]) -> Plan:
        """As many of the bundles as go together, with requests numbered as in the call."""
        position = {request: index for index, request in enumerate(call.requests)}
        free, spare, routes = set(position), list(call.vehicles), []
        for bundle in bundles:
            if spare[bundle.vehicle_type] and bundle.requests <= free:
                free -= bundle.requests
                spare[bundle.vehicle_type] -= 1
                stops = (2 * position[s // 2] + s % 2 for s in self._repertoire.stops(bundle))
                routes.append(route_from_stops(bundle.vehicle_type, stops))
        return Plan(tuple(routes))


def _best_routes(pool: RoutePool, call: Call, most: int) -> Iterator[tuple[Bundle, Stops, float]]:
    """The routes of the best plans, with requests numbered as in the pool."""
    entries = pool.entries[:most]
    positions, actions = np.divmod(pool.stops(np.arange(len(entries))), 2)
    all_stops = iter((2 * np.array(call.requests, int)[positions] + actions).tolist())
    for vehicle_type, length, cost in entries[["vehicle_type", "stops", "cost"]].tolist():
        stops = tuple(islice(all_stops, length))
        yield Bundle(vehicle_type, frozenset([stop // 2 for stop in stops])), stops, cost
