"""One vehicle of a replay, driving the routes that it is given."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from planning.solvers.routing.checker import stop_of
from planning.solvers.routing.plan import Action, Visit
from planning.solvers.routing.problem import TIME_TOLERANCE, Problem, VehicleType

from .scenario import Move

# Skills that no user can state, for rules that only a replay has.
AT_BASE = "\0at base"


def type_skill(vehicle_type: int) -> str:
    return f"\0type {vehicle_type}"


class Call(NamedTuple):
    visit: Visit  # Of a request of the scenario.
    start: float


class Vehicle:
    """It leaves for a stop just in time, and so stays free for other work as long as it can.

    With no work left it ends its trip. It may begin another, for no further fixed cost.
    """

    def __init__(self, problem: Problem, kind: int, number: int) -> None:
        self._problem, self._terms = problem, problem.vehicle_types[kind]
        self.kind, self.number = kind, number
        self._place, self._free_at = self._terms.start, self._terms.available_from
        self.is_out = self._is_paid_for = self._terms.is_out
        self._is_at_base = True
        self._decided_at = -math.inf
        self._collected: list[int] = []  # Loads that stay aboard until the trip ends.
        self.aboard: set[int] = set()  # Loads still to be delivered.
        self.ahead: deque[Call] = deque()
        self.cost = 0.0  # Of the moves begun, without penalties.

    def follow(self, calls: list[Call], now: float) -> None:
        self.ahead, self._decided_at = deque(calls), now

    def drive(self, until: float) -> Iterator[Move]:
        """Make the moves that begin before `until`. No later plan can undo them."""
        while self.ahead:
            visit, start = self.ahead[0]
            stop = stop_of(self._problem, visit)
            leaves = max(self._ready, start - self._duration_to(stop.place))
            if leaves >= until:
                return
            self._handle_loads(visit)
            self.ahead.popleft()
            yield self._move(leaves, stop.place, start, stop.duration, visit)
        if self.is_out and (leaves := self._ready) < until:
            end = self._terms.end
            # Only a vehicle that was out from the start can be left with no road home.
            if end is None or math.isinf(duration := self._duration_to(end)):
                end, duration = None, 0.0
            yield self._move(leaves, end, leaves + duration, 0.0, None)
            self._collected, self._is_at_base = [], self._place == self._terms.start

    def as_type(self, now: float) -> VehicleType | None:
        """The vehicle from where and when it is next free. None once its shift is over."""
        terms, ready = self._terms, max(now, self._free_at)
        if ready > terms.available_until and not self.ahead:
            return None
        loads = [self._problem.requests[index].load for index in self._collected]
        return replace(
            terms,
            count=1,
            start=self._place,
            available_from=ready,
            available_until=max(ready, terms.available_until),
            capacity=tuple(
                limit if limit is None else limit - sum(load[dimension] for load in loads)
                for dimension, limit in enumerate(terms.capacity)
            ),
            skills=terms.skills | {type_skill(self.kind), *[AT_BASE] * self._is_at_base},
            fixed_cost=0.0 if self._is_paid_for else terms.fixed_cost,
            is_out=self.is_out,
        )

    def bound_requests(self, now: float) -> set[int]:
        """The loads aboard; or all its work, where only that leads home within the shift."""
        if self.is_out and self._terms.end is not None:
            home_at = max(now, self._free_at) + self._duration_to(self._terms.end)
            if math.isinf(home_at) or home_at > self._terms.available_until + TIME_TOLERANCE:
                return {call.visit.request for call in self.ahead}
        return self.aboard

    @property
    def _ready(self) -> float:
        return max(self._free_at, self._decided_at)

    def _duration_to(self, place: int) -> float:
        travel, leg = self._problem.travel, (self._place, place)
        return math.inf if math.isinf(travel.distance[leg]) else float(travel.duration[leg])

    def _handle_loads(self, visit: Visit) -> None:
        requests = self._problem.requests
        if self._is_at_base:
            planned = {call.visit.request: requests[call.visit.request] for call in self.ahead}
            self.aboard |= {i for i, r in planned.items() if r.pickup is None and any(r.load)}
            self._is_at_base = False
        if visit.action == Action.DELIVERY:
            self.aboard.discard(visit.request)
        elif requests[visit.request].delivery:
            self.aboard.add(visit.request)
        else:
            self._collected.append(visit.request)

    def _move(
        self, leaves: float, place: int | None, start: float, service: float, visit: Visit | None
    ) -> Move:
        terms, paid_from = self._terms, self._free_at if self.is_out else leaves
        self.cost += terms.cost_per_time * (start + service - paid_from)
        if not self._is_paid_for:
            self.cost += terms.fixed_cost
        if place is not None:
            distance = float(self._problem.travel.distance[self._place, place])
            self.cost += terms.cost_per_distance * distance
            self._place = place
        self._free_at, self.is_out, self._is_paid_for = start + service, visit is not None, True
        return Move(self.number, leaves, self._place, start, visit)
