"""Why a task is unassigned, in the words of VROOM's input."""

import math

from planning.solvers.routing.plan import Visit
from planning.solvers.routing.reasons import Cause, why_left_out

from .model import VroomModel

LIMITS = {"driving": "max_travel_time", "distance": "max_distance", "stops": "max_tasks"}


def explain(model: VroomModel, request: int) -> str:
    reason = why_left_out(model.problem, request)
    excess = math.ceil(round((reason.time or 0) - (reason.limit or 0), 2))
    match reason.cause:
        case Cause.SKILLS:
            return f"No vehicle has the skills {sorted(map(int, reason.skills))}"
        case Cause.CAPACITY:
            return "It exceeds the capacity of every vehicle that has its skills"
        case Cause.NO_ROAD:
            ends = (list(model.geography.sites[at].location or ()) for at in reason.leg or ())
            return "There is no road from {} to {}".format(*ends)
        case Cause.WINDOW if reason.action:
            kind, _ = model.task(Visit(request, reason.action))
            return f"Even on its own, the {kind} would start {excess:,} s after its last window"
        case Cause.SHIFT:
            return f"Even on its own, it would end {excess:,} s after the vehicle's time_window"
        case Cause.LIMIT if reason.rule:
            return f"Even on its own, it exceeds {LIMITS[reason.rule]} by {excess:,}"
        case Cause.BREAK:
            return "Even on its own, it leaves no time for the vehicle's breaks"
    return "It fits an empty vehicle, but those that could take it are busy with other tasks"
