"""From VROOM's input to its answer."""

from typing import Any

from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import (
    BreakMissed,
    BrokenPlan,
    LacksSkills,
    NoRoad,
    OverLimit,
    Overloaded,
    TooLate,
    check_route,
    visits_of,
)
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.travel.source import TravelSource

from .answer import as_answer
from .model import VroomModel
from .reading import BadVroomInput
from .schema import Input
from .steps import Json
from .wording import LIMITS

TASKS = ("job", "pickup", "delivery")


def first_plan(model: VroomModel) -> Plan | None:
    """Raises BadVroomInput for steps that break a rule, as VROOM does."""
    if not model.stepped:
        return None
    visits = (v for index in range(len(model.orders)) for v in visits_of(model.problem, index))
    free = {_name(model, visit): visit for visit in visits}
    known, routes = set(free), []
    for at, kind in model.stepped.items():
        own = []
        for number, step in enumerate(model.given.vehicles[at].steps):
            if (name := f"{step.type} {step.id}") in free:
                own.append(free.pop(name))
            elif step.type in TASKS:
                fault = (
                    f"The {name} is in the steps twice" if name in known else f"There is no {name}"
                )
                raise BadVroomInput(f"vehicles[{at}].steps[{number}]", fault)
        try:
            routes += [check_route(model.problem, Route(kind, tuple(own))).route] if own else []
        except BrokenPlan as fault:
            raise BadVroomInput(f"vehicles[{at}].steps", _why(model, fault)) from fault
    return Plan(tuple(routes))


def _name(model: VroomModel, visit: Visit) -> str:
    kind, task = model.task(visit)
    return f"{kind} {task.id}"


def _why(model: VroomModel, fault: BrokenPlan) -> str:
    match fault:
        case TooLate(visit=Visit() as visit):
            return f"The {_name(model, visit)} would start after its last window"
        case TooLate():
            return "They would end after the vehicle's time_window"
        case Overloaded():
            return "They exceed the vehicle's capacity"
        case LacksSkills():
            return f"The vehicle lacks the skills {sorted(map(int, fault.skills))}"
        case OverLimit():
            return f"They exceed {LIMITS[fault.rule]}"
        case BreakMissed():
            return "They leave no time for the vehicle's breaks"
        case NoRoad():
            return "There is no road between two of them"
    return "A shipment needs its pickup and then its delivery, on one vehicle"


def solve_input(given: Input, source: TravelSource, stop: StoppingRule, **options: Any) -> Json:
    from planning.solvers.routing.search import solve  # The web server needs no compiler.

    model = VroomModel(given, source)
    return as_answer(model, solve(model.problem, stop, initial=first_plan(model), **options).plan)
