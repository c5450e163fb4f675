"""Loads and capacities as the kernels read them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .problem import Problem

_UNLIMITED = np.iinfo(np.int64).max
Table = NDArray[np.int64]


class Loads(NamedTuple):
    """As in the kernels' `Model`."""

    demand: Table
    tolerance: Table
    load_change: Table
    capacity: Table
    break_loads: Table


def encode_loads(problem: Problem, nodes: int) -> Loads:
    """In the dimensions where some limit could be passed, and then one for each class of goods."""
    changes = [change for r in problem.requests for change in (r.load, r.change_at_delivery)]
    change = np.array(changes, np.int64)
    demand, returned = change[::2], change[::2] + change[1::2]
    capacity = _limits([vehicle.capacity for vehicle in problem.vehicle_types], demand.shape[1])
    break_loads = _limits(_break_loads(problem, nodes), demand.shape[1])
    tightest = np.vstack([capacity, break_loads]).min(axis=0)
    binding = np.maximum(demand, returned).sum(axis=0) > tightest
    membership, tolerance = _classes_of_goods(problem)

    def joined(amounts: Table, of_classes: Table | int) -> Table:
        added = np.broadcast_to(of_classes, (len(amounts), membership.shape[1]))
        return np.ascontiguousarray(np.hstack([amounts[:, binding], added]))

    return Loads(
        demand=joined(demand, membership),
        tolerance=joined(np.full_like(demand, _UNLIMITED), tolerance),
        load_change=joined(change, np.kron(membership, [[1], [-1]])),
        capacity=joined(capacity, _UNLIMITED),
        break_loads=joined(break_loads, _UNLIMITED),
    )


def _limits(rows: list[tuple[int | None, ...]], dimensions: int) -> Table:
    limits = np.full((len(rows), dimensions), _UNLIMITED)
    for own, row in zip(limits, rows, strict=True):
        own[: len(row)] = [_UNLIMITED if most is None else min(most, _UNLIMITED) for most in row]
    return limits


def _break_loads(problem: Problem, nodes: int) -> list[tuple[int | None, ...]]:
    """In the order of the terms."""
    rows: list[tuple[int | None, ...]] = [()] * nodes
    for vehicle in problem.vehicle_types:
        rows += [(), (), *(pause.max_load for pause in vehicle.breaks)]
    return rows if any(rows) else []


def _classes_of_goods(problem: Problem) -> tuple[Table, Table]:
    """A class has the same goods and avoids the same. A request tolerates none of a class that
    it clashes with, but for itself."""
    examples = {(r.goods, r.avoids): r for r in problem.requests if r.goods or r.avoids}
    classes = {
        key: one for key, one in examples.items() if any(map(one.clashes_with, examples.values()))
    }
    shape = len(problem.requests), len(classes)
    membership = [(r.goods, r.avoids) == key for r in problem.requests for key in classes]
    clashes = [r.clashes_with(other) for r in problem.requests for other in classes.values()]
    member = np.array(membership, np.int64).reshape(shape)
    return member, np.where(np.array(clashes, bool).reshape(shape), member, _UNLIMITED)
