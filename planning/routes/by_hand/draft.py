"""A plan as each vehicle's order of stops, to change and to judge."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice

from planning.carriers.errors import Refused
from planning.routes.describing import assemble, describe_route
from planning.routes.model import Model
from planning.routes.results import LeftOut, PlannedRoute, PlannedStop, RoutePlan
from planning.routes.wording import name_fault
from planning.routes.workload import Workload, set_apart
from planning.solvers.routing.checker import BrokenPlan, parted, review_route, visits_of
from planning.solvers.routing.placing import inserted, insertions, positions
from planning.solvers.routing.plan import Action, Route, Visit
from planning.tables.errors import quoted

Orders = Mapping[str, Sequence[tuple[str, Action]]]  # By route: references and their actions.
# Paid waiting can make a longer way the cheaper one, so several of the shortest are priced.
POSITIONS_PRICED = 25


@dataclass(frozen=True, slots=True)
class Fit:
    """A request on one vehicle. Positions count the other stops before it."""

    route: PlannedRoute
    pickup_at: int
    delivery_at: int
    added_cost: Decimal
    added_km: float

    @property
    def pickup(self) -> PlannedStop:
        return self.route.stops[self.pickup_at]

    @property
    def delivery(self) -> PlannedStop:
        return self.route.stops[self.delivery_at + 1]


def orders_of(plan: RoutePlan) -> Orders:
    return {route.title: [(s.reference, s.action) for s in route.stops] for route in plan.routes}


class Draft:
    """It tells apart the vehicles in use, those in `also`, and an idle one of each kind."""

    def __init__(self, workload: Workload, orders: Orders, also: str = "") -> None:
        names = {*orders, also}
        idle = (next((n for n in shift.titles if n not in names), "") for shift in workload.shifts)
        names |= set(idle)
        self.workload = workload
        self.model = Model(replace(workload, shifts=set_apart(workload.shifts, names)))
        self._index = {row.reference: at for at, row in enumerate(workload.requests)}
        self.routes = {
            name: Route(
                kind, tuple(Visit(self._index[ref], act) for ref, act in orders.get(name, ()))
            )
            for kind, shift in enumerate(self.model.workload.shifts)
            if (name := shift.titles[0]) in names
        }

    def vehicle_of(self, title: str) -> str:
        return self.model.workload.shifts[self.routes[title].vehicle_type].names[0]

    def take_off(self, reference: str) -> None:
        request = self._index[reference]
        for name, route in self.routes.items():
            visits = tuple(visit for visit in route.visits if visit.request != request)
            self.routes[name] = replace(route, visits=visits)

    def put_on(self, reference: str, vehicle: str, at: tuple[int, int] | None = None) -> None:
        """At the best positions, unless they are given."""
        if vehicle not in self.routes:
            raise Refused(f"This plan has no free vehicle {quoted(vehicle)}.")
        route, request = self.routes[vehicle], self._index[reference]
        if at and not 0 <= at[0] <= at[1] <= len(route.visits):
            raise Refused("The pickup has to come before the delivery, and both within the route.")
        new = visits_of(self.model.problem, request)
        self.routes[vehicle] = inserted(route, new, *at) if at else self._best(route, request)

    def fits(self, reference: str) -> list[Fit]:
        """The best place on each vehicle for a request that is on none. Valid ones come first."""
        found = self._fits(self._index[reference])
        return sorted(found, key=lambda fit: (bool(fit.route.faults), fit.added_cost))

    def plan(self, left_out: Sequence[LeftOut] = ()) -> RoutePlan:
        """`left_out` has the reasons of those requests that were on no route before."""
        routes = [self._describe(route) for route in self.routes.values() if route.visits]
        driven = {reference for route in routes for reference in route.references}
        known, quotes = {entry.reference: entry for entry in left_out}, self.model.quotes
        rest = [
            known.get(row.reference)
            or LeftOut(
                row.reference, "It is on none of your routes", *quotes.get(row.reference, ())
            )
            for row in self.workload.requests
            if row.reference not in driven
        ]
        subcontracted = [entry for entry in rest if entry.price is not None]
        return assemble(self.workload, routes, subcontracted, [e for e in rest if e.price is None])

    def _fits(self, request: int) -> Iterator[Fit]:
        for route in self.routes.values():
            best = self._best(route, request)
            try:
                new = self._describe(best)
                old = self._describe(route) if route.visits else None
            except Refused:  # No road leads there.
                continue
            first, second = (at for at, visit in enumerate(best.visits) if visit.request == request)
            cost, km = (old.cost, old.km) if old else (0, 0)
            yield Fit(new, first, second - 1, new.cost - cost, new.km - km)

    def _best(self, route: Route, request: int) -> Route:
        """The cheapest that keeps the rules. Failing that, a short one that breaks fewest."""
        problem = self.model.problem
        if valid := list(islice(insertions(problem, route, request), POSITIONS_PRICED)):
            return min(valid, key=lambda timed: timed.cost).route
        shortest = positions(problem, route, request)[:POSITIONS_PRICED]
        new = visits_of(problem, request)
        return min((inserted(route, new, *at) for _, *at in shortest), key=self._fault_count)

    def _fault_count(self, route: Route) -> float:
        try:
            return len(review_route(self.model.problem, route)[1])
        except BrokenPlan:
            return float("inf")

    def _describe(self, route: Route) -> PlannedRoute:
        shift = self.model.workload.shifts[route.vehicle_type]
        try:
            timed, faults = review_route(self.model.problem, route)
        except BrokenPlan as fault:
            raise Refused(f"{shift.titles[0]}: {name_fault(self.model, fault)}") from fault
        others = (r for r in self.routes.values() if r.vehicle_type != route.vehicle_type)
        if any(self.model.problem.requests[visit.request].party for visit in route.visits):
            splits = parted(self.model.problem, [*others, route])
            faults += tuple(fault for fault in splits if fault.request in route.requests)
        named = tuple(dict.fromkeys(name_fault(self.model, fault) for fault in faults))
        return replace(describe_route(self.model, timed, shift.numbers[0]), faults=named)
