"""The map without its times, which gives the local strategy a sense of direction."""

import numpy as np

from .graph import Graph
from .kernels.layout import DEPARTURE, OFFER
from .problem import NOWHERE, Flags, Floats, Integers


def leads_onward(graph: Graph) -> Flags:
    """By move: the departures on lanes that lead to the destination and form no cycle.

    A lane that lies on a cycle stays only if it ends fewer legs from the destination than it
    starts. A network like the paper's, with no cycle and no dead end, thus keeps every lane.
    """
    is_departure = graph.moves["kind"] == DEPARTURE
    keys = graph.moves["place"] * graph.place_count + graph.moves["destination"]
    lanes, lane_of = np.unique(keys[is_departure], return_inverse=True)
    starts, ends = np.divmod(lanes, graph.place_count)
    legs = _legs_to_go(graph, starts, ends)
    is_kept = np.isfinite(legs[ends]) & (
        (legs[ends] < legs[starts]) | ~_lies_on_cycle(graph.place_count, starts, ends)
    )
    is_onward = np.zeros(len(graph.moves), bool)
    is_onward[is_departure] = is_kept[lane_of]
    return is_onward


def _legs_to_go(graph: Graph, starts: Integers, ends: Integers) -> Floats:
    """By place. A partner's part counts as one leg."""
    legs = np.full(graph.place_count, np.inf)
    legs[graph.moves["place"][graph.moves["kind"] == OFFER]] = 1
    if graph.problem.destination != NOWHERE:
        legs[graph.problem.destination] = 0
    while (legs[ends] + 1 < legs[starts]).any():
        np.minimum.at(legs, starts, legs[ends] + 1)
    return legs


def _lies_on_cycle(place_count: int, starts: Integers, ends: Integers) -> Flags:
    lanes = list(zip(starts.tolist(), ends.tolist(), strict=True))
    reaches = [1 << place for place in range(place_count)]  # Sets of places, as bits.
    before = None
    while reaches != before:
        before = reaches.copy()
        for start, end in lanes:
            reaches[start] |= reaches[end]
    return np.array([reaches[end] >> start & 1 for start, end in lanes], bool)
