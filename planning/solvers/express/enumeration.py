"""The thesis's method: list the routes first, then choose among them."""

from collections.abc import Callable

import numpy as np

from planning.solvers.budget import Budget

from .construction import Construction, Route
from .kernels.layout import Loading
from .partitioning import Partitioning
from .problem import NONE, no_routes
from .search import Search

# Passing the model to the solver takes about as long again, and solving it needs the rest.
_SHARE_FOR_LISTING = 0.4


def enumerate_and_choose(
    search: Search, budget: Budget, most_nodes: int | None, seed: int, report: Callable[[], None]
) -> tuple[Loading, bool]:
    """A plan, which may serve nobody if time was short, and whether the method finished."""
    model = Partitioning(search.problem)
    is_listed = _list_routes(search, model, budget, report)
    routes = model.solve(budget, most_nodes, seed)
    if routes is None:
        routes = no_routes(search.problem.shipment_count)
    # Within its tolerances, the solver may overload a movement by a hair.
    is_overloaded = (search.loading(routes).room < 0).any(axis=1)
    routes[np.isin(routes, np.flatnonzero(is_overloaded)).any(axis=1)] = NONE
    return search.loading(routes), is_listed and model.is_optimal


def _list_routes(
    search: Search, model: Partitioning, budget: Budget, report: Callable[[], None]
) -> bool:
    construction = Construction(search)
    reserve = (1 - _SHARE_FOR_LISTING) * budget.seconds_left
    for pair in construction.pairs():
        routes: list[Route] = []
        for on_path in construction.routes_for_pair(pair):
            if budget.is_cut_short or budget.seconds_left < reserve:
                return False
            routes += on_path
        for shipment in pair:
            own = construction.routes_for_shipment(shipment, routes)
            model.add_shipment(shipment, own, _costs(search, shipment, own))
        report()
    return True


def _costs(search: Search, shipment: int, routes: list[Route]) -> list[float]:
    rows = no_routes(len(routes))
    for row, route in zip(rows, routes, strict=True):
        row[: len(route)] = route
    return search.costs(np.full(len(routes), shipment), rows).tolist()
