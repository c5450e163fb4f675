"""Plan days of deliveries from depots out of a carrier's tables, and compare with PyVRP.

    python -m benchmarks.depot_days DATA --keep FOLDER
    python -m benchmarks.depot_days DATA --keep FOLDER --only Leuven1 --seconds 60 --peer-seconds

DATA holds `vrplib/`. Ours is the whole of `groupage solve routes`, on one thread. PyVRP comes with
the `benchmarks` extra, and its answers are kept in FOLDER and used again.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from .depot_instances import FAMILIES, HELD_OUT, Instance, Kind, Tour, read
from .memory import peak_megabytes


def ours(instance: Instance, seconds: float, seed: int) -> list[Tour]:
    command = [sys.executable, "-m", "config", "solve", "routes", "--estimate", "--threads=1"]
    command += ["--detour-factor=1", "--speed-kmh=60", f"--seconds={seconds}", f"--seed={seed}"]
    with TemporaryDirectory() as folder:
        for name, rows in instance.tables().items():
            with (path := Path(folder, f"{name}.csv")).open("w", newline="") as file:
                csv.writer(file).writerows(rows)
            command.append(f"--{name}={path}")
        answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    kinds = list(instance.fleet)
    return [
        Tour(
            kinds[int(route["vehicle"][1:])],
            [int(code[1:]) for code, _ in groupby(s["location"] for s in route["steps"])][1:-1],
        )
        for route in answer["routes"]
    ]


def theirs(instance: Instance, seconds: float, seed: int, kept: Path) -> list[Tour]:
    if not kept.exists():
        from .depot_days_pyvrp import solve

        kept.write_text(json.dumps(solve(instance, seconds, seed)))
    return [Tour(Kind(*kind), nodes) for kind, nodes in json.loads(kept.read_text())]


def gaps(name: str, options: argparse.Namespace) -> list[float]:
    """Above the best known: ours, and then PyVRP's for each of its times."""
    instance, seed = read(options.data / "vrplib" / f"{name}.vrp"), options.seed
    answers = [ours(instance, options.seconds, seed)] + [
        theirs(instance, seconds, seed, options.keep / f"{name}-{seconds:g}s-{seed}.json")
        for seconds in options.peer_seconds
    ]
    best = instance.cost(instance.best_known)
    return [instance.verified_cost(tours) / best - 1 for tours in answers]


def show(label: str, rows: list[list[float]]) -> None:
    if rows:
        cells = (f"{mean(column):7.2%}" for column in zip(*rows, strict=True))
        print(f"{label:16}", *cells, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--keep", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", default=[n for f in FAMILIES.values() for n in f])
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--peer-seconds", type=float, nargs="*", default=[5, 30])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2, help="how many runs go side by side")
    options = parser.parse_args()

    options.keep.mkdir(parents=True, exist_ok=True)
    print(f"Above the best known: ours, and PyVRP after {options.peer_seconds} s")
    with ProcessPoolExecutor(options.jobs) as executor:
        running = {name: executor.submit(gaps, name, options) for name in options.only}
        for name, future in running.items():
            show(name, [future.result()])
    found = {name: future.result() for name, future in running.items()}
    for label, names in {**FAMILIES, "held out": HELD_OUT, "all": found}.items():
        show(label, [found[name] for name in names if name in found])
    print(f"peak memory: {peak_megabytes(resource.getrusage(resource.RUSAGE_CHILDREN)):.0f} MB")


if __name__ == "__main__":
    main()
