"""One independent search: its solutions, and the steps that a schedule can take with them."""

from typing import NamedTuple

import numpy as np

from planning.solvers.budget import Budget

from .encoding import Encoding
from .kernels import layout
from .kernels.annealing import State, anneal, complete
from .kernels.layout import NONE, Settings, Solution, Workspace
from .kernels.memo import new_memo
from .plan import Objective, Plan
from .pool import RoutePool, new_archive
from .recombination import recombine
from .savings import by_savings

RUIN_SIZE, RUIN_SHARE = 8.0, 0.5  # In stops, or as a share of a trip where that is more.


class Temper(NamedTuple):
    scale: float  # Of temperatures, penalties and the bonus for a route.
    largest_ruin: float
    swap_rate: float
    whole_route_rate: float


BETWEEN_SITES = Temper(1.0, RUIN_SIZE, 0.2, 0.02)
# A move there shifts one stop and not two, and leaves the long legs to the depot as they are.
FROM_DEPOTS = Temper(0.5, 12.0, 0.1, 0.005)
FAVOURITES = 5  # So many sizes of vehicle are tried for the first plan.
# Beyond so many requests times those of a trip, the relaxation costs more time than it repays.
LARGEST_RECOMBINED = 3000
THOROUGH_REBUILDS = 3  # In as many iterations as there are requests.
# With more stops in the field than this, a request is mostly tried only near its own.
NEARBY_FROM, REACH = 150, 20
# In choosing what to ruin together, time apart counts as up to this share of time spent driving.
TIME_WEIGHT = 0.2


class Standing(NamedTuple):
    """Lower is better."""

    weight: int  # Of the unserved: those that are firm, then their priorities, then their number.
    unserved: int
    vehicles: int  # 0 unless they are to be fewest.
    cost: float


