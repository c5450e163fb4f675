"""One independent search: the phases it goes through, and the temperatures in each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .budget import Budget
from .encoding import Encoding
from .kernels import layout
from .kernels.annealing import State, anneal, complete
from .kernels.layout import NONE, Settings, Solution, Workspace
from .plan import Objective, Plan
from .pool import new_archive

# Temperatures and penalties are multiples of what a leg costs in the first plan.
HOT, COLD = 2.0, 0.02
SQUEEZING_TEMPERATURE = 1.0
FIRST_PENALTY, PENALTY_STEP = 10.0, 0.02
SQUEEZING_SHARE = 0.4


class Standing(NamedTuple):
    """Lower is better."""

    unserved: int
    vehicles: int  # 0 unless they are to be fewest.
    cost: float


class Annealer:
    def __init__(
        self,
        encoding: Encoding,
        objective: Objective,
        initial: Plan,
        seed: np.random.SeedSequence,
        budget: Budget,
    ) -> None:
        self.encoding, self.model, self.budget = encoding, encoding.model, budget
        requests = len(self.model.requests)
        self._slice = int(np.clip(20_000 // requests, 16, 256))
        self._settings = Settings(0.0, encoding.slots, objective == Objective.VEHICLES, 0.0, 0.0)
        self._work = Workspace(
            seed.generate_state(1, np.uint64), np.zeros(requests, layout.RANKED), np.zeros(requests)
        )
        first = self._completed(initial)
        self.state = State(first, _copy(first), _copy(first), self._work, new_archive(requests))
        self._leg_cost = self._typical_leg_cost()
        self._settings = self._settings._replace(distance_per_time=self._pace())

    def standing(self, solution: Solution | None = None) -> Standing:
        solution = solution or self.state.best
        left_out = self.model.requests[solution.route_of == NONE]
        return Standing(
            int(left_out["required"].sum()),
            _routes(solution) * self._settings.fewest_vehicles,
            float(solution.routes["cost"].sum() + left_out["price"].sum()),
        )

    def run(self, heat: float) -> Iterator[None]:
        """Search until the budget is spent, pausing after every slice."""
        yield from self._squeeze(SQUEEZING_SHARE)
        yield from self._cool(1.0, heat)

    def _squeeze(self, until: float) -> Iterator[None]:
        """Fit in the required requests and, if vehicles are to be fewest, do so with ever fewer."""
        servable = np.isfinite(self.model.cost_alone).any(axis=1)
        impossible = int((self.model.requests["required"] & ~servable).sum())
        self._work.penalty[:] = FIRST_PENALTY * self._leg_cost
        while self.budget.spent < until:
            best, limit = self.standing(), self.encoding.slots
            if best.unserved <= impossible:
                if not best.vehicles:
                    return
                limit = best.vehicles - 1
            self._anneal(SQUEEZING_TEMPERATURE, limit, PENALTY_STEP)
            yield

    def _cool(self, until: float, heat: float) -> Iterator[None]:
        self._resume(self.state.best)
        began, hot = self.budget.spent, max(HOT * heat, COLD)
        while (spent := self.budget.spent) < until:
            temperature = hot * (COLD / hot) ** ((spent - began) / (until - began))
            self._anneal(temperature, self.encoding.slots, 0.0)
            yield

    def _anneal(self, temperature: float, fleet_limit: int, penalty_step: float) -> None:
        settings = self._settings._replace(
            temperature=temperature * self._leg_cost,
            fleet_limit=fleet_limit,
            penalty_step=penalty_step * self._leg_cost,
        )
        anneal(self.model, self.state, settings, self.budget.take(self._slice))

    def _resume(self, solution: Solution) -> None:
        self.state = self.state._replace(current=_copy(solution), candidate=_copy(solution))

    def _completed(self, plan: Plan) -> Solution:
        """The plan, with what it leaves out inserted wherever that is a gain."""
        solution = self.encoding.encode(plan)
        queue = np.lexsort((self.model.orders[1], ~self.model.requests["required"]))
        queue = queue[solution.route_of[queue] == NONE]
        complete(self.model, solution, queue, self._settings, self._work)
        return solution

    def _typical_leg_cost(self) -> float:
        routes = self.state.best.routes[self.state.best.routes["stops"] > 0]
        fixed = self.model.vehicles["fixed_cost"][routes["vehicle_type"]].sum()
        legs = max(1, (routes["stops"] + 1).sum())
        driving = (routes["cost"].sum() - fixed) / legs
        return float(driving or self.standing().cost / (2 * len(self.model.requests)) or 1.0)

    def _pace(self) -> float:
        nodes = self.state.best.nodes
        duration = nodes["leg_duration"].sum()
        return 0.2 * float(nodes["leg_distance"].sum() / duration) if duration else 0.0


def _routes(solution: Solution) -> int:
    return int(solution.tally["routes"][0])


def _copy(solution: Solution) -> Solution:
    return Solution._make(array.copy() for array in solution)
