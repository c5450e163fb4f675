"""From VROOM's input to its answer."""

from typing import Any

from planning.routes.travel import TravelSource
from planning.solvers.control import StoppingRule

from .answer import as_answer
from .first_plan import first_plan
from .model import VroomModel
from .schema import Input
from .steps import Json


def solve_input(given: Input, source: TravelSource, stop: StoppingRule, **options: Any) -> Json:
    from planning.solvers.routing.search import solve  # The web server needs no compiler.

    model = VroomModel(given, source)
    return as_answer(model, solve(model.problem, stop, initial=first_plan(model), **options).plan)
