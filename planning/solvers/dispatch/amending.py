"""Fitting new requests into a plan that stands, and moving others only where that pays."""

from itertools import cycle

from planning.solvers.budget import Portions
from planning.solvers.control import ProgressCallback, StoppingRule
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.search import solve, warm_up

from .effort import HEAT, completed
from .problem import Situation
from .repair import repaired, with_loads_kept
from .steadiness import Inertia, steadied

# Each search's share of the effort and its heat. A long search changes so many routes at once that
# its gain seldom pays for all the moves, so most are short, and make changes that stand alone.
SEARCHES = ((0.002, 0.0), (0.004, 0.0), (0.008, HEAT), (0.016, 0.0), (0.07, HEAT))
# With little to disturb, as on a day that has no plan yet, one long search does best.
MOSTLY_NEW = 0.5


def amend(
    situation: Situation,
    stop: StoppingRule,
    *,
    seed: int = 0,
    on_progress: ProgressCallback | None = None,
) -> Plan:
    """Never worse than the current plan with the new requests inserted, moves paid for."""
    warm_up()
    problem, portions = with_loads_kept(situation.problem), Portions(stop, on_progress)
    kept = repaired(problem, situation.current)
    plan, inertia = completed(problem, kept), Inertia(kept, situation.move_costs)
    is_mostly_new = len(kept.requests) < (1 - MOSTLY_NEW) * len(problem.requests)
    searches = cycle([(MOSTLY_NEW, 1.0)] * is_mostly_new + [*SEARCHES] * 5)
    for own_seed, (share, heat) in enumerate(searches, seed):
        if portions.is_used_up:
            break
        portion, report = portions.take(share)
        if portion.seconds != 0 and portion.iterations != 0:
            found = solve(
                problem, portion, seed=own_seed, initial=plan, heat=heat, on_progress=report
            )
            plan = steadied(problem, plan, found.plan, inertia)
    return plan
