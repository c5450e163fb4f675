"""Putting a cheaper plan together from pooled routes.

HiGHS solves the linear relaxation of the set-partitioning problem. Its reduced costs rule out most
routes, and bound a depth-first search among the rest.
"""

import highspy
import numpy as np
from numpy.typing import NDArray

from planning.solvers.budget import Budget

from .encoding import Encoding
from .kernels.layout import NONE
from .kernels.partitioning import LEVEL, Columns, Tree, partition
from .plan import Plan
from .pool import RoutePool

COLUMNS_PER_ROUND = 150
MOST_ROUNDS = 30
# Few candidates are searched to the end, and what they yield bounds the search among more.
CANDIDATES = (400, 1600, 6400)
_PRIMAL_SIMPLEX = 4


def recombine(
    encoding: Encoding,
    pool: RoutePool,
    dispensable: NDArray[np.bool_],
    fleet_limit: int,
    ceiling: float,
    effort: int,
    budget: Budget,
) -> Plan | None:
    """Look for a plan that costs less than `ceiling` and leaves out only `dispensable` requests."""
    if not len(pool) or ceiling <= 0:
        return None
    columns = _columns(encoding, pool, dispensable, ceiling)
    limits = np.append(encoding.counts, fleet_limit)
    bound = _relax(columns, len(dispensable), limits, budget)
    if bound is None:
        return None
    ranked = np.argsort(columns.reduced_cost, kind="stable")

    chosen, lowest = None, 1 - 1e-9
    for count in CANDIDATES:
        candidates = ranked[:count]
        candidates = candidates[bound + columns.reduced_cost[candidates] < lowest]
        tree = _tree(candidates, len(dispensable), limits, bound)
        if (cost := partition(columns, tree, lowest, effort // len(CANDIDATES))) < lowest:
            chosen, lowest = tree.best[: np.argmax(tree.best == NONE)], cost
        if len(candidates) < count or budget.is_cut_short:
            break
    if chosen is None:
        return None
    return Plan(tuple(pool[column].route for column in chosen if column < len(pool)))


def _columns(
    encoding: Encoding, pool: RoutePool, dispensable: NDArray[np.bool_], unit: float
) -> Columns:
    """The pool's routes, then each request that may be left out. Costs are in units of `unit`."""
    entries, left_out = pool.entries, np.flatnonzero(dispensable)
    stops = pool.stops(np.arange(len(pool))).astype(np.int64)
    # A request counts once: at its pickup, or at its delivery if it has no pickup.
    counted = (stops % 2 == 0) | ~encoding.model.requests["has_pickup"][stops // 2]
    ends = counted.cumsum()[entries["stops"].cumsum() - 1]
    cost = np.concatenate([entries["cost"], encoding.model.requests["price"][left_out]]) / unit
    return Columns(
        starts=np.concatenate([[0], ends, ends[-1] + 1 + np.arange(len(left_out))]),
        requests=np.concatenate([stops[counted] // 2, left_out]),
        vehicle_type=np.concatenate([entries["vehicle_type"], np.full(len(left_out), NONE)]),
        cost=cost,
        reduced_cost=cost.copy(),
    )


def _relax(
    columns: Columns, requests: int, limits: NDArray[np.int64], budget: Budget
) -> float | None:
    """Fill in the reduced costs, adding columns as they pay. Return the relaxation's value.

    Return None if the budget runs out first.
    """
    highs = _empty_relaxation(requests, limits)
    waiting = np.ones(len(columns.cost), bool)
    batch = np.arange(min(len(waiting), COLUMNS_PER_ROUND))
    for _ in range(MOST_ROUNDS):
        _add_columns(highs, columns, batch, requests, len(limits))
        waiting[batch] = False
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        highs.run()
        if budget.is_cut_short or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        prices, rents = np.split(np.array(highs.getSolution().row_dual), [requests])
        rent = np.where(columns.vehicle_type == NONE, 0, rents[columns.vehicle_type] + rents[-1])
        earned = np.add.reduceat(prices[columns.requests], columns.starts[:-1])
        columns.reduced_cost[:] = columns.cost - earned - rent
        batch = np.flatnonzero(waiting & (columns.reduced_cost < -1e-7))
        batch = batch[np.argsort(columns.reduced_cost[batch], kind="stable")[:COLUMNS_PER_ROUND]]
        if not len(batch):
            break
    np.maximum(columns.reduced_cost, 0, out=columns.reduced_cost)
    return float(highs.getObjectiveValue())


def _empty_relaxation(requests: int, limits: NDArray[np.int64]) -> highspy.Highs:
    """A row for each request and each limit, kept feasible by a dear stand-in for each request."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
    ones, each = np.ones(requests), np.arange(requests)
    lower, upper = (
        np.append(ones, np.full(len(limits), -np.inf)),
        np.append(ones, limits.astype(float)),
    )
    highs.addRows(len(lower), lower, upper, 0, [], [], [])
    highs.addCols(requests, ones, 0 * ones, np.inf * ones, requests, each, each, ones)
    return highs


def _add_columns(
    highs: highspy.Highs, columns: Columns, batch: NDArray[np.int64], requests: int, limits: int
) -> None:
    starts: list[int] = []
    rows: list[int] = []
    for column in batch.tolist():
        starts.append(len(rows))
        rows += columns.requests[columns.starts[column] : columns.starts[column + 1]].tolist()
        if (vehicle_type := columns.vehicle_type[column]) != NONE:
            rows += [requests + vehicle_type, requests + limits - 1]
    lower, upper, ones = np.zeros(len(batch)), np.full(len(batch), np.inf), np.ones(len(rows))
    highs.addCols(len(batch), columns.cost[batch], lower, upper, len(rows), starts, rows, ones)


def _tree(
    candidates: NDArray[np.int64], requests: int, limits: NDArray[np.int64], bound: float
) -> Tree:
    tree = Tree(
        levels=np.zeros(requests + 1, LEVEL),
        candidates=np.empty((requests + 1) * len(candidates), np.int64),
        spare=limits.copy(),
        covered=np.zeros(requests, bool),
        options=np.zeros(requests, np.int64),
        share=np.zeros(requests),
        best=np.full(requests + 1, NONE),
    )
    tree.candidates[: len(candidates)] = candidates
    tree.levels["last"][0], tree.levels["bound"][0] = len(candidates), bound
    return tree
