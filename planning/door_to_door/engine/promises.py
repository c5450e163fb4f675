"""The on-time chance against the deadline."""

from datetime import UTC, datetime, timedelta

from planning.solvers.door_to_door.kernels.layout import Strategy

from ..advice import Promise
from ..queries import Query
from .inquiry import Inquiry
from .seconds import seconds_down

STEPS_EACH_WAY = 6
STEPS = [timedelta(hours=hours) for hours in (0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168)]


def deadlines(query: Query) -> list[datetime]:
    """Round steps to both sides of `due`, up to about half the time that the journey may take."""
    ready, due = query.ready.astimezone(UTC), query.due.astimezone(UTC)
    step = min(STEPS, key=lambda step: abs(2 * STEPS_EACH_WAY * step - (due - ready)))
    around = (due + count * step for count in range(-STEPS_EACH_WAY, STEPS_EACH_WAY + 1))
    return [deadline for deadline in around if deadline >= ready]


def promise_curve(inquiry: Inquiry, strategy: Strategy) -> tuple[Promise, ...]:
    """A profile speaks of one deadline: it understates the chance for a later one, and says nothing
    of an earlier one. With partners the curve therefore starts at `due`."""
    has_partners = bool(inquiry.graph.problem.offers)
    promises = (
        promise_for(inquiry, strategy, deadline)
        for deadline in deadlines(inquiry.query)
        if not has_partners or seconds_down(deadline) >= inquiry.due
    )
    return tuple(filter(None, promises))


def promise_for(inquiry: Inquiry, strategy: Strategy, deadline: datetime) -> Promise | None:
    """None if nothing that could deliver leaves by then."""
    graph, due = inquiry.graph, seconds_down(deadline)
    if not graph.links.can_deliver[graph.options(inquiry.origin, inquiry.ready, due)].any():
        return None
    _, plan, chosen = inquiry.decide(strategy, due)
    cost, on_time, _, _ = plan.outlook[chosen].item()
    is_understated = bool(graph.problem.offers) and due != inquiry.due
    return Promise(deadline, on_time, cost, is_understated)
