"""From a workload to a checked plan."""

from typing import Any

from planning.solvers.control import StoppingRule

from .results import RoutePlan
from .spreading import Spread
from .workload import Workload


def plan_routes(
    workload: Workload, stop: StoppingRule, spread: Spread | None = None, **options: Any
) -> RoutePlan:
    from .searching import Searches  # The web server needs this module but not the compiler.

    return Searches(stop, **options).plan(workload, spread)
