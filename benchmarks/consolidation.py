"""Compare the consolidation policies on a case, and time them on one core.

python -m benchmarks.consolidation tests/cases/consolidation/barge.json
"""

import argparse
import time
from pathlib import Path

import numpy as np

from planning.solvers.consolidation import size
from planning.solvers.consolidation.bookings import Bookings
from planning.solvers.consolidation.cases import read_case
from planning.solvers.consolidation.exact import Exact, expected_cost
from planning.solvers.consolidation.model import Model, Policy
from planning.solvers.consolidation.problem import Method
from planning.solvers.consolidation.simulation import estimate, simulate
from planning.solvers.consolidation.training import train, usual_stop, warm_up

METHODS = Method.MYOPIC, Method.PAPER, Method.LEARNED


def against_optimum(model: Model, policies: dict[Method, Policy]) -> None:
    started = time.perf_counter()
    [optimum] = Exact(model).solve(0, model.start[None])[1]
    print(f"exact: {optimum:.3f} in {time.perf_counter() - started:.2f} s")
    for method, policy in policies.items():
        cost = expected_cost(model, policy)
        print(f"{method}: {cost:.3f}, {cost / optimum - 1:.3%} above the optimum")


def against_each_other(
    model: Model, policies: dict[Method, Policy], futures: int, seed: int
) -> None:
    costs = {name: simulate(model, each, futures, seed).costs for name, each in policies.items()}
    for place, (method, own) in enumerate(costs.items()):
        print(f"{method}: {own.mean():.1f} ± {estimate(own).margin:.1f}")
        for rival in METHODS[:place]:
            saving = estimate((costs[rival] - own) / costs[rival].mean())
            print(f"  saves {saving.mean:.2%} ± {saving.margin:.2%} over {rival}")


def slowest_decision(model: Model, policy: Policy) -> float:
    """Of 200, each for a yard that holds four days' bookings."""
    bookings, random, slowest = Bookings(model), np.random.default_rng(0), 0.0
    for _ in range(200):
        yard = bookings.draw(0, 4, random).sum(0, dtype=np.int32, keepdims=True)
        started = time.perf_counter()
        policy.decide(0, yard)
        slowest = max(slowest, time.perf_counter() - started)
    return slowest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--futures", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    model, policies = Model(read_case(options.case.read_bytes())), {}
    warm_up()
    for method in METHODS:
        started = time.perf_counter()
        policies[method] = train(model, method, usual_stop(method), options.seed).policy
        seconds, slowest = time.perf_counter() - started, slowest_decision(model, policies[method])
        print(f"{method}: trained in {seconds:.1f} s, decides in {1000 * slowest:.1f} ms at most")
    if size.is_small(model, model.start):
        against_optimum(model, policies)
    else:
        against_each_other(model, policies, options.futures, options.seed)


if __name__ == "__main__":
    main()
