"""The two ways to choose: the planner's, which looks ahead, and the paper's local one."""

import numpy as np

from planning.solvers.compiled.records import Records

from .graph import Graph
from .kernels.layout import CLOSED, DEPARTURE, OFFER, OPEN, RECOVERY, RULE, Strategy
from .problem import NOWHERE, Flags, Floats, Integers

# The local strategy knows no chance of being late, so it cannot put a price on one.
EVEN_ALPHA = 0.5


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


def alpha_everywhere(graph: Graph, alpha: float) -> Records:
    return np.full(graph.place_count, np.array((alpha, 0, 0), RULE))


def planner(graph: Graph, rules: Records) -> Strategy:
    """With no stated price for recovery, no move that is bound to end in it can be chosen."""
    if graph.problem.recovery_cost is None:
        is_open = graph.links.can_deliver
    else:
        prices_lateness = np.isnan(rules["alpha"])[graph.moves["place"]]
        is_open = (graph.moves["kind"] != RECOVERY) | prices_lateness
    return _strategy(rules, is_open, np.zeros(len(is_open), np.int64))


class LocalView:
    """What a place sees of its own departures: price and mean arrival, each scaled from 0 to 1."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        by_place = graph.timetable.by_place
        self._onward = by_place[leads_onward(graph)[by_place]]
        moves = graph.moves.take(self._onward)
        self._place, self._price = moves["place"], moves["price"]
        arrival = moves["arrives"] + graph.problem.distributions.means()[moves["distribution"]]
        self._dearness = _scaled(self._price, self._place)
        self._slowness = _scaled(arrival, self._place)

    def strategy(self, rules: Records) -> Strategy:
        """A profile names no arrival, so the cheapest partner comes after all own departures."""
        moves = self._graph.moves
        alpha = np.nan_to_num(rules["alpha"], nan=EVEN_ALPHA)[self._place]
        score = (1 - alpha) * self._dearness + alpha * self._slowness
        offers = np.flatnonzero(moves["kind"] == OFFER)
        best_first = np.concatenate(
            (
                self._onward[np.lexsort((self._price, score))],
                offers[np.argsort(moves["price"][offers], kind="stable")],
            )
        )
        rank = np.full(len(moves), len(moves))
        rank[best_first] = np.arange(len(best_first))
        return _strategy(alpha_everywhere(self._graph, np.nan), rank < len(moves), rank)


def own_departures(graph: Graph, strategy: Strategy) -> Strategy:
    """For freight taken over from a partner, which must be moved, and towards its destination."""
    is_open = (graph.moves["kind"] == DEPARTURE) & graph.links.can_deliver
    return _strategy(strategy.rules, is_open, strategy.rank)


def _strategy(rules: Records, is_open: Flags, rank: Integers) -> Strategy:
    return Strategy(rules, np.where(is_open, OPEN, CLOSED).astype(np.int8), rank)


def _scaled(values: Floats, place: Integers) -> Floats:
    """From 0 at the least value of each place to 1 at its greatest. Places come sorted."""
    _, first, group = np.unique(place, return_index=True, return_inverse=True)
    least = np.minimum.reduceat(values, first)[group]
    spread = np.maximum.reduceat(values, first)[group] - least
    return np.divide(values - least, spread, out=np.zeros(len(values)), where=spread > 0)
