"""Building one route by hand, with the plain checker, so that the web server needs no compiler."""

from collections.abc import Sequence

from planning.routes.encoding import Model
from planning.routes.wording import explain
from planning.solvers.routing.checker import TimedRoute, check_route
from planning.solvers.routing.placing import insertions
from planning.solvers.routing.plan import Route, Visit
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.reasons import Cause, why_left_out

# The cheapest sequence so far may leave no room for the next order, so a few others are kept.
ORDERS_KEPT = 5
MAX_REQUESTS = 20


class DoesNotFit(Exception):
    """The message says why, in a dispatcher's words."""


def build(model: Model, requests: Sequence[int]) -> TimedRoute:
    """A cheap route through the orders, for the model's one vehicle type."""
    if len(requests) > MAX_REQUESTS:
        raise DoesNotFit(f"A route built by hand holds up to {MAX_REQUESTS} lots.")
    orders: list[tuple[Visit, ...]] = [()]
    for index in requests:
        found = [
            timed for order in orders for timed in insertions(model.problem, Route(0, order), index)
        ]
        if not found:
            raise DoesNotFit(
                f"{model.workload.requests[index].reference}: {_why_not(model, index)}."
            )
        found.sort(key=lambda timed: timed.cost)
        orders = [timed.route.visits for timed in found[:ORDERS_KEPT]]
    return check_route(model.problem, Route(0, orders[0]))


def added_cost(problem: Problem, route: TimedRoute | None, index: int) -> float | None:
    """What the order would add to the route as it stands. None if it does not fit."""
    visits, cost = (route.route.visits, route.cost) if route else ((), 0.0)
    return min(
        (timed.cost - cost for timed in insertions(problem, Route(0, visits), index)), default=None
    )


def _why_not(model: Model, index: int) -> str:
    if why_left_out(model.problem, index).cause == Cause.FLEET_BUSY:
        return "We found no sequence of stops that keeps the windows, the shift and the capacity"
    return explain(model, index)
