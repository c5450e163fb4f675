"""The routes behind one carrier's bids. They never leave the carrier."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from planning.solvers.routing.checker import BrokenPlan, check_route
from planning.solvers.routing.encoding import route_from_stops
from planning.solvers.routing.plan import Action, Route, Visit
from planning.solvers.routing.problem import Problem

# Request r is picked up at stop 2r and delivered at 2r + 1. Numbers are much lighter than a Route.
Stops = tuple[int, ...]


class Bundle(NamedTuple):
    vehicle_type: int
    requests: frozenset[int]

    @classmethod
    def of(cls, route: Route) -> "Bundle":
        return cls(route.vehicle_type, route.requests)


class Repertoire:
    """The cheapest order known for each bundle. Costs are worked out only when they are needed."""

    def __init__(self, problem: Problem, routes: Iterable[Route]) -> None:
        self._problem = problem
        self._stops: dict[Bundle, Stops] = {}
        self._costs: dict[Bundle, float] = {}
        for route in routes:
            self.learn_route(route)

    def __contains__(self, bundle: Bundle) -> bool:
        return bundle in self._stops

    def __iter__(self) -> Iterator[Bundle]:
        return iter(self._stops)

    def stops(self, bundle: Bundle) -> Stops:
        return self._stops[bundle]

    def route(self, bundle: Bundle) -> Route:
        return route_from_stops(bundle.vehicle_type, self._stops[bundle])

    def cost(self, bundle: Bundle) -> float:
        if bundle not in self._costs:
            self._costs[bundle] = check_route(self._problem, self.route(bundle)).cost
        return self._costs[bundle]

    def learn(self, bundle: Bundle, stops: Stops, cost: float) -> bool:
        """Return whether the route is news: a new bundle, or a cheaper order for a known one."""
        if bundle in self and cost >= (1 - 1e-9) * self.cost(bundle):
            return False
        self._stops[bundle], self._costs[bundle] = stops, cost
        return True

    def learn_route(self, route: Route) -> bool:
        """As `learn`, for a route whose cost is not at hand."""
        bundle = Bundle.of(route)
        stops = tuple(2 * r + (action == Action.DELIVERY) for r, action in route.visits)
        if bundle not in self:
            self._stops[bundle] = stops
            return True
        if self._stops[bundle] == stops:
            return False
        return self.learn(bundle, stops, check_route(self._problem, route).cost)

    def learn_part(self, part: Bundle, whole: Bundle) -> None:
        """Learn the route of `whole` with only the stops of `part`, if it can be driven."""
        stops = tuple(stop for stop in self._stops[whole] if stop // 2 in part.requests)
        if self._stops.get(part) != stops:
            with suppress(BrokenPlan):
                route = route_from_stops(part.vehicle_type, stops)
                self.learn(part, stops, check_route(self._problem, route).cost)


def renumbered(route: Route, numbers: Sequence[int]) -> Route:
    """A route of a problem made of some requests only, in terms of their `numbers` in the pool."""
    visits = (Visit(numbers[request], action) for request, action in route.visits)
    return Route(route.vehicle_type, tuple(visits))
