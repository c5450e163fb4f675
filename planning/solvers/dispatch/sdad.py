"""Search direction adaptation, from Schönberger and Kopfer, "Flexible Transport Process Planning in
Volatile Environments and the Adaptation of a Cost-Based Objective Function"."""

from dataclasses import replace

from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem

from . import punctuality
from .problem import Policy, Situation


def adaptation_factor(situation: Situation, policy: Policy, kept: Plan) -> float:
    """1 + tariff level × intensity, by the punctuality of the plan followed so far.

    `kept` is the part of that plan which is still valid. What it had to give up counts as late.
    """
    followed, still = situation.current.requests, kept.requests
    planned = (
        outcome if index in still else punctuality.unserved(situation.problem.requests[index])
        for index, outcome in punctuality.expected(situation, kept).items()
        if index in followed
    )
    level = punctuality.share((*situation.record, *planned), situation.now, policy.window)
    return 1.0 if level is None else 1 + policy.tariff_level * intensity(level, policy)


def intensity(level: float, policy: Policy) -> float:
    """From 0 at a corridor above the target, in a straight line to 1 at a corridor below it."""
    if not policy.corridor:
        return float(level < policy.target)
    return min(1.0, max(0.0, (policy.target + policy.corridor - level) / (2 * policy.corridor)))


def with_prices_times(problem: Problem, factor: float) -> Problem:
    requests = (
        replace(r, subcontract_price=r.subcontract_price * factor) if r.subcontract_price else r
        for r in problem.requests
    )
    return replace(problem, requests=tuple(requests))
