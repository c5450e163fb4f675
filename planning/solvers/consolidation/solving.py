"""A problem with a horizon: today's load, and what the method's policy costs from here."""

from dataclasses import dataclass

import numpy as np

from planning.solvers.control import ProgressCallback, StoppingRule

from .exact import expected_cost
from .model import Counts, Model, Policy, left_behind
from .myopic import Myopic
from .problem import Freight, Method, Problem
from .simulation import estimate, simulate
from .size import is_small
from .stored import Estimate
from .training import DEFAULT_ITERATIONS, train, usual_stop, warm_up


@dataclass(frozen=True, slots=True)
class Solution:
    cost: Estimate
    saving: Estimate | None  # Of a trained policy, over the myopic rule.
    cost_today: float
    load: tuple[Freight, ...]
    truck: tuple[Freight, ...]


def solve(
    problem: Problem,
    method: Method,
    stop: StoppingRule | None,
    futures: int,
    seed: int = 0,
    on_progress: ProgressCallback = lambda progress: None,
) -> Solution:
    model, learns = Model(problem), method in DEFAULT_ITERATIONS
    if learns:
        warm_up()  # Compiling is no part of the training's time.
    policy = train(model, method, stop or usual_stop(method), seed, on_progress).policy
    cost, *savings = judge(model, [policy, Myopic(model)] if learns else [policy], futures, seed)
    loads = policy.decide(0, model.start[None])
    left = left_behind(model.start, loads[0])[:, 0]
    return Solution(
        cost,
        savings[0] if savings else None,
        float(model.play(0, model.start[None], loads)[0][0]),
        load=_listed(problem, model.start[:, 0] - left),
        truck=_listed(problem, left[:, : model.days_to_next_sailing(0)]),
    )


def judge(model: Model, policies: list[Policy], futures: int, seed: int) -> list[Estimate]:
    """The first policy's cost, and then its saving over each other one.

    They are exact if the states are few, and else simulated on the same futures.
    """
    if is_small(model, model.start):
        own, *others = (expected_cost(model, policy) for policy in policies)
        return [Estimate(own), *(Estimate(other - own) for other in others)]
    costs, *rivals = (simulate(model, policy, futures, seed).costs for policy in policies)
    return [estimate(costs), *(estimate(rival - costs) for rival in rivals)]


def _listed(problem: Problem, counts: Counts) -> tuple[Freight, ...]:
    return tuple(
        Freight(problem.names[terminal], 0, window, int(counts[terminal, window]))
        for terminal, window in np.argwhere(counts).tolist()
    )
