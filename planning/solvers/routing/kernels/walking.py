"""Rules that no summary can hold, judged by going from stop to stop: soft windows.

Tails keep summarising the hard rules alone, so joining one gives a lower bound on the cost. Heads
are those of the walk, whose latest start also keeps the soft windows that can be kept.
"""

from typing import NamedTuple

import numpy as np

from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Record, Records

from ..problem import TIME_TOLERANCE
from .layout import NEVER
from .stretches import Leg, Stretch, head, join, leg_after, only, route_cost


class Walk(NamedTuple):
    """A route from its start through some node."""

    driven: Stretch
    penalty: float


@inlined
def late_penalty(terms: Record, start: float) -> float:
    delay = start - terms.due
    if delay <= TIME_TOLERANCE:
        return 0.0
    return terms.flat + terms.cap * min(1.0, delay / terms.cap_after)


@inlined
def walk_through(node: Record, walked: Record) -> Walk:
    return Walk(head(node), walked.head_penalty)


@inlined
def step(walk: Walk, leg: Leg, node: Record, terms: Record) -> Walk:
    """Go on through one more node. Whether it keeps its hard window is for the caller to test."""
    start = max(walk.driven.earliest_end + leg.duration, node.earliest)
    latest = min(node.latest, max(terms.due, start))
    stop = Stretch(0.0, node.service, node.earliest + node.service, latest)
    return Walk(join(walk.driven, leg, stop), walk.penalty + late_penalty(terms, start))


@kernel
def walk_route(
    terms: Records, nodes: Records, walked: Records, vehicle: Record, start: int
) -> float:
    """Fill in `walked` for a route whose summaries are fresh, and return its cost."""
    index, walk = start, Walk(only(nodes[start]), 0.0)
    walked[start].head_penalty = 0.0
    while index != start + 1:
        leg, index = leg_after(nodes[index]), int(np.int64(nodes[index].next))
        walk = step(walk, leg, nodes[index], terms[index])
        nodes[index].head_latest_start = walk.driven.latest_start
        walked[index].head_penalty = walk.penalty

    grace = NEVER
    while index != start:
        node, before = nodes[index], int(np.int64(nodes[index].previous))
        begins = node.head_earliest_end - node.service
        grace = min(grace - node.service, node.latest)
        # A stop whose penalty is full can wait for nothing, unless that changes the time paid.
        if vehicle.cost_per_time > 0 or begins < terms[index].due + terms[index].cap_after:
            grace = min(grace, max(terms[index].due, begins))
        walked[index].tail_grace = grace
        walked[index].tail_penalty = walk.penalty - walked[before].head_penalty
        index, grace = before, grace - nodes[before].leg_duration
    return route_cost(vehicle, walk.driven) + walk.penalty
