"""Rules that no summary can hold, judged by going from stop to stop: soft and closed hours.

Tails keep summarising the hard rules alone, so joining one gives a lower bound on the cost. Heads
are those of the walk, whose latest start also keeps the soft windows that can be kept.
"""

from typing import NamedTuple

import numpy as np

from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Record, Records

from .layout import NEVER
from .stretches import Leg, Stretch, head, join, leg_after, only, route_cost
from .windows import FORWARD, first_start, late_penalty


class Walk(NamedTuple):
    """A route from its start through some node."""

    driven: Stretch
    penalty: float
    added_service: float  # At the stops that are not on the route yet.


@inlined
def excess_cost(vehicle: Record, work: float) -> float:
    excess = max(0.0, work - vehicle.fair_work)
    return vehicle.cost_per_excess * excess * excess


@inlined
def walk_through(node: Record, walked: Record) -> Walk:
    return Walk(head(node), walked.head_penalty, 0.0)


@inlined
def _through(
    walk: Walk, leg: Leg, node: Record, terms: Record, windows: Records, opens: float
) -> Walk:
    start = max(walk.driven.earliest_end + leg.duration, opens)
    if terms.has_gaps:
        start = first_start(windows, terms, start, FORWARD)
    latest = min(node.latest, max(terms.due, start))
    stop = Stretch(0.0, node.service, start + node.service, latest)
    penalty = walk.penalty + late_penalty(terms, start)
    return Walk(join(walk.driven, leg, stop), penalty, walk.added_service)


@inlined
def step(walk: Walk, leg: Leg, node: Record, terms: Record, windows: Records) -> Walk:
    """Go on through a node of the route. Its hard window is for the caller to test."""
    opens = node.earliest
    if len(windows):  # The pauses on the way to it are still to be had.
        opens = node.head_earliest_end - node.service - terms.setup
    return _through(walk, leg, node, terms, windows, max(opens, node.earliest))


@inlined
def add(walk: Walk, leg: Leg, node: Record, terms: Record, windows: Records) -> Walk:
    """A `step` through a stop that is not on the route yet."""
    driven, penalty, added_service = _through(walk, leg, node, terms, windows, node.earliest)
    return Walk(driven, penalty, added_service + node.service)


@kernel
def walk_route(
    terms: Records, windows: Records, nodes: Records, walked: Records, vehicle: Record, start: int
) -> float:
    """Fill in `walked` for a route whose summaries are fresh, and return its cost."""
    index, walk = start, Walk(only(nodes[start]), 0.0, 0.0)
    walked[start].head_penalty = 0.0
    while index != start + 1:
        leg, index = leg_after(nodes[index]), int(np.int64(nodes[index].next))
        walk = step(walk, leg, nodes[index], terms[index], windows)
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
