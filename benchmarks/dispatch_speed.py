"""Time one large replanning and a whole replay, with the default settings.

python -m benchmarks.dispatch_speed CASES/R103.json
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from config.cli.solve.dispatch import DEFAULT_ITERATIONS
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.cases import read_case
from planning.solvers.dispatch.problem import Search, Situation, Strategy
from planning.solvers.dispatch.replanning import replan, warm_up
from planning.solvers.dispatch.replay import replay
from planning.solvers.dispatch.scenario import Scenario
from planning.solvers.dispatch.sdad import with_prices_times
from planning.solvers.routing.plan import Plan

from .dispatch import PEAK_START

OPEN_REQUESTS = 300


def rush(scenario: Scenario, tariff_level: float) -> Situation:
    """The peak's first requests all at once, for vehicles that each stand somewhere else."""
    problem = with_prices_times(scenario.problem, tariff_level)
    pairs = zip(problem.requests, scenario.released, strict=True)
    requests = tuple(request for request, at in pairs if at >= PEAK_START)[:OPEN_REQUESTS]
    (vehicle,) = problem.vehicle_types
    fleet = tuple(
        replace(vehicle, count=1, start=r.stops[0].place, available_from=PEAK_START, is_out=True)
        for r in problem.requests[: vehicle.count]
    )
    return Situation(PEAK_START, replace(problem, requests=requests, vehicle_types=fleet), Plan())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--search", type=Search, default=Search.LNS)
    parser.add_argument("--strategies", type=Strategy, nargs="+", default=list(Strategy))
    options = parser.parse_args()
    case, stop = read_case(options.scenario), StoppingRule(iterations=DEFAULT_ITERATIONS)
    situation = rush(case.scenario, case.policy.tariff_level)
    warm_up(options.search)
    for strategy in options.strategies:
        policy = replace(case.policy, strategy=strategy, search=options.search)
        began = time.perf_counter()
        replan(situation, policy, stop)
        replanned = time.perf_counter()
        replay(case.scenario, policy, stop)
        print(
            f"{strategy:6}  {len(situation.problem.requests)} open requests"
            f" {replanned - began:.2f} s  whole scenario {time.perf_counter() - replanned:.1f} s"
        )


if __name__ == "__main__":
    main()
