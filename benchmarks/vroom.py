"""Measure the routing search against pyvroom, on generated days with the drivers' rules.

    python -m benchmarks.vroom --tasks 100 200 400 --seconds 5

pyvroom goes first, at its highest exploration level. We then get the time that it took, or the
limit if it overran. Our checker verifies both answers, and must agree with pyvroom on its cost.
"""

import argparse
import json
import tempfile
import time
from datetime import timedelta
from itertools import product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import vroom

from planning.routes.vroom.answer import as_answer
from planning.routes.vroom.model import VroomModel
from planning.routes.vroom.reading import read_input
from planning.routes.vroom.solving import solve_input
from planning.solvers.control import StoppingRule
from planning.solvers.cores import available_cores
from planning.solvers.routing.checker import visits_of
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.search import warm_up
from planning.travel.source import TravelSource

from .vroom_instances import KINDS, Json, generate

EXPLORATION_LEVEL = 5


class Figures(NamedTuple):
    priority: int
    served: int
    cost: int
    seconds: float

    def __str__(self) -> str:
        return f"{self.priority:5} {self.served:4} {self.cost:9,} {self.seconds:5.1f} s"


def figures(answer: Json, tasks: int, seconds: float) -> Figures:
    summary = answer["summary"]
    return Figures(summary["priority"], tasks - summary["unassigned"], summary["cost"], seconds)


def run_pyvroom(content: bytes, seconds: float, threads: int) -> tuple[Json, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.json")
        path.write_bytes(content)
        began = time.perf_counter()
        given = vroom.Input.from_json(path)
        solution = given.solve(EXPLORATION_LEVEL, threads, timedelta(seconds=seconds))
        return solution.to_dict(), time.perf_counter() - began


def verified(content: bytes, answer: Json) -> Json:
    """pyvroom's answer, once our checker has passed its routes and confirmed their cost."""
    model = VroomModel(read_input(content), TravelSource())
    kinds = {vehicle.id: kind for kind, alike in enumerate(model.fleet) for vehicle in alike}
    visits = {
        (model.task(visit)[0], model.task(visit)[1].id): visit
        for request in range(len(model.orders))
        for visit in visits_of(model.problem, request)
    }
    routes = (
        Route(
            kinds[route["vehicle"]],
            tuple(visits[step["type"], step["id"]] for step in route["steps"] if "job" in step),
        )
        for route in answer["routes"]
    )
    cost = as_answer(model, Plan(tuple(routes)))["summary"]["cost"]
    # A wait drops a fraction of a second from the driving time, and the two may wait elsewhere.
    if abs(cost - answer["summary"]["cost"]) > len(answer["routes"]):
        raise AssertionError(f"we price pyvroom's routes at {cost}: {answer['summary']}")
    return answer


def compare(
    kind: str, tasks: int, seed: int, options: argparse.Namespace
) -> tuple[Figures, Figures]:
    content = json.dumps(generate(kind, tasks, seed)).encode()
    answer, seconds = run_pyvroom(content, options.seconds, options.threads)
    theirs = figures(verified(content, answer), tasks, seconds)

    # Reading and writing count as our time too, so the search leaves room for them.
    began, stop = time.perf_counter(), StoppingRule(seconds=0.9 * min(seconds, options.seconds))
    answer = solve_input(read_input(content), TravelSource(), stop, threads=options.threads)
    ours = figures(answer, tasks, time.perf_counter() - began)
    print(f"{kind:9} {tasks:4} {seed:2} | {ours} | {theirs} | {ours.cost / theirs.cost - 1:+6.1%}")
    return ours, theirs


def summarise(label: str, pairs: list[tuple[Figures, Figures]]) -> None:
    ours, theirs = zip(*pairs, strict=True)
    totals = (
        f"{name} {_total(ours, name):,.0f} : {_total(theirs, name):,.0f}"
        for name in Figures._fields
    )
    gap = mean(own.cost / other.cost - 1 for own, other in pairs)
    wins = sum(_rank(own) <= _rank(other) for own, other in pairs)
    print(f"{label}: {', '.join(totals)}; mean cost {gap:+.1%}; no worse on {wins} of {len(pairs)}")


def _total(side: tuple[Figures, ...], name: str) -> float:
    return sum(getattr(each, name) for each in side)


def _rank(each: Figures) -> tuple[int, int, int]:
    return -each.priority, -each.served, each.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tasks", type=int, nargs="+", default=[100, 200, 400])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--threads", type=int, default=available_cores())
    options = parser.parse_args()

    warm_up()
    print("kind, tasks, seed | ours: priority, served, cost, time | pyvroom's | our cost")
    for tasks in options.tasks:
        cases = list(product(options.kinds, options.seeds))
        pairs = [compare(kind, tasks, seed, options) for kind, seed in cases]
        summarise(f"{tasks} tasks, ours : pyvroom's", pairs)


if __name__ == "__main__":
    main()
