"""From a method to its policy, and from a policy to numbers that can be stored."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from threading import Event

import numpy as np

from planning.solvers.budget import Budget
from planning.solvers.control import Progress, ProgressCallback, StoppingRule

from . import learning, paper
from .bookings import Purpose
from .exact import Exact
from .learned import Learned, Network
from .model import Model, Outlook, Policy
from .myopic import Myopic
from .problem import Arrivals, Method, Problem, Terminal
from .simulation import days_simulated, simulate
from .size import require_small
from .stored import Array, Checkpoint

DEFAULT_ITERATIONS = {
    Method.LEARNED: learning.DEFAULT_ITERATIONS,
    Method.PAPER: paper.DEFAULT_ITERATIONS,
}
# The shares of the training after which it is looked at. Most changes early.
CHECKPOINTS = (0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75)
DAYS_WATCHED = 4000


@dataclass(frozen=True, slots=True)
class Trained:
    policy: Policy
    weights: tuple[Array, ...] = ()
    curve: tuple[Checkpoint, ...] = ()


def usual_stop(method: Method) -> StoppingRule:
    return StoppingRule(iterations=DEFAULT_ITERATIONS.get(method, 0))


def train(
    model: Model,
    method: Method,
    stop: StoppingRule,
    seed: int = 0,
    on_progress: ProgressCallback = lambda progress: None,
) -> Trained:
    """Raises TooLarge if the method declines the problem."""
    if method == Method.MYOPIC:
        return Trained(Myopic(model))
    if method == Method.EXACT:
        require_small(model, model.start)
        return Trained(Exact(model))
    learner = (paper.Learner if method == Method.PAPER else learning.Learner)(model, seed)
    curve = _run(
        learner.iterate, lambda: watched_cost(model, learner.policy, seed), stop, on_progress
    )
    weights = (Array(a.shape, a.dtype.str, a.tobytes()) for a in learner.weights)
    return Trained(learner.policy, tuple(weights), curve)


def restore(model: Model, method: Method, weights: tuple[Array, ...]) -> Outlook:
    arrays = [np.frombuffer(a.content, a.kind).reshape(a.shape).copy() for a in weights]
    if method == Method.LEARNED:
        return Learned(model, Network(*arrays))
    return paper.Paper(model, *arrays) if method == Method.PAPER else Exact(model)


def watched_cost(model: Model, policy: Policy, seed: int) -> float:
    futures = DAYS_WATCHED // days_simulated(model)
    return float(simulate(model, policy, futures, seed, Purpose.WATCHING).costs.mean())


@cache
def warm_up() -> None:
    problem = Problem((Terminal("", 1, 1),), 1, Arrivals.of({1: 1}, {0: 1}, {1: 1}), horizon_days=2)
    model = Model(problem)
    for policy in Myopic(model), learning.Learner(model, 0).policy:
        policy.decide(0, model.start[None])


def _run(
    iterate: Callable[[float], None],
    watch: Callable[[], float],
    stop: StoppingRule,
    on_progress: ProgressCallback,
) -> tuple[Checkpoint, ...]:
    budget = Budget(stop, time.perf_counter(), Event())
    curve, passed = [Checkpoint(0, watch())], 0
    while budget.spent < 1:
        iterate(budget.spent)
        budget.take(1)
        spent = budget.spent
        if (reached := sum(spent >= share for share in CHECKPOINTS)) > passed:
            curve.append(Checkpoint(budget.iterations, watch()))
            passed = reached
        on_progress(Progress(spent, curve[-1].cost))
    if curve[-1].iteration < budget.iterations:
        curve.append(Checkpoint(budget.iterations, watch()))
    return tuple(curve)
