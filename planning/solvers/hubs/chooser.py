"""One thread's search over ways and routes."""

from collections.abc import Iterator

import numpy as np

from planning.solvers.budget import Budget
from planning.solvers.routing.annealer import copy_of, speed_of
from planning.solvers.routing.encoding import Encoding, decode
from planning.solvers.routing.kernels.annealing import complete
from planning.solvers.routing.kernels.layout import NONE, RANKED, Settings, Workspace
from planning.solvers.routing.kernels.memo import new_memo

from .dividing import Choice, Part
from .kernels import layout
from .kernels.annealing import anneal
from .kernels.layout import Standing, State

# Temperatures are multiples of what a stop costs in the plan at hand.
HOT, COLD = 0.6, 0.02
# Early on, a route counts as dearer by this share of its cost, so that fewer and fuller ones form.
ROUTE_TOLL, TOLL_LASTS = 0.2, 0.5
RUIN_SIZE, SWAP_RATE, WHOLE_ROUTE_RATE = 8.0, 0.1, 0.02
NEARBY_FROM, REACH = 10, 60  # Routes, and neighbours.
SLICE = 64
TIME_WEIGHT = 0.2
MEMO_COLUMNS = 63


class Chooser:
    def __init__(
        self, encoding: Encoding, part: Part, seed: np.random.SeedSequence, budget: Budget
    ) -> None:
        self._model, self._choices, self.budget = encoding.model, part.choices, budget
        choices, way_of = part.choices, part.initial.way_of
        legs, count = len(choices.owner), len(way_of)
        work = Workspace(
            random=seed.generate_state(1, np.uint64).astype(np.uint64),
            ranking=np.zeros(legs, RANKED),
            penalty=np.zeros(legs),
            memo=new_memo(legs, min(encoding.slots, MEMO_COLUMNS)),
        )
        solution, settings = encoding.encode(part.initial.plan), Settings(encoding.slots, False)
        complete(self._model, solution, np.zeros(0, np.int64), settings, work)
        solution.tally["left_out"], solution.spare[:] = 0, part.spare

        routes, is_served = solution.routes[solution.routes["stops"] > 0], way_of != NONE
        driving = float(routes["cost"].sum())
        cost = driving + choices.ways["fare"][way_of[is_served]].sum()
        cost += choices.consignments["penalty"][~is_served].sum()
        current, candidate, best = (Standing(copy_of(solution), way_of.copy()) for _ in range(3))
        self._state = State(
            *(current, candidate, best),
            room=part.room.copy(),
            queue=np.zeros(count, RANKED),
            is_queued=np.zeros(count, bool),
            waiting=np.zeros(count, np.int64),
            offers=np.zeros(np.bincount(choices.owner).max(), layout.OFFER),
            books=np.array([(0, 0, cost, cost)], layout.BOOKS),
            work=work,
        )
        stops = routes["field_stops"].sum() + routes["trips"].sum()
        running = driving - self._model.vehicles["fixed_cost"][routes["vehicle_type"]].sum()
        self._stop_cost = float(running / max(1, stops)) or (1 + driving) / count
        self._route_cost = driving / max(1, len(routes))
        self._settings = settings._replace(
            distance_per_time=TIME_WEIGHT * speed_of(solution),
            ruin_size=RUIN_SIZE,
            reach=min(REACH, self._model.near.shape[1]) if len(routes) > NEARBY_FROM else 0,
            swap_rate=SWAP_RATE,
            whole_route_rate=WHOLE_ROUTE_RATE,
        )

    @property
    def standing(self) -> float:
        """Of the best plan, with the penalties of those that it leaves out."""
        return float(self._state.books["best_cost"][0])

    @property
    def best(self) -> Choice:
        return Choice(self._state.best.way_of, decode(self._state.best.solution))

    def cool(self, begins: float, ends: float) -> Iterator[None]:
        """Through that stretch of a cooling from 0 to 1. It pauses after each slice."""
        while (spent := self.budget.spent) < 1:
            done = begins + (ends - begins) * spent
            settings = self._settings._replace(
                temperature=self._stop_cost * HOT * (COLD / HOT) ** done,
                route_bonus=-self._route_cost * ROUTE_TOLL * max(0, 1 - done / TOLL_LASTS),
            )
            anneal(self._model, self._choices, self._state, settings, self.budget.take(SLICE))
            yield
