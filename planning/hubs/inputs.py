"""What a run through hubs freezes."""

from dataclasses import dataclass, replace
from datetime import date
from uuid import UUID, uuid5

from planning.routes.planner import RoutesInput
from planning.solvers.routing.plan import Objective
from planning.tables.requests import Planning

from .engine.task import HubPlan, Task

PLANNER_KEY, REPAIR_KEY = Planning.HUBS.value, "hubs_repair"
KEYS = PLANNER_KEY, REPAIR_KEY


@dataclass(frozen=True, slots=True)
class HubsInput:
    day: date
    until: date
    currency: str
    task: Task
    seconds: float
    iterations: int | None


def rounds_id(run_id: UUID) -> UUID:
    """Of the plan of routes that holds an accepted run's legs by road."""
    return uuid5(run_id, "rounds")


def rounds_input(given: HubsInput, plan: HubPlan) -> RoutesInput:
    """As if the legs by road had been planned by themselves."""
    legs, bought = plan.legs, (entry.reference for entry in plan.rounds.subcontracted)
    rows = tuple(legs[reference] for reference in (*plan.rounds.references, *bought))
    workload = replace(given.task.workload, requests=rows).with_places_used()
    search = Objective.COST, given.seconds, given.iterations
    return RoutesInput(given.day, given.currency, workload, *search, until=given.until)
