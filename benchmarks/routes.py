"""Measure the routing search against the best-known solutions of public instances.

    python -m benchmarks.routes DATA li_lim/100 --seconds 5
    python -m benchmarks.routes DATA li_lim/400 --sample --seconds 60 --threads 2

DATA holds `li_lim/` with `bks.csv` and `sartori/` with `bks.dat`, and beside each table a folder of
instances per size. Every answer goes through the checker.
"""

import argparse
import csv
import resource
import time
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from planning.routes.instances import read_instance
from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Objective
from planning.solvers.routing.search import solve, warm_up

from .memory import peak_megabytes
from .routes_sample import SAMPLE, tuned_and_held_out


class Figures(NamedTuple):
    vehicles: int
    cost: float


class Measurement(NamedTuple):
    name: str
    found: Figures
    best_known: Figures
    unserved: int
    iterations_per_second: float

    @property
    def matches_vehicles(self) -> bool:
        return not self.unserved and self.found.vehicles <= self.best_known.vehicles

    @property
    def gap(self) -> float:
        return self.found.cost / self.best_known.cost - 1

    def __str__(self) -> str:
        return (
            f"{self.name:12} vehicles {self.found.vehicles:3} ({self.best_known.vehicles:3})"
            f"  cost {self.found.cost:9.2f} ({self.gap:+7.2%})  unserved {self.unserved}"
            f"  {self.iterations_per_second:7,.0f} iterations/s"
        )


def read_best_known(family: Path) -> dict[str, Figures]:
    path, delimiter, name, cost = family / "bks.csv", ",", "name", "distance"
    if not path.exists():
        path, delimiter, name, cost = family / "bks.dat", ";", "instance", "cost"
    rows = csv.DictReader(path.read_text().splitlines(), delimiter=delimiter)
    return {row[name]: Figures(int(row["vehicles"]), float(row[cost])) for row in rows}


def measure(path: Path, best_known: Figures, options: argparse.Namespace) -> Measurement:
    problem, stop = read_instance(path).problem, StoppingRule(seconds=options.seconds)
    began = time.perf_counter()
    result = solve(
        problem, stop, seed=options.seed, threads=options.threads, objective=options.objective
    )
    speed = result.iterations / (time.perf_counter() - began)
    checked = check_plan(problem, result.plan)
    found = Figures(len(checked.routes), checked.cost)
    return Measurement(path.stem, found, best_known, len(checked.unserved), speed)


def total(figures: list[Figures]) -> Figures:
    return Figures(sum(each.vehicles for each in figures), sum(each.cost for each in figures))


def totals(measurements: list[Measurement]) -> str:
    found = total([each.found for each in measurements])
    known = total([each.best_known for each in measurements])
    return (
        f"vehicles {found.vehicles} ({known.vehicles}, {found.vehicles / known.vehicles - 1:+.1%})"
        f"  cost {found.cost:.0f} ({found.cost / known.cost - 1:+.2%})"
    )


def summarise(measurements: list[Measurement]) -> None:
    print("all:", totals(measurements))
    for label, part in tuned_and_held_out({each.name: each for each in measurements}):
        print(f"{len(part)} {label}:", totals(part))
    matched = [each for each in measurements if each.matches_vehicles]
    print(f"best-known vehicle count on {len(matched)} of {len(measurements)}")
    if matched:
        print(f"mean cost on those: {mean(each.gap for each in matched):+.3%}")
    print(f"mean speed: {mean(each.iterations_per_second for each in measurements):,.0f}/s")
    print(f"peak memory: {peak_megabytes(resource.getrusage(resource.RUSAGE_SELF)):.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("instances", help="a folder within DATA, such as sartori/n100")
    parser.add_argument("--only", default="*", help="a pattern for the instances' names")
    parser.add_argument("--sample", action="store_true", help="one instance of each class")
    parser.add_argument("--objective", type=Objective, default=Objective.VEHICLES)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    folder = options.data / options.instances
    paths = sorted(folder.glob(f"{options.only}.txt"))
    if options.sample:
        paths = [path for path in paths if path.stem in SAMPLE.get(options.instances, ())]
    if not paths:
        parser.error(f"no instance in {folder} matches {options.only}")
    best_known, measurements = read_best_known(folder.parent), []
    warm_up()
    for path in paths:
        measurements.append(measure(path, best_known[path.stem], options))
        print(measurements[-1], flush=True)
    summarise(measurements)


if __name__ == "__main__":
    main()
