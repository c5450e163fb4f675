"""Routes for when the best ones are full."""

import numpy as np

from planning.solvers.budget import Budget

from .kernels.layout import Tolls
from .pool import Pool
from .problem import Floats, Integers
from .search import Search

DEPTH = 6
_TRIFLE = 1e-9


def add_detours(
    search: Search,
    pool: Pool,
    shipments: Integers,
    prices: Floats,
    random: np.random.Generator,
    budget: Budget,
) -> None:
    """Bars one contested leg of each one's best route, and repeats that with the next best.

    The LP needs only the routes that are best at its prices. Whole shipments need somewhere to go
    when they miss a movement by a few kilograms.
    """
    problem = search.problem
    barred_for, barred = np.empty((2, 0), np.int64)
    is_contested = pool.contested(np.arange(len(pool))).any(axis=1)
    dearness = prices @ problem.shipments.size.mean(axis=0) + _TRIFLE * is_contested
    dearness = np.append(dearness, 0)  # Where NONE points.
    for _ in range(DEPTH):
        if budget.is_cut_short:
            return
        order = np.argsort(barred_for, kind="stable")
        first = np.searchsorted(barred_for[order], np.arange(problem.shipment_count + 1))
        tolls = Tolls(prices, first, barred[order], np.full(len(barred), np.inf))
        routes, _ = search.cheapest(shipments, tolls, problem.movements.room, np.inf)
        pool.add_found(shipments, routes)
        lots = dearness[routes] * random.random(routes.shape)
        goes_on = lots.max(axis=1) > 0
        shipments = shipments[goes_on]
        barred_for = np.append(barred_for, shipments)
        barred = np.append(barred, routes[goes_on, lots[goes_on].argmax(axis=1)])
