"""Playing a stream of requests through the replanning, as they become known."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate

from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.routing.problem import Problem

from .audit.outcome import check_replay
from .ledger import Ledger
from .moment import Moment
from .problem import Policy
from .replanning import replan
from .scenario import Replay, Scenario
from .sdad import with_prices_times
from .vehicle import Vehicle

SEEDS_PER_REPLANNING = 100  # More than a strategy runs searches.


def replay(
    scenario: Scenario,
    policy: Policy,
    stop: StoppingRule,
    *,
    seed: int = 0,
    on_progress: ProgressCallback | None = None,
) -> Replay:
    """Replan at every release, within `stop` each time, and drive the last plan to its end."""
    priced = replace(scenario, problem=with_prices_times(scenario.problem, policy.tariff_level))
    releases = defaultdict(list)
    for index, at in enumerate(scenario.released):
        releases[at].append(index)
    fleet = _fleet(priced.problem)
    ledger = Ledger(priced, fleet, policy.window)

    for turn, now in enumerate(sorted(releases)):
        ledger.advance(now)
        ledger.open.update(releases[now])
        moment = Moment(priced, fleet, sorted(ledger.open), ledger.record, now)
        own_seed = (seed << 32) + SEEDS_PER_REPLANNING * turn
        decision = replan(moment.situation, policy, stop, seed=own_seed)
        for index in moment.carry_out(decision.plan):
            ledger.subcontract(index)
        ledger.sample(now, decision)
        if on_progress:
            on_progress(Progress(turn / len(releases), sum(ledger.costs)))

    ledger.advance(math.inf)
    played = ledger.as_replay()
    check_replay(scenario, policy.tariff_level, played)
    if on_progress:
        on_progress(Progress(1.0, sum(played.costs), len(ledger.open)))
    return played


def _fleet(problem: Problem) -> list[Vehicle]:
    """Of the vehicles that wait at a base, no more than there are requests can get work."""
    firsts = accumulate((terms.count for terms in problem.vehicle_types), initial=0)
    return [
        Vehicle(problem, kind, first + number)
        for kind, (terms, first) in enumerate(zip(problem.vehicle_types, firsts, strict=False))
        for number in range(
            terms.count if terms.is_out else min(terms.count, len(problem.requests))
        )
    ]
