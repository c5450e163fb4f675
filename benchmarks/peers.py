"""Compare the routing search with PyVRP, pyvroom and OR-Tools: least distance, on one core each.

    python -m benchmarks.peers DATA --keep FOLDER

DATA is as for `benchmarks.routes`, and the peers come with the `benchmarks` extra. Their answers
are kept in FOLDER and used again. The checker verifies and prices every answer, kept or new.
"""

import argparse
import json
import math
import time
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from planning.routes.instances import Instance, read_instance
from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Action, Plan, Route, Visit

from .peers_scaling import Tours, scaled
from .routes_sample import SAMPLE, tuned_and_held_out

OURS, PEERS = "groupage", ("pyvrp", "pyvroom", "ortools")


class Trial(NamedTuple):
    solver: str
    path: Path
    seconds: float
    seed: int


class Outcome(NamedTuple):
    cost: float  # Infinite unless every request is served.
    seconds: float


def run_ours(instance: Instance, trial: Trial) -> tuple[Tours, float]:
    from planning.solvers.routing.search import solve, warm_up

    warm_up()
    began = time.perf_counter()
    plan = solve(instance.problem, StoppingRule(seconds=trial.seconds), seed=trial.seed).plan
    seconds = time.perf_counter() - began
    return [list(map(instance.node, route.visits)) for route in plan.routes], seconds


def run_peer(instance: Instance, trial: Trial, folder: Path) -> tuple[Tours, float]:
    kept = folder / f"{trial.path.stem}-{trial.solver}-{trial.seconds:g}s-{trial.seed}.json"
    if not kept.exists():
        peer, given = import_module(f"benchmarks.peers_{trial.solver}"), scaled(instance.problem)
        began = time.perf_counter()
        tours = peer.solve(given, trial.seconds, trial.seed)
        kept.write_text(json.dumps([tours, time.perf_counter() - began]))
    tours, seconds = json.loads(kept.read_text())
    return tours, seconds


def verified_cost(instance: Instance, tours: Tours) -> float:
    """Raises BrokenPlan if the tours break a rule."""
    requests = range(len(instance.problem.requests))
    visits = [Visit(request, action) for request in requests for action in Action]
    visit_at = {instance.node(visit): visit for visit in visits}
    plan = Plan(tuple(Route(0, tuple(visit_at[node] for node in tour)) for tour in tours))
    checked = check_plan(instance.problem, plan)
    return math.inf if checked.unserved else checked.cost


def run(trial: Trial, folder: Path) -> Outcome:
    instance = read_instance(trial.path)
    is_ours = trial.solver == OURS
    tours, seconds = run_ours(instance, trial) if is_ours else run_peer(instance, trial, folder)
    return Outcome(verified_cost(instance, tours), seconds)


def report(folder: str, outcomes: dict[str, dict[str, Outcome]]) -> None:
    """`outcomes` are by instance and then by solver."""
    for name, by_solver in outcomes.items():
        cells = (f"{s} {o.cost:9.2f} {o.seconds:5.1f} s" for s, o in by_solver.items())
        print(f"{name:11}", *cells, sep="  ")
    for label, rows in tuned_and_held_out(outcomes):
        means = (f"{s} {mean(row[s].cost for row in rows):.1f}" for s in rows[0])
        print(f"{folder}, mean of {len(rows)} {label}:", *means, sep="  ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--keep", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--only", default="*", help="a pattern for the instances' names")
    parser.add_argument("--solvers", nargs="+", choices=(OURS, *PEERS), default=(OURS, *PEERS))
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--peer-seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2, help="how many runs go side by side")
    options = parser.parse_args()

    options.keep.mkdir(parents=True, exist_ok=True)
    limits = {OURS: options.seconds} | dict.fromkeys(PEERS, options.peer_seconds)
    with ProcessPoolExecutor(options.jobs) as executor:
        for folder, names in SAMPLE.items():
            running = {
                name: {
                    solver: executor.submit(
                        run,
                        Trial(
                            solver,
                            options.data / folder / f"{name}.txt",
                            limits[solver],
                            options.seed,
                        ),
                        options.keep,
                    )
                    for solver in options.solvers
                }
                for name in names
                if fnmatch(name, options.only)
            }
            report(folder, {n: {s: f.result() for s, f in r.items()} for n, r in running.items()})


if __name__ == "__main__":
    main()
