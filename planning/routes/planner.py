"""Route planning as a kind of run."""

from dataclasses import dataclass, field
from datetime import date
from functools import partial

from django.urls import reverse

from planning.carriers.errors import Refused
from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload
from planning.formats import counted, long_date, money, number
from planning.runs import clock
from planning.runs.models import Run
from planning.runs.planners import Job, Planner
from planning.runs.slots import QUICK_SECONDS
from planning.solvers.control import StoppingRule
from planning.solvers.cores import available_cores
from planning.solvers.routing.plan import Objective
from planning.travel.osrm import TROUBLE

from . import acceptance, sheets
from .by_hand.draft import Orders
from .by_hand.locks import plan_around
from .current_plan import as_it_stands
from .even_spread import Spread
from .solving import plan_routes


@dataclass(frozen=True, slots=True)
class RoutesInput:
    day: date
    currency: str
    workload: Workload
    objective: Objective
    seconds: float
    iterations: int | None
    locked: Orders = field(default_factory=dict)
    until: date | None = None
    spread: Spread | None = None


def warm_up() -> None:
    from planning.solvers.routing import search

    search.warm_up()


def solve(given: RoutesInput, job: Job) -> RoutePlan:
    if not given.workload.shifts:
        raise Refused(
            f"No vehicle is free on {long_date(given.day)}. Look at your vehicles' shifts and "
            "availability, and at plans already accepted for that day."
        )
    job.phase = "Searching for better routes"
    search = partial(
        plan_routes,
        stop=StoppingRule(given.seconds, given.iterations, job.interrupt),
        seed=job.seed,
        threads=available_cores(),
        objective=given.objective,
        spread=given.spread,
        on_progress=job.report,
    )
    return plan_around(given.workload, given.locked, search)


def remedy(run: Run) -> tuple[str, str] | None:
    if not run.error.startswith(TROUBLE):
        return None
    query = {"day": run.typed_input.day, "use_estimate": "on"}
    query |= {"until": until} if (until := run.typed_input.until) else {}
    return "Plan with the estimate", reverse("routes:start", query=query)


def summarise(plan: RoutePlan) -> str:
    parts = [
        counted(len(plan.routes), "route"),
        f"{number(plan.km, 0)} km",
        f"cost {money(plan.cost)}",
    ]
    if plan.unserved:
        parts.append(f"{len(plan.unserved)} left out")
    if plan.faults:
        parts.append(f"{counted(len(plan.faults), 'rule')} broken")
    return ", ".join(parts)


def accept(run: Run) -> None:
    acceptance.accept(run.typed_input.workload, run.typed_result, run.pk)


def withdraw(run: Run) -> None:
    # It names the orders that have been picked up, so it comes first.
    acceptance.withdraw(run.pk)
    clock.require_withdrawable(run.accept_by)


PLANNER = Planner(
    key="routes",
    label="Routes",
    input_type=RoutesInput,
    result_type=RoutePlan,
    solve=solve,
    summarise=summarise,
    warm_up=warm_up,
    start_page="routes:start",
    result_page="dashboards:plan",
    accept=accept,
    remedy=remedy,
    is_quick=lambda given: given.seconds <= QUICK_SECONDS,
    withdraw=withdraw,
    accept_by=lambda given, plan: acceptance.accept_by(given.until or given.day, plan),
    sheets=lambda run: sheets.of_standing(as_it_stands(run)),
)
