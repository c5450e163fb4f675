"""Cases for the exchange's benchmark, and a check of answers that uses nothing of the agent."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from exchange.mechanism.cases import Case
from planning.solvers.routing.checker import check_plan, visits_of
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.problem import Problem

CENT = 0.01


def case_file(name: str, cases: Path, results: Path) -> Path:
    """The file of a case. That of several joined by "+" is written among the results."""
    if "+" not in name:
        return cases / f"{name}.json"
    carriers = [
        member
        | {"name": part + member["name"], "instance": str(cases.resolve() / member["instance"])}
        for part in name.split("+")
        for member in json.loads((cases / f"{part}.json").read_text())["carriers"]
    ]
    path = results / f"{name}.json"
    path.write_text(json.dumps({"carriers": carriers}))
    return path


def central_problem(case: Case) -> Problem:
    """Each carrier's fleet is one vehicle type."""
    fleets = tuple(carrier.problem.vehicle_types[0] for carrier in case.carriers)
    return replace(case.carriers[0].problem, vehicle_types=fleets)


def verified_cost(case: Case, answer: dict[str, Any]) -> float | None:
    """The cost of the routes, or None if they leave a request out. A wrong answer raises."""
    problem = central_problem(case)
    visits = {case.node(v): v for r in range(len(problem.requests)) for v in visits_of(problem, r)}
    routes = (
        Route(fleet, tuple(visits[owner, node] for owner, node in stops))
        for fleet, carrier in enumerate(answer["carriers"])
        for stops in carrier["routes"]
    )
    checked = check_plan(problem, Plan(tuple(routes)))
    if not math.isclose(checked.cost, answer["cost"], abs_tol=CENT * len(case.carriers)):
        raise ValueError(f"the routes cost {checked.cost}, not {answer['cost']}")
    if "isolated_cost" in answer:
        _verify_payments(answer["carriers"])
    return None if checked.unserved else round(checked.cost, 2)


def _verify_payments(carriers: list[dict[str, Any]]) -> None:
    if abs(sum(carrier["net_payment"] for carrier in carriers)) > CENT / 2:
        raise ValueError("the payments do not add up to zero")
    for carrier in carriers:
        if carrier["cost"] - carrier["net_payment"] > carrier["isolated_cost"] + CENT / 2:
            raise ValueError(f"carrier {carrier['name']} is worse off than alone")
