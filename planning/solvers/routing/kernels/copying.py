"""Making one solution equal to another."""

from planning.solvers.compiled.compiling import inlined, kernel

from .layout import NONE, Solution
from .routes import left_out_at, next_of, start_of


@inlined
def _copy_nodes(source: Solution, target: Solution, route: int) -> None:
    index = start = start_of(source, route)
    while index != start + 1:
        target.nodes[index] = source.nodes[index]
        if index != start:
            target.route_of[index // 2] = route
        for dimension in range(source.load.shape[1]):
            target.load[index, dimension] = source.load[index, dimension]
        index = next_of(source.nodes, index)
    target.nodes[index] = source.nodes[index]


@inlined
def _copy_walked(source: Solution, target: Solution, start: int) -> None:
    index = start
    while index != start + 1:
        target.walked[index] = source.walked[index]
        index = next_of(source.nodes, index)
    target.walked[index] = source.walked[index]


@kernel
def copy_touched(source: Solution, target: Solution) -> None:
    """For solutions that differ only in routes that either has touched. Clears those marks."""
    for route in range(max(source.tally[0].extent, target.tally[0].extent)):
        if source.routes[route].touched or target.routes[route].touched:
            source.routes[route].touched = False
            target.routes[route] = source.routes[route]
            if source.routes[route].stops:
                _copy_nodes(source, target, route)
                if len(source.walked):
                    _copy_walked(source, target, start_of(source, route))
    for position in range(source.tally[0].left_out):
        request = left_out_at(source, position)
        target.left_out[position].request, target.left_out[request].position = request, position
        target.route_of[request] = NONE
    for vehicle_type in range(len(source.spare)):
        target.spare[vehicle_type] = source.spare[vehicle_type]
    target.tally[0] = source.tally[0]


@inlined
def mark_as_stale(source: Solution, target: Solution, only_touched: bool) -> None:
    """So that a later `copy_touched` brings those routes of `target` up to date."""
    for route in range(max(source.tally[0].extent, target.tally[0].extent)):
        if source.routes[route].touched or not only_touched:
            target.routes[route].touched = True
