"""Replay the peak scenarios of Schönberger and Kopfer, and print their tables beside ours.

    python -m benchmarks.dispatch CASES

CASES holds the scenario files. Every replay goes through the checker.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from config.cli.solve.dispatch import DEFAULT_ITERATIONS
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch import punctuality
from planning.solvers.dispatch.cases import read_case
from planning.solvers.dispatch.problem import Search, Strategy
from planning.solvers.dispatch.replay import replay

TARIFFS = (1, 1.25, 1.5, 1.75, 2, 3)
OBSERVED = range(1000, 5001, 100)
PEAK_START = 1500
# In percent, by the paper's table number, strategy and tariff level.
PAPER: dict[int, dict[str, tuple[float, ...]]] = {
    1: {"none": (98.8, 97.9, 92.4, 86.8, 78.4, 61.8), "sdad": (99, 95.8, 94.5, 95.5, 93, 94.3)},
    2: {"none": (0, 60, 70, 97.5, 82.5, 97.5), "sdad": (0, 0, 0, 5, 2.5, 50)},
    3: {"none": (21.4, 15.6, 10, 5.8, 5.1, 4), "sdad": (23, 18.5, 19.2, 17.4, 15, 14.5)},
    5: {"none": (0, 7.7, 13.3, 21.4, 27, 42.5), "sdad": (0, 11.1, 16.9, 26.3, 32.2, 53.9)},
}


class Run(NamedTuple):
    cost: float
    target: float
    # At each time observed. The first two are as the dispatcher saw them, plan included.
    punctuality: list[float]
    subcontracted: list[float]
    realised: list[float]


def measure(path: Path, strategy: Strategy, tariff: float, options: argparse.Namespace) -> Run:
    case = read_case(path)
    policy = replace(case.policy, strategy=strategy, search=options.search, tariff_level=tariff)
    stop, scenario = StoppingRule(iterations=options.iterations), case.scenario
    played = replay(scenario, policy, stop, seed=options.seed)
    fates = zip(scenario.problem.requests, scenario.released, played.fulfilments, strict=True)
    outcomes = [
        punctuality.subcontracted(request, released)
        if done.is_subcontracted
        else punctuality.served(request, done.starts[-1])
        for request, released, done in fates
    ]
    samples = [sample for sample in played.samples if sample.at in OBSERVED]
    return Run(
        sum(played.costs),
        policy.target,
        [sample.punctuality or 0.0 for sample in samples],
        [sample.subcontracted_share or 0.0 for sample in samples],
        [punctuality.share(outcomes, at, policy.window) or 0.0 for at in OBSERVED],
    )


def averaged(runs: list[Run]) -> Run:
    """The paper reads its figures off curves that are means over the scenarios."""
    costs, targets, *series = zip(*runs, strict=True)
    curves = ([mean(values) for values in zip(*each, strict=True)] for each in series)
    return Run(mean(costs), mean(targets), *curves)


def deepest_fall(run: Run) -> float:
    return min(run.punctuality[OBSERVED.index(PEAK_START) :]) / run.punctuality[0]


def time_below_target(run: Run) -> float:
    """From the first time below the target until it is regained for good."""
    below = [turn for turn, share in enumerate(run.punctuality) if share < run.target]
    last = len(OBSERVED) - 1
    return (min(below[-1] + 1, last) - below[0]) / last if below else 0.0


def print_tables(runs: dict[tuple[str, float], list[Run]], tariffs: list[float]) -> None:
    means = {key: averaged(each) for key, each in runs.items()}
    strategies = list(dict.fromkeys(strategy for strategy, _ in runs))

    def table(title: str, share: Callable[[str, float], float], number: int = 0) -> None:
        print(f"\n| {title} | " + " | ".join(f"{tariff:g}" for tariff in tariffs) + " |")
        print("| --- " * (len(tariffs) + 1) + "|")
        for strategy in strategies:
            paper = dict(zip(TARIFFS, PAPER.get(number, {}).get(strategy, ()), strict=False))
            cells = (
                f"{100 * share(strategy, t):.1f}" + (f" ({paper[t]:.1f})" if t in paper else "")
                for t in tariffs
            )
            print(f"| `{strategy}` | " + " | ".join(cells) + " |")

    def dearest(strategy: str, tariff: float) -> float:
        pairs = zip(runs[strategy, tariff], runs[strategies[0], tariff], strict=True)
        return max(own.cost / first.cost - 1 for own, first in pairs)

    table("lowest realised punctuality", lambda *key: min(min(r.realised) for r in runs[key]))
    table("lowest punctuality seen", lambda *key: min(min(r.punctuality) for r in runs[key]))
    first = strategies[0]
    table(f"mean cost above `{first}`", lambda s, t: means[s, t].cost / means[first, t].cost - 1)
    table(f"most cost above `{first}`", dearest)
    table("1: lowest ÷ before the peak", lambda *key: deepest_fall(means[key]), 1)
    table("2: time below the target", lambda *key: time_below_target(means[key]), 2)
    table("3: most subcontracted", lambda *key: max(means[key].subcontracted), 3)
    if 1 in tariffs:
        table("5: cost above tariff 1", lambda s, t: means[s, t].cost / means[s, 1].cost - 1, 5)
    print("\nmean cost:", *(f"{s} at {t:g}: {run.cost:,.0f};" for (s, t), run in means.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", type=Path)
    parser.add_argument("--strategies", type=Strategy, nargs="+", default=list(Strategy))
    parser.add_argument("--tariffs", type=float, nargs="+", default=list(map(float, TARIFFS)))
    parser.add_argument("--search", type=Search, default=Search.LNS)
    parser.add_argument("--iterations", type=int, default=DEFAULT_ITERATIONS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a file of finished replays, to resume from")
    options = parser.parse_args()
    paths = sorted(options.cases.glob("*.json"))
    if not paths:
        parser.error(f"there is no scenario in {options.cases}")

    kept = json.loads(options.keep.read_text()) if options.keep and options.keep.exists() else {}
    runs: dict[tuple[str, float], list[Run]] = {}
    for strategy, tariff, path in product(options.strategies, options.tariffs, paths):
        key = (
            f"{path.stem} {strategy} {tariff} {options.search} {options.iterations} {options.seed}"
        )
        if key not in kept:
            kept[key] = measure(path, strategy, tariff, options)
            if options.keep:
                options.keep.write_text(json.dumps(kept))
        runs.setdefault((strategy, tariff), []).append(Run(*kept[key]))
    print_tables(runs, options.tariffs)


if __name__ == "__main__":
    main()
