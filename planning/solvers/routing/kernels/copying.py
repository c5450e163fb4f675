"""Making one solution equal to another."""

from planning.solvers.compiled.compiling import inlined, kernel

from .layout import Solution
from .routes import next_of, start_of


@inlined
def _copy_nodes(source: Solution, target: Solution, start: int) -> None:
    index = start
    while index != start + 1:
        target.nodes[index] = source.nodes[index]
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
                _copy_nodes(source, target, start_of(source, route))
                if len(source.walked):
                    _copy_walked(source, target, start_of(source, route))
    for request in range(len(source.route_of)):
        target.route_of[request] = source.route_of[request]
    for vehicle_type in range(len(source.spare)):
        target.spare[vehicle_type] = source.spare[vehicle_type]
    target.tally[0] = source.tally[0]


@inlined
def copy_all(source: Solution, target: Solution) -> None:
    for route in range(max(source.tally[0].extent, target.tally[0].extent)):
        target.routes[route].touched = True
    copy_touched(source, target)
