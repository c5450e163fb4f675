"""A plan as each vehicle's order of stops, to change and to judge."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from planning.carriers.errors import Refused
from planning.fleet.results import LeftOut, PlannedRoute, PlannedStop, RoutePlan
from planning.fleet.workload import Workload, set_apart
from planning.routes.describing import assemble, describe_route
from planning.routes.encoding import Model
from planning.routes.wording import name_fault
from planning.solvers.routing.checker import BrokenPlan, NoRoad, parted, review_route, visits_of
from planning.solvers.routing.placing import Reviewed, best_insertion, inserted
from planning.solvers.routing.plan import Action, Route, Visit
from planning.tables.errors import quoted

Orders = Mapping[str, Sequence[tuple[str, Action]]]  # By route: references and their actions.


@dataclass(frozen=True, slots=True)
class Fit:
    """An order on one vehicle. Positions count the other stops before it."""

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


def ranked(fits: Iterable[Fit]) -> list[Fit]:
    return sorted(fits, key=lambda fit: (bool(fit.route.faults), fit.added_cost))


def orders_of(plan: RoutePlan) -> Orders:
    return {route.title: [(s.reference, s.action) for s in route.stops] for route in plan.routes}


class Draft:
    """It tells apart the vehicles in use, those in `also`, and an idle one of each kind."""

    def __init__(self, workload: Workload, orders: Orders, also: str = "") -> None:
        names = {*orders, also}
        idle = (next((n for n in shift.titles if n not in names), "") for shift in workload.shifts)
        names |= set(idle)
        self.workload = workload
        self.model = self._modelled(replace(workload, shifts=set_apart(workload.shifts, names)))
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
        placed = inserted(route, new, *at) if at else self._best(route, request).timed.route
        self.routes[vehicle] = placed

    def fits(self, reference: str, planned: Mapping[str, PlannedRoute] | None = None) -> list[Fit]:
        """The best place on each vehicle for an order that is on none. Valid ones come first.

        The routes that are as `planned`, by title, need not be priced again.
        """
        return ranked(self._fits(self._index[reference], planned or {}))

    def plan(self, left_out: Sequence[LeftOut] = ()) -> RoutePlan:
        """`left_out` has the reasons of those orders that were on no route before."""
        routes = [self._describe(self._review(r)) for r in self.routes.values() if r.visits]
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

    def _modelled(self, workload: Workload) -> Model:
        return Model(workload)

    def _fits(self, request: int, planned: Mapping[str, PlannedRoute]) -> Iterator[Fit]:
        for title, route in self.routes.items():
            try:
                best = self._best(route, request)
                cost, km = self._price(route, planned.get(title))
            except Refused:  # No road leads there.
                continue
            new, visits = self._describe(best), best.timed.route.visits
            first, second = (at for at, visit in enumerate(visits) if visit.request == request)
            yield Fit(new, first, second - 1, new.cost - cost, new.km - km)

    def _price(self, route: Route, planned: PlannedRoute | None = None) -> tuple[Decimal, float]:
        """Its cost and its length."""
        if planned and len(planned.stops) == len(route.visits):
            return planned.cost, planned.km
        if not route.visits:
            return Decimal(0), 0.0
        timed = self.model.as_driven(self._review(route).timed)
        return Decimal(f"{timed.cost:.2f}"), round(timed.distance, 3)

    def _best(
        self, route: Route, request: int, first: int | None = None, second: int | None = None
    ) -> Reviewed:
        try:
            return best_insertion(self.model.problem, route, request, first, second)
        except NoRoad as fault:
            raise self._refusal(route, fault) from fault

    def _review(self, route: Route) -> Reviewed:
        try:
            return Reviewed(*review_route(self.model.problem, route))
        except BrokenPlan as fault:
            raise self._refusal(route, fault) from fault

    def _refusal(self, route: Route, fault: BrokenPlan) -> Refused:
        title = self.model.workload.shifts[route.vehicle_type].titles[0]
        return Refused(f"{title}: {name_fault(self.model, fault)}")

    def _faults(self, reviewed: Reviewed) -> tuple[BrokenPlan, ...]:
        """With those that only the other routes show."""
        route, problem = reviewed.timed.route, self.model.problem
        if not any(problem.requests[visit.request].party for visit in route.visits):
            return reviewed.faults
        others = (r for r in self.routes.values() if r.vehicle_type != route.vehicle_type)
        splits = parted(problem, [*others, route])
        return *reviewed.faults, *(fault for fault in splits if fault.request in route.requests)

    def _describe(self, reviewed: Reviewed) -> PlannedRoute:
        number = self.model.workload.shifts[reviewed.timed.route.vehicle_type].numbers[0]
        named = dict.fromkeys(name_fault(self.model, fault) for fault in self._faults(reviewed))
        return replace(describe_route(self.model, reviewed.timed, number), faults=tuple(named))
