"""The share of requests that are on time, over a moving window."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import TIME_TOLERANCE, Request

from .problem import Outcome, Situation


def is_counted(request: Request) -> bool:
    return request.stops[-1].latest < math.inf


def served(request: Request, last_start: float) -> Outcome:
    return Outcome(last_start, last_start - request.stops[-1].latest <= TIME_TOLERANCE)


def subcontracted(request: Request, released: float) -> Outcome:
    return Outcome(max(released, *(stop.earliest for stop in request.stops)), True)


def unserved(request: Request) -> Outcome:
    return Outcome(request.stops[-1].latest, False)


def expected(situation: Situation, plan: Plan) -> dict[int, Outcome]:
    """What the plan makes of each request that counts."""
    requests, checked = situation.problem.requests, check_plan(situation.problem, plan)
    released = situation.released or (situation.now,) * len(requests)
    starts = {timed.visit.request: timed.start for r in checked.routes for timed in r.visits}
    outcomes = {index: served(requests[index], start) for index, start in starts.items()}
    outcomes |= {i: subcontracted(requests[i], released[i]) for i in checked.subcontracted}
    outcomes |= {index: unserved(requests[index]) for index in checked.unserved}
    return {index: outcome for index, outcome in outcomes.items() if is_counted(requests[index])}


def share(marks: Iterable[tuple[float, bool]], centre: float, window: float) -> float | None:
    """Of the marks at most `window` from `centre`, the share that is true. None if it has none."""
    within = [mark for at, mark in marks if abs(at - centre) <= window]
    return sum(within) / len(within) if within else None


def shortfall(
    settled: Sequence[Outcome],
    avoidable: Sequence[float],
    centres: tuple[float, float],
    window: float,
    level: float,
) -> int:
    """How many of the `avoidable` late starts the worst window must lose to reach `level`.

    It looks at every window whose centre lies between the two `centres`. One that cannot reach
    the level any more asks for all that it can still get.
    """
    if not avoidable:
        return 0
    every = np.sort([*(outcome.at for outcome in settled), *avoidable])
    punctual = np.sort([outcome.at for outcome in settled if outcome.is_punctual])
    # A window's content changes only where one of its edges passes an outcome.
    turns = np.unique(np.clip(np.concatenate([every - window, every + window]), *centres))
    tried = np.concatenate([turns, (turns[1:] + turns[:-1]) / 2])
    total, on_time, within_reach = (
        np.searchsorted(times, tried + window, "right") - np.searchsorted(times, tried - window)
        for times in (every, punctual, np.sort(avoidable))
    )
    lacking = np.ceil(level * total - 1e-9) - on_time
    return int(np.clip(lacking, 0, within_reach).max())
