"""Training a policy, and holding it against the simple rule."""

from collections.abc import Callable
from threading import Event

from planning.solvers.consolidation.model import Model
from planning.solvers.consolidation.myopic import Myopic
from planning.solvers.consolidation.problem import Method
from planning.solvers.consolidation.simulation import MEASURED_WEEKS, Futures, estimate, simulate
from planning.solvers.consolidation.training import DEFAULT_ITERATIONS, train, watched_cost
from planning.solvers.control import ProgressCallback, StoppingRule

from ..inputs import Training
from ..results import Policy, Record

FUTURES = 200


def train_and_compare(
    given: Training,
    seed: int,
    interrupt: Event,
    on_progress: ProgressCallback,
    on_phase: Callable[[str], None],
) -> Policy:
    """Raises TooLarge if a method declines the corridor."""
    model = Model(given.corridor.problem)

    def stop(method: Method, iterations: int | None = None) -> StoppingRule:
        return StoppingRule(None, iterations or DEFAULT_ITERATIONS.get(method, 0), interrupt)

    rivals = {}
    if given.with_paper and given.method != Method.PAPER:
        on_phase("Training the published method, for comparison")
        rivals[Method.PAPER] = train(model, Method.PAPER, stop(Method.PAPER), seed).policy
    on_phase("Practising on simulated weeks")
    trained = train(model, given.method, stop(given.method, given.iterations), seed, on_progress)

    on_phase("Comparing with the simple rule, on other weeks")
    simple = Myopic(model)
    policies = {given.method: trained.policy, Method.MYOPIC: simple} | rivals
    futures = {name: simulate(model, policy, FUTURES, seed) for name, policy in policies.items()}
    own, *others = (_record(model, name, futures[name], futures[Method.MYOPIC]) for name in futures)
    return Policy(
        own,
        tuple(others),
        is_recommended=own.saving.is_surely_positive,
        weeks=FUTURES * MEASURED_WEEKS,
        curve=trained.curve,
        simple_level=watched_cost(model, simple, seed),
        weights=trained.weights,
    )


def _record(model: Model, method: Method, own: Futures, simple: Futures) -> Record:
    sailings = len(model.problem.sailing_days)
    return Record(
        method,
        estimate(own.costs),
        estimate(simple.costs - own.costs),
        fill=float(own.loaded.mean()) / (sailings * model.problem.capacity),
        stops_a_sailing=float(own.stops.mean()) / sailings,
        trucked=float(own.trucked.mean()),
    )