class Annealer:
    """Temperatures and penalties are given in multiples of what a leg costs in the first plan, so
    no choice depends on the unit of money."""

    def __init__(
        self,
        encoding: Encoding,
        objective: Objective,
        initial: Plan,
        seed: np.random.SeedSequence,
        budget: Budget,
    ) -> None:
        self.encoding, self.model, self.budget = encoding, encoding.model, budget
        self.requests = len(self.model.requests)
        # A slice takes a few milliseconds. Its length must not depend on the clock.
        self._slice = (
            int(np.clip(12_800 // self.requests, 32, 256)) if self.model.timetabler else 256
        )
        temper = FROM_DEPOTS if encoding.is_depot_day else BETWEEN_SITES
        self._settings = Settings(
            encoding.slots,
            fewest_vehicles=objective == Objective.VEHICLES,
            has_priorities=bool(self.model.requests["priority"].any()),
            reach=REACH if encoding.field_stops > NEARBY_FROM else 0,
            swap_rate=temper.swap_rate,
            whole_route_rate=temper.whole_route_rate,
            thorough_rate=THOROUGH_REBUILDS / self.requests,
        )
        self._work = Workspace(
            random=seed.generate_state(1, np.uint64).astype(np.uint64),
            ranking=np.zeros(self.requests, layout.RANKED),
            penalty=np.zeros(self.requests),
            memo=new_memo(self.requests, encoding.slots),
        )
        first = self._first_solution(initial)
        archive = new_archive(self.requests)
        self.state = State(first, copy_of(first), copy_of(first), self._work, archive)
        # Of the best solution. Unlike the arrays, it is safe for another thread to read.
        self.standing = self._standing_of(first)
        self._leg_cost = temper.scale * self._typical_leg_cost()
        self._route_cost = temper.scale * self._typical_cost_alone() * (objective == Objective.COST)
        trip = self.best_routes["field_stops"].sum() / max(1, self.best_routes["trips"].sum())
        self._settings = self._settings._replace(
            distance_per_time=TIME_WEIGHT * speed_of(first),
            ruin_size=float(np.clip(RUIN_SHARE * trip, RUIN_SIZE, temper.largest_ruin)),
        )

    @property
    def best_routes(self) -> layout.Records:
        routes = self.state.best.routes
        return routes[routes["stops"] > 0]

    @property
    def fixed_cost(self) -> float:
        return float(self.model.vehicles["fixed_cost"][self.best_routes["vehicle_type"]].sum())

    @property
    def unserved_now(self) -> int:
        return self._standing_of(self.state.current).unserved

    def anneal(
        self,
        temperature: float,
        fleet_limit: int | None = None,
        penalty_step: float = 0.0,
        route_bonus: float = 0.0,
        focus: float = 0.0,
    ) -> None:
        """Run one slice of iterations. `route_bonus` is in multiples of a one-request route."""
        settings = self._settings._replace(
            temperature=temperature * self._leg_cost,
            fleet_limit=self.encoding.slots if fleet_limit is None else fleet_limit,
            penalty_step=penalty_step * self._leg_cost,
            route_bonus=route_bonus * self._route_cost,
            focus=focus,
        )
        anneal(self.model, self.state, settings, self.budget.take(self._slice))
        self.standing = self._standing_of(self.state.best)

    def relax_penalties(self, keep: float, floor: float) -> None:
        np.maximum(keep * self._work.penalty, floor * self._leg_cost, out=self._work.penalty)

    def return_to_best(self) -> None:
        best = self.state.best
        self.state = self.state._replace(current=copy_of(best), candidate=copy_of(best))

    def recombine(self, effort: int) -> None:
        """Replace the best solution if the routes seen so far make up a better one."""
        if self.requests**2 > LARGEST_RECOMBINED * self.best_routes["trips"].sum():
            return
        best, pool = self.standing, RoutePool([self.state.archive])
        dispensable = ~self.model.requests["required"] | (self.state.best.route_of == NONE)
        fleet_limit = best.vehicles if self._settings.fewest_vehicles else self.encoding.slots
        plan = recombine(
            self.encoding, pool, dispensable, fleet_limit, best.cost, effort, self.budget
        )
        if plan and self._standing_of(solution := self._completed(plan)) < best:
            self.state = self.state._replace(best=solution)
            self.standing = self._standing_of(solution)

    def _standing_of(self, solution: Solution) -> Standing:
        left_out = self.model.requests[solution.route_of == NONE]
        return Standing(
            int(left_out["weight"].sum()),
            int(left_out["required"].sum()),
            int(solution.tally["routes"][0]) * self._settings.fewest_vehicles,
            float(solution.routes["cost"].sum() + left_out["price"].sum()),
        )

    def _first_solution(self, initial: Plan) -> Solution:
        """A route opens on the vehicle that is cheapest for one request, and seldom outgrows it by
        much. So a large search from scratch also tries a plan by savings on each of the largest."""
        inserted = self._completed(initial)
        if initial.routes or self.encoding.field_stops <= NEARBY_FROM:
            return inserted
        capacity = self.model.capacity
        sizes = np.unique(capacity, axis=0)[::-1][:FAVOURITES] if capacity.size else capacity[:1]
        largest = [int((capacity == size).all(axis=1).argmax()) for size in sizes]
        plans = ((by_savings(self.encoding, kind), kind) for kind in largest)
        others = (self._completed(*own) for own in plans if own[0].routes or len(largest) > 1)
        return min([inserted, *others], key=self._standing_of)

    def _completed(self, plan: Plan, favourite: int = NONE) -> Solution:
        """The plan, with what it leaves out inserted wherever that is a gain."""
        solution = self.encoding.encode(plan)
        dearest_first = -self.model.cost_alone.min(axis=1)
        queue = np.lexsort((dearest_first, -self.model.requests["weight"]))
        queue = queue[solution.route_of[queue] == NONE]
        complete(
            self.model, solution, queue, self._settings._replace(favourite=favourite), self._work
        )
        return solution

    def _typical_leg_cost(self) -> float:
        """Without fixed costs. Where nothing else is paid, a stop's share of the whole cost."""
        routes, per_stop = self.best_routes, abs(self.standing.cost) / (2 * self.requests)
        legs = (routes["field_stops"] + routes["trips"]).sum()
        running = (routes["cost"].sum() - self.fixed_cost) / max(1, legs)
        return float(running if running > 1e-12 * per_stop else per_stop or 1.0)

    def _typical_cost_alone(self) -> float:
        """Of a route with one request, without fixed costs."""
        running = (self.model.cost_alone - self.model.vehicles["fixed_cost"]).min(axis=1)
        possible = running[np.isfinite(running)]
        return max(0.0, float(possible.sum() / max(1, len(possible))))


def speed_of(solution: Solution) -> float:
    duration = solution.nodes["leg_duration"]
    driven = np.isfinite(duration) & (duration > 0)
    return float(solution.nodes["leg_distance"][driven].sum() / (duration[driven].sum() or 1.0))


def copy_of(solution: Solution) -> Solution:
    return Solution._make(array.copy() for array in solution)
