"""One moment of a replay as a situation, and the decision handed back to the vehicles."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.solvers.routing.problem import Problem, Request, VehicleType

from .itinerary import legs_of
from .problem import Outcome, Situation
from .scenario import Scenario
from .vehicle import AT_BASE, Vehicle, type_skill


class Moment:
    """Numbers the open requests from 0, and makes one type of the vehicles that are alike now."""

    def __init__(
        self,
        scenario: Scenario,
        fleet: Sequence[Vehicle],
        open_requests: Sequence[int],
        record: tuple[Outcome, ...],
        now: float,
    ) -> None:
        self._open, self._now = open_requests, now
        groups: dict[tuple[VehicleType, int | None], list[Vehicle]] = {}
        for vehicle in fleet:
            if terms := vehicle.as_type(now):
                apart = vehicle.number if vehicle.is_out else None
                groups.setdefault((terms, apart), []).append(vehicle)
        self._groups = list(groups.values())
        self._aboard = {index for vehicle in fleet for index in vehicle.aboard}
        self._bound = {
            index: kind
            for kind, (first, *_) in enumerate(self._groups)
            for index in first.bound_requests(now)
        }
        problem = Problem(
            scenario.problem.travel,
            tuple(self._as_open(index, scenario.problem.requests[index]) for index in self._open),
            tuple(replace(terms, count=len(group)) for (terms, _), group in groups.items()),
        )
        released = tuple(scenario.released[index] for index in self._open)
        self.situation = Situation(now, problem, self._current(), record, released)

    def carry_out(self, plan: Plan) -> list[int]:
        """Give every vehicle its new route. Return the requests that are subcontracted."""
        checked = check_plan(self.situation.problem, plan)
        for vehicle in (vehicle for group in self._groups for vehicle in group):
            vehicle.follow([], self._now)
        taken: Counter[int] = Counter()
        for route in checked.routes:
            kind = route.route.vehicle_type
            legs = legs_of(self.situation.problem, route, self._open)
            self._groups[kind][taken[kind]].follow(legs, self._now)
            taken[kind] += 1
        return [self._open[index] for index in checked.subcontracted]

    def _as_open(self, index: int, request: Request) -> Request:
        if index in self._bound:
            pickup = None if index in self._aboard else request.pickup
            return replace(
                request, pickup=pickup, vehicle_type=self._bound[index], subcontract_price=None
            )
        if request.pickup is None and any(request.load):
            request = replace(request, skills=request.skills | {AT_BASE})
        if (pin := request.vehicle_type) is not None:
            # The vehicles of its type may by now make up several types, or none.
            kinds = [kind for kind, group in enumerate(self._groups) if group[0].kind == pin]
            request = replace(
                request,
                skills=request.skills | {type_skill(pin)},
                vehicle_type=kinds[0] if len(kinds) == 1 else None,
            )
        return request

    def _current(self) -> Plan:
        number = {request: index for index, request in enumerate(self._open)}
        routes = (
            Route(kind, tuple(Visit(number[v.request], v.action) for v in vehicle.visits))
            for kind, group in enumerate(self._groups)
            for vehicle in group
            if vehicle.ahead
        )
        return Plan(tuple(routes))
