"""A rush of requests, made of copies of a scenario's own."""

import math
import random
from dataclasses import replace

from planning.solvers.routing.problem import Request, Stop

from .scenario import Scenario

MOST_COPIES = 100_000


def with_peak(
    scenario: Scenario, start: float, duration: float, factor: float, seed: int
) -> tuple[Scenario, tuple[int, ...]]:
    """Add copies until requests arrive from `start` on at `factor` times the mean rate.

    A copy keeps its windows relative to its release. Also returns the original of every request
    of the new scenario; the scenario's own come first, and are their own originals.
    """
    if not (math.isfinite(start) and 0 < duration < math.inf and 0 <= factor < math.inf):
        raise ValueError(
            "a peak needs a finite start, a duration above 0 and a factor of 0 or more"
        )
    requests, released = scenario.problem.requests, scenario.released
    if not requests:
        return scenario, ()
    present = sum(start <= at < start + duration for at in released)
    wanted = factor * len(requests) * duration / max(_span(scenario), duration)
    if wanted - present > MOST_COPIES:
        raise ValueError(f"a peak may add at most {MOST_COPIES:,} requests")

    chance = random.Random(seed)
    times = sorted(start + duration * chance.random() for _ in range(round(wanted) - present))
    originals = chance.choices(range(len(requests)), k=len(times))
    copies = (
        _shifted(requests[index], at - released[index])
        for index, at in zip(originals, times, strict=True)
    )
    problem = replace(scenario.problem, requests=(*requests, *copies))
    return Scenario(problem, (*released, *times)), (*range(len(requests)), *originals)


def _span(scenario: Scenario) -> float:
    """The time over which requests arrive. If all come at once, the time that they are for."""
    first, last = min(scenario.released), max(scenario.released)
    if first == last:
        stops = (stop for request in scenario.problem.requests for stop in request.stops)
        last = max(stop.latest if stop.latest < math.inf else stop.earliest for stop in stops)
    return last - first


def _shifted(request: Request, by: float) -> Request:
    """Closed hours stay put. A window that falls wholly within them moves on to their end."""
    stops = []
    for stop in request.stops:
        moved = _later(stop, by)
        if (opens := moved.openings[0][0]) > moved.latest:
            by, moved = by + opens - moved.earliest, _later(moved, opens - moved.earliest)
        stops.append(moved)
    pickup, delivery = request.pickup and stops[0], request.delivery and stops[-1]
    return replace(request, pickup=pickup, delivery=delivery)


def _later(stop: Stop, by: float) -> Stop:
    return replace(stop, earliest=stop.earliest + by, latest=stop.latest + by)
