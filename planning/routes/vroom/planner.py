"""Solving VROOM's input as a kind of run. It books nothing, so there is nothing to accept."""

from dataclasses import dataclass

from planning.formats import counted
from planning.routes.planner import warm_up
from planning.runs.models import Run
from planning.runs.planners import Job, Planner
from planning.solvers.control import StoppingRule
from planning.solvers.cores import available_cores
from planning.tables.export import Grid
from planning.travel.source import TravelSource

from .schema import Input
from .solving import solve_input
from .steps import Json

COLUMNS = (
    *("vehicle", "type", "id", "description", "arrival", "waiting_time", "setup", "service"),
    *("duration", "distance", "reason"),
)


@dataclass(frozen=True, slots=True)
class VroomInput:
    given: Input
    travel: TravelSource
    seconds: float
    iterations: int | None


def solve(frozen: VroomInput, job: Job) -> Json:
    job.phase = "Searching for better routes"
    stop = StoppingRule(frozen.seconds, frozen.iterations, job.interrupt)
    options = {"seed": job.seed, "threads": available_cores(), "on_progress": job.report}
    return solve_input(frozen.given, frozen.travel, stop, **options)


def summarise(answer: Json) -> str:
    totals = answer["summary"]
    text = f"{counted(totals['routes'], 'route')}, cost {totals['cost']:,}"
    return f"{text}, {totals['unassigned']} unassigned" if totals["unassigned"] else text


def sheets(run: Run) -> dict[str, Grid]:
    answer = run.typed_result
    rows = [step | {"vehicle": r["vehicle"]} for r in answer["routes"] for step in r["steps"]]
    rows += answer["unassigned"]
    return {"steps": [COLUMNS, *([row.get(name) for name in COLUMNS] for row in rows)]}


VROOM = Planner(
    key="vroom",
    label="Routes in VROOM's format",
    input_type=VroomInput,
    result_type=Json,
    solve=solve,
    summarise=summarise,
    warm_up=warm_up,
    start_page="routes:start",
    result_page="routes:vroom",
    sheets=sheets,
    shows_money=False,
)
