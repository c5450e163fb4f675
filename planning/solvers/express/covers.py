"""Cuts against solutions of the LP in which shipments fit only because they are split."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .kernels.lifting import NO_CUT, Knapsack, lift_cover
from .pool import Pool
from .problem import Floats, Integers, Problem

LEAST_VIOLATION = 0.01
# Where more share a movement, splitting one of them gains next to nothing.
MOST_ABOARD = 60
_LARGEST_LIMIT = 80
_ORDERS_TRIED = 6


class Cut(NamedTuple):
    """The coefficients of those shipments that take the movement add up to `limit` at most."""

    movement: int
    shipments: Integers
    coefficients: Integers
    limit: int


def broken_cuts(
    problem: Problem, pool: Pool, shares: Floats, random: np.random.Generator
) -> Iterator[Cut]:
    """For each movement and measure, the deepest found against the columns' `shares`."""
    column, movement = pool.legs(np.arange(len(pool)))
    count, lightest = problem.shipment_count, np.empty(_LARGEST_LIMIT)
    keys, key = np.unique(movement * count + pool.owner[column], return_inverse=True)
    movement, shipment = np.divmod(keys, count)
    # The shares are estimates, so one that is nearly whole counts as whole.
    weights = np.pad(shares, (0, len(pool) - len(shares)))[column]
    share = np.bincount(key, weights).astype(np.float64).round(2)
    for number in np.unique(movement[(share > 0) & (share < 1)]).tolist():
        own = slice(*np.searchsorted(movement, [number, number + 1]))
        is_aboard = share[own] > 0
        for measure, room in enumerate(problem.movements.room[number].tolist()):
            sizes = problem.shipments.size[shipment[own], measure]
            if sizes[is_aboard].sum() > room and is_aboard.sum() <= MOST_ABOARD:
                coefficients, limit = deepest_cut(
                    Knapsack(room, sizes, share[own], lightest), random
                )
                if limit != NO_CUT:
                    counts = coefficients > 0
                    yield Cut(number, shipment[own][counts], coefficients[counts], limit)


def deepest_cut(knapsack: Knapsack, random: np.random.Generator) -> tuple[Integers, int]:
    """Covers begin with those most nearly aboard: as they are, for their size, and by chance."""
    sizes, shares = knapsack.sizes, knapsack.shares
    weights = random.lognormal(0, 1, (_ORDERS_TRIED, len(sizes)))
    weights[0], weights[1] = 1, 1 / np.maximum(sizes, 1)
    absence = np.where(shares > 0, 1 - shares, np.inf) * weights
    orders = np.lexsort((np.broadcast_to(-sizes, absence.shape), absence))
    coefficients = np.empty_like(orders)
    limits = np.array(
        [lift_cover(knapsack, *rows) for rows in zip(orders, coefficients, strict=True)]
    )
    violations = np.where(limits == NO_CUT, 0, coefficients @ shares - limits)
    best = np.argmax(violations / np.sqrt(np.maximum(coefficients**2 @ (shares > 0), 1)))
    return coefficients[best], int(limits[best]) if violations[best] > LEAST_VIOLATION else NO_CUT
