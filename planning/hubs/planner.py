"""Planning through hubs, and repairing such a plan, as kinds of run."""

from dataclasses import replace
from typing import Any

from django.urls import reverse

from planning.formats import counted, money
from planning.runs.models import Run
from planning.runs.planners import Job, Planner
from planning.runs.slots import QUICK_SECONDS
from planning.solvers.control import StoppingRule
from planning.solvers.cores import available_cores
from planning.travel.osrm import TROUBLE

from . import acceptance, sheets
from .engine.planning import plan_however_late, plan_through_hubs, warm_up
from .engine.task import HubPlan
from .inputs import PLANNER_KEY, REPAIR_KEY, HubsInput


def _search(given: HubsInput, job: Job) -> dict[str, Any]:
    job.phase = "Choosing ways and routes"
    stop = StoppingRule(given.seconds, given.iterations, job.interrupt)
    return {"stop": stop, "seed": job.seed, "threads": available_cores(), "on_progress": job.report}


def remedy(run: Run) -> tuple[str, str] | None:
    if not run.error.startswith(TROUBLE):
        return None
    query = {"day": run.typed_input.day, "until": run.typed_input.until, "use_estimate": "on"}
    return "Plan with the estimate", reverse("through_hubs:home", query=query)


def summarise(plan: HubPlan) -> str:
    parts = [
        counted(len(plan.journeys), "order"),
        counted(len(plan.rounds.routes), "route"),
        counted(len(plan.departures), "departure"),
        f"cost {money(plan.cost)}",
    ]
    parts += [f"{len(plan.late):,} late"] * bool(plan.late)
    parts += [f"{len(plan.unserved):,} left out"] * bool(plan.unserved)
    return ", ".join(parts)


PLANNER = Planner(
    key=PLANNER_KEY,
    label="Through hubs",
    input_type=HubsInput,
    result_type=HubPlan,
    solve=lambda given, job: plan_through_hubs(given.task, **_search(given, job)),
    summarise=summarise,
    warm_up=warm_up,
    start_page="through_hubs:home",
    result_page="dashboards:through_hubs",
    accept=acceptance.accept,
    withdraw=acceptance.withdraw,
    accept_by=acceptance.accept_by,
    remedy=remedy,
    sheets=sheets.of_run,
    is_quick=lambda given: given.seconds <= QUICK_SECONDS,
    is_in_use=acceptance.holds_work,
)
REPAIR = replace(
    PLANNER,
    key=REPAIR_KEY,
    label="Repair of connections",
    solve=lambda given, job: plan_however_late(given.task, **_search(given, job)),
    accept=acceptance.accept_repair,
    withdraw=None,
    remedy=lambda run: None,
)
