"""How a journey goes on while all keeps to the timetable, and what to do where it does not."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .graph import Graph
from .kernels.layout import DEPARTURE, Plan


class Step(NamedTuple):
    move: int
    miss_chance: float  # That the leg before is too late for it, or that it is cancelled.
    fallback: int | None  # The likeliest move to be made instead.


class Itineraries:
    """Hundreds of options soon join the same few ways, so each connection is worked out once."""

    def __init__(self, graph: Graph, plan: Plan) -> None:
        self._graph, self._links, self._choice = graph, graph.links, plan.choice
        moves, problem = graph.moves, graph.problem
        is_departure, reached = moves["kind"] == DEPARTURE, moves["destination"]
        self._goes_on = is_departure & (reached != problem.destination)
        self._cancelled = np.zeros(len(moves))
        self._cancelled[is_departure] = problem.distributions.cancelled[
            moves["distribution"][is_departure]
        ]
        self._step_after: dict[int, Step] = {}

    def starting_with(self, move: int) -> list[Step]:
        steps = [self._step(move, {})]
        while self._goes_on[move]:
            if move not in self._step_after:
                self._step_after[move] = self._connection(move)
            steps.append(self._step_after[move])
            move = steps[-1].move
        return steps

    def _connection(self, feeder: int) -> Step:
        move = int(self._choice[self._graph.slot_after(feeder)])
        arrivals = slice(self._links.first[feeder], self._links.first[feeder + 1])
        slots, chances = self._links.slot[arrivals], self._links.chance[arrivals]
        instead: dict[int, float] = defaultdict(float)
        for slot, choice, chance in zip(
            slots.tolist(), self._choice[slots].tolist(), chances.tolist(), strict=True
        ):
            if slot > move:
                instead[choice] += chance
        return self._step(move, instead)

    def _step(self, move: int, instead: dict[int, float]) -> Step:
        """`instead` has the chance of each move that is made for being too late for this one."""
        if cancelled := float(self._cancelled[move]) * (1 - sum(instead.values())):
            choice = int(self._choice[self._links.if_cancelled[move]])
            instead[choice] = instead.get(choice, 0) + cancelled
        likeliest = max(instead, key=instead.__getitem__, default=None)
        return Step(move, min(sum(instead.values(), 0.0), 1.0), likeliest)
