"""The request exchange on Wang and Kopfer's coalitions, beside their published costs.

    python -m benchmarks.exchange run CASES RESULTS [--planner P] [--seconds S] [--only NAME ...]
    python -m benchmarks.exchange summary CASES RESULTS

CASES holds the case files and published.csv. A name such as R107+RC107 joins two coalitions.
Each answer is stored in RESULTS, and verified both then and when it is summarised.
"""

import argparse
import csv
import io
import json
import time
from contextlib import redirect_stdout
from pathlib import Path
from statistics import fmean
from typing import Any

from config.cli import main as groupage
from exchange.mechanism.cases import read_case
from planning.solvers.control import StoppingRule
from planning.solvers.routing.search import solve, warm_up

from .exchange_cases import case_file, central_problem, verified_cost

PLANNERS = ("trading", "paper", "central")
Published = dict[str, dict[str, str]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("run", "summary"))
    parser.add_argument("cases", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--planner", choices=PLANNERS, default="trading")
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    with (options.cases / "published.csv").open(newline="") as file:
        published = {row["case"]: row for row in csv.DictReader(file)}
    names = options.only or list(published)
    if options.action == "run":
        for name in names:
            run(name, options)
    else:
        summarise(names, published, options)


def run(name: str, options: argparse.Namespace) -> None:
    options.results.mkdir(parents=True, exist_ok=True)
    path = case_file(name, options.cases, options.results)
    warm_up()
    started = time.perf_counter()
    answer = (plan_centrally if options.planner == "central" else hold_round)(path, options)
    answer["seconds"] = round(time.perf_counter() - started, 1)
    (options.results / f"{name}.{options.planner}.json").write_text(json.dumps(answer))
    print(name, options.planner, verified_cost(read_case(path), answer), answer["seconds"], "s")


def hold_round(path: Path, options: argparse.Namespace) -> dict[str, Any]:
    limits = [f"--seconds={options.seconds}", f"--threads={options.threads}"]
    with redirect_stdout(io.StringIO()) as output:
        groupage(["solve", "exchange", str(path), f"--method={options.planner}", *limits])
    return json.loads(output.getvalue())


def plan_centrally(path: Path, options: argparse.Namespace) -> dict[str, Any]:
    """What one planner finds that knows every carrier's depot and costs."""
    case = read_case(path)
    stop = StoppingRule(seconds=options.seconds)
    result = solve(central_problem(case), stop, threads=options.threads)
    carriers: list[dict[str, Any]] = [{"name": c.name, "routes": []} for c in case.carriers]
    for route in result.plan.routes:
        carriers[route.vehicle_type]["routes"].append([case.node(v) for v in route.visits])
    return {"cost": result.cost, "carriers": carriers}


def summarise(names: list[str], published: Published, options: argparse.Namespace) -> None:
    """A Markdown table of costs. Savings are against the published isolated costs."""
    columns = ("isolated", "published exchange", *PLANNERS)
    rows = {name: costs_of(name, published, options) for name in names}
    print("| case |", " | ".join(columns), "| trading against published |")
    print("| --- " * (len(columns) + 2) + "|")
    for name, costs in rows.items():
        cells = [f"{costs[column]:,.2f}" if column in costs else "–" for column in columns]
        compared = {"trading", "published exchange"} <= costs.keys()
        gap = f"{costs['trading'] / costs['published exchange'] - 1:+.2%}" if compared else "–"
        print("|", " | ".join([name, *cells, gap]), "|")
    print("| mean saving | |", " | ".join(mean_saving(rows, c) for c in columns[1:]), "| |")


def costs_of(name: str, published: Published, options: argparse.Namespace) -> dict[str, float]:
    """A planner is missing if it was not run, or left a request out."""
    costs = {"isolated": sum(float(published[part]["isolated_cost"]) for part in name.split("+"))}
    if name in published:
        costs["published exchange"] = float(published[name]["exchange_cost"])
    case = read_case(case_file(name, options.cases, options.results))
    for planner in PLANNERS:
        stored = options.results / f"{name}.{planner}.json"
        if stored.exists() and (cost := verified_cost(case, json.loads(stored.read_text()))):
            costs[planner] = cost
    return costs


def mean_saving(rows: dict[str, dict[str, float]], column: str) -> str:
    savings = [1 - costs[column] / costs["isolated"] for costs in rows.values() if column in costs]
    count = "" if len(savings) == len(rows) else f" ({len(savings)} cases)"
    return f"{fmean(savings):.2%}{count}" if savings else "–"


if __name__ == "__main__":
    main()
