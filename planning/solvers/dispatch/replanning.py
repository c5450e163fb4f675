"""The entry point of a replanning, on the board and in a replay alike."""

from dataclasses import replace

from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.routing import search as routing
from planning.solvers.routing.checker import check_plan

from . import memetic, punctuality
from .effort import Effort, completed
from .problem import Decision, Policy, Search, Situation, Strategy
from .repair import repaired, with_loads_kept
from .sdad import adaptation_factor, with_prices_times
from .steadiness import Inertia, steadied
from .target import hold_target


def replan(
    situation: Situation,
    policy: Policy,
    stop: StoppingRule,
    *,
    seed: int = 0,
    on_progress: ProgressCallback | None = None,
) -> Decision:
    """Fit the new requests into the current plan, and change it wherever that is a gain.

    A load aboard is never subcontracted. It is unserved only if its vehicle cannot unload it
    within the rules even with no other work.
    """
    warm_up(policy.search)
    effort = Effort(policy.search, stop, seed, on_progress)
    problem = with_loads_kept(situation.problem)
    situation, kept = replace(situation, problem=problem), repaired(problem, situation.current)

    if policy.strategy == Strategy.TARGET:
        plan, factor = hold_target(situation, policy, kept, effort)
    else:
        is_adapted = policy.strategy == Strategy.SDAD
        factor = adaptation_factor(situation, policy, kept) if is_adapted else 1.0
        # Weighting the own fleet up ranks plans just as weighting the prices down does.
        weighted = with_prices_times(problem, 1 / factor)
        followed = completed(weighted, kept)
        inertia = Inertia(kept, situation.move_costs)
        plan = steadied(weighted, followed, effort.improve(weighted, followed), inertia)

    if on_progress:
        checked = check_plan(problem, plan)
        on_progress(Progress(1.0, checked.cost, len(checked.unserved)))
    outcomes = (*situation.record, *punctuality.expected(situation, plan).values())
    return Decision(plan, punctuality.share(outcomes, situation.now, policy.window), factor)


def warm_up(search: Search = Search.LNS) -> None:
    """Compile the search's kernels, or load them from the cache."""
    routing.warm_up()
    if search == Search.MEMETIC:
        memetic.warm_up()
