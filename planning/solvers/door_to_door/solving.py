"""The best move at every place and time, and what follows from that for one place."""

from collections.abc import Iterator

import numpy as np

from planning.solvers.compiled.records import Records

from .graph import Graph
from .kernels.layout import (
    CLOSED,
    COUNTED,
    DEPARTURE,
    NONE,
    OPEN,
    OUTLOOK,
    RECOVERY,
    TALLY,
    Menus,
    Plan,
    Strategy,
)
from .kernels.scanning import scan
from .problem import Flags, Integers
from .strategies import own_departures


def solve(graph: Graph, strategy: Strategy, due: int) -> Plan:
    outlook = np.zeros(len(graph.moves), OUTLOOK)
    return _scan(graph, strategy, outlook, np.arange(len(graph.moves)), due)


def follow_ranks(graph: Graph, strategy: Strategy) -> Plan:
    """The choices of a strategy that ranks all moves and so needs no outlooks. These stay zero."""
    return solve(graph, strategy, NONE)


def first_move(
    graph: Graph, strategy: Strategy, plan: Plan, origin: int, ready: int, due: int
) -> int:
    """The best of `graph.options`, or recovery if the strategy would take none of them."""
    ahead = graph.ahead(origin, ready)
    moves, standing = graph.moves.take(ahead), strategy.standing.copy()
    too_late = ahead[(moves["kind"] == DEPARTURE) & (moves["time"] > due)]
    standing[too_late] = np.minimum(standing[too_late], COUNTED)
    standing[ahead[-1]] = CLOSED
    return int(_choose_again(graph, strategy._replace(standing=standing), plan, ahead)[0])


def profile(
    graph: Graph, strategy: Strategy, plan: Plan, place: int
) -> Iterator[tuple[int, float, float, float]]:
    """Time, cost, on-time chance and CO2, at the last moment of each stretch of equal figures."""
    own, here = own_departures(graph, strategy), graph.ahead(place)
    here = here[own.standing[here] == OPEN]
    choices = _choose_again(graph, own, plan, here)
    times, first = np.unique(graph.moves["time"][here], return_index=True)
    figures = plan.outlook[choices[first]][["cost", "on_time", "co2"]].tolist()
    for time, now, later in zip(times.tolist(), figures, [*figures[1:], None], strict=False):
        if now != later:
            yield time, *now


def is_pareto(graph: Graph, strategy: Strategy, plan: Plan, options: Integers) -> Flags:
    """By option: whether no other is as good in both cost and on-time chance, and better in one.

    Options that the strategy rules out take no part.
    """
    # Rounding keeps the last bit of a sum from telling equal options apart.
    costs = plan.outlook["cost"][options].round(6).tolist()
    risks = (1 - plan.outlook["on_time"][options]).round(9).tolist()
    is_open = strategy.standing[options] == OPEN
    points = list(zip(costs, risks, strict=True))
    front, least_risk = set(), np.inf
    for cost, risk in sorted(points[index] for index in np.flatnonzero(is_open)):
        if risk < least_risk:
            front.add((cost, risk))
            least_risk = risk
    return is_open & [point in front for point in points]


def is_recovery(graph: Graph, move: int) -> bool:
    return graph.moves["kind"][move] == RECOVERY


def _choose_again(graph: Graph, strategy: Strategy, plan: Plan, slots: Integers) -> Integers:
    """The choices at some slots of one place by another strategy, if `plan` holds afterwards."""
    return _scan(graph, strategy, plan.outlook, slots, NONE).choice[slots]


def _scan(graph: Graph, strategy: Strategy, outlook: Records, slots: Integers, due: int) -> Plan:
    choice, contenders, offers = np.empty((3, len(graph.moves)), np.int64)
    plan = Plan(outlook, choice)
    menus = Menus(contenders, offers, np.zeros(graph.place_count, TALLY))
    scan(graph.timetable, graph.links, strategy, plan, menus, slots[::-1].copy(), due)
    return plan
