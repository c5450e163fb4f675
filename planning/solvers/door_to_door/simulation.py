"""Journeys that follow a plan through drawn delays, all in step."""

from typing import NamedTuple

import numpy as np

from .graph import Graph
from .kernels.layout import DEPARTURE, Plan
from .problem import Flags, Floats, Integers


class Journeys(NamedTuple):
    cost: Floats
    is_on_time: Flags


class Simulator:
    def __init__(self, graph: Graph, due: int) -> None:
        self._graph, self._due = graph, due
        self._distributions = graph.problem.distributions
        # The chances of each distribution add up to 1, so the nth one's totals run from n to n + 1.
        self._running_total = np.cumsum(self._distributions.chance)

    def run(self, plan: Plan, first_move: int, count: int, seed: int) -> Journeys:
        """A partner's part costs the profile's price, and is on time with the profile's chance."""
        graph, random = self._graph, np.random.default_rng(seed)
        cost, is_on_time = np.zeros(count), np.zeros(count, bool)
        under_way, choices = np.arange(count), np.full(count, first_move)
        while len(under_way):
            moves = graph.moves.take(choices)
            is_own, luck = moves["kind"] == DEPARTURE, random.random(len(moves))
            cost[under_way[~is_own]] += moves["price"][~is_own]
            is_on_time[under_way[~is_own]] = (luck < moves["on_time"])[~is_own]
            under_way, moves = under_way[is_own], moves[is_own]

            runs = luck[is_own] >= self._distributions.cancelled[moves["distribution"]]
            cost[under_way] += runs * moves["price"]
            delay = self._draw_delays(moves["distribution"], random)
            place = np.where(runs, moves["destination"], moves["place"])
            time = np.maximum(np.where(runs, moves["arrives"] + delay, 0), moves["time"] + 1)
            goes_on = place != graph.problem.destination
            is_on_time[under_way] = ~goes_on & (time <= self._due)

            ready = time + runs * graph.problem.handling[place]
            under_way, choices = under_way[goes_on], plan.choice[graph.slot(place, ready)[goes_on]]
        return Journeys(cost, is_on_time)

    def _draw_delays(self, distribution: Integers, random: np.random.Generator) -> Integers:
        first = self._distributions.first
        point = np.searchsorted(
            self._running_total, distribution + random.random(len(distribution))
        )
        return self._distributions.delay[
            point.clip(first[distribution], first[distribution + 1] - 1)
        ]
