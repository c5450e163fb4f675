"""Improving a route by driving a part of it the other way round."""

from planning.solvers.compiled.compiling import inlined, kernel
from planning.solvers.compiled.records import Records
from planning.solvers.routing.kernels.layout import NONE, Model, Solution
from planning.solvers.routing.kernels.routes import link, next_of, previous_of, refresh, start_of


@inlined
def _reverse_between(nodes: Records, before: int, after: int) -> None:
    stop, following = next_of(nodes, before), after
    while stop != after:
        onward = next_of(nodes, stop)
        link(nodes, stop, following)
        stop, following = onward, stop
    link(nodes, before, following)


@inlined
def _has_pickup_since(model: Model, nodes: Records, before: int, stop: int) -> bool:
    """Whether `stop` is a delivery whose pickup comes after the node `before`."""
    if stop % 2 == 0 or not model.requests[stop // 2].has_pickup:
        return False
    index = stop
    while index not in (before, stop - 1):
        index = previous_of(nodes, index)
    return index != before


@inlined
def _distance(model: Model, nodes: Records, origin: int, destination: int) -> float:
    return model.legs_from[nodes[origin].place, nodes[destination].place].distance


@kernel
def two_opt(model: Model, solution: Solution, route: int) -> None:
    """One pass over a valid route. A reversal that shortens its two joints is kept if it pays."""
    nodes, before = solution.nodes, start_of(solution, route)
    end, lowest = before + 1, solution.routes[route].cost
    while next_of(nodes, before) != end:
        last = next_of(nodes, next_of(nodes, before))
        while last != end and not _has_pickup_since(model, nodes, before, last):
            first, after = next_of(nodes, before), next_of(nodes, last)
            old = _distance(model, nodes, before, first) + _distance(model, nodes, last, after)
            new = _distance(model, nodes, before, last) + _distance(model, nodes, first, after)
            if new < old:
                _reverse_between(nodes, before, after)
                if refresh(model, solution, route) == NONE and solution.routes[route].cost < lowest:
                    lowest = solution.routes[route].cost
                else:
                    _reverse_between(nodes, before, after)
            last = after
        before = next_of(nodes, before)
    refresh(model, solution, route)
