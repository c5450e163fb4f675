"""Set partitioning by depth-first search, bounded by the reduced costs of a linear relaxation."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Record, Records, record

from .layout import NONE

# The columns that can still be added at one depth are `candidates[first:last]`.
LEVEL = record(
    first=int, last=int, cursor=int, request=int, column=int, cost=float, bound=float, covered=int
)


class Columns(NamedTuple):
    """Ways to deal with a set of requests: a route, or leaving one request out."""

    starts: NDArray[np.int64]  # Column c holds `requests[starts[c] : starts[c + 1]]`.
    requests: NDArray[np.int64]
    vehicle_type: NDArray[np.int64]  # NONE for leaving out.
    cost: NDArray[np.float64]
    reduced_cost: NDArray[np.float64]


class Tree(NamedTuple):
    levels: Records
    candidates: NDArray[np.int64]  # A stack of lists, each by rising reduced cost.
    spare: NDArray[np.int64]  # [vehicle type], and last for the fleet as a whole.
    covered: NDArray[np.bool_]  # [request]
    options: NDArray[np.int64]  # [request]: how many candidates hold it.
    share: NDArray[np.float64]  # [request]: its least part in a candidate's reduced cost.
    best: NDArray[np.int64]  # The columns of the best partition, ended by NONE.


@inlined
def _mark(columns: Columns, tree: Tree, column: int, taken: bool) -> None:
    for position in range(columns.starts[column], columns.starts[column + 1]):
        tree.covered[columns.requests[position]] = taken
    if columns.vehicle_type[column] != NONE:
        tree.spare[columns.vehicle_type[column]] += -1 if taken else 1
        tree.spare[-1] += -1 if taken else 1


@inlined
def _fits(columns: Columns, tree: Tree, column: int) -> bool:
    for position in range(columns.starts[column], columns.starts[column + 1]):
        if tree.covered[columns.requests[position]]:
            return False
    vehicle_type = columns.vehicle_type[column]
    return vehicle_type == NONE or (tree.spare[vehicle_type] > 0 and tree.spare[-1] > 0)


@inlined
def _holds(columns: Columns, column: int, request: int) -> bool:
    for position in range(columns.starts[column], columns.starts[column + 1]):
        if columns.requests[position] == request:
            return True
    return False


@inlined
def _narrow(columns: Columns, tree: Tree, parent: Record, level: Record, room: float) -> None:
    """Keep those of the parent's candidates that still fit and add less than `room`."""
    level.first = level.last = level.cursor = parent.last
    for position in range(parent.first, parent.last):
        column = tree.candidates[position]
        if columns.reduced_cost[column] >= room:
            break
        if _fits(columns, tree, column):
            tree.candidates[level.last] = column
            level.last += 1


@inlined
def _choose_branch(columns: Columns, tree: Tree, level: Record) -> float:
    """Branch on the request with fewest options. Return the least that covering all must add."""
    for request in range(len(tree.covered)):
        tree.options[request], tree.share[request] = 0, math.inf
    for position in range(level.first, level.last):
        column = tree.candidates[position]
        first, last = columns.starts[column], columns.starts[column + 1]
        share = columns.reduced_cost[column] / (last - first)
        for member in range(first, last):
            request = columns.requests[member]
            tree.options[request] += 1
            tree.share[request] = min(tree.share[request], share)
    least, level.request = 0.0, NONE
    for request in range(len(tree.covered)):
        if not tree.covered[request]:
            least += tree.share[request]
            if level.request == NONE or tree.options[request] < tree.options[level.request]:
                level.request = request
    return least


@entry_point
def partition(columns: Columns, tree: Tree, ceiling: float, effort: int) -> float:
    """Look for partitions that cost less than `ceiling`, and return the lowest cost known.

    The caller gives the first level its candidates, and the relaxation's value as its bound. The
    search gives up once it has looked at about `effort` candidates.
    """
    depth = 0
    _choose_branch(columns, tree, tree.levels[0])
    while effort > 0:
        level = tree.levels[depth]
        if level.cursor == level.last:
            if depth == 0:
                break
            depth -= 1
            _mark(columns, tree, tree.levels[depth].column, False)
            continue
        column = level.column = tree.candidates[level.cursor]
        level.cursor += 1
        bound = level.bound + columns.reduced_cost[column]
        if bound >= ceiling or not _holds(columns, column, level.request):
            continue

        child = tree.levels[depth + 1]
        child.cost, child.bound = level.cost + columns.cost[column], bound
        child.covered = level.covered + columns.starts[column + 1] - columns.starts[column]
        if child.covered < len(tree.covered):
            _mark(columns, tree, column, True)
            _narrow(columns, tree, level, child, ceiling - bound)
            if bound + _choose_branch(columns, tree, child) >= ceiling:
                child.cursor = child.last
            effort -= level.last - level.first + len(tree.covered)
            depth += 1
        elif child.cost < ceiling:
            ceiling = child.cost
            for step in range(depth + 1):
                tree.best[step] = tree.levels[step].column
            tree.best[depth + 1] = NONE
    return ceiling
