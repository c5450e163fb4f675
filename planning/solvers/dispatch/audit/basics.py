from planning.solvers.routing.plan import Action, Visit
from planning.solvers.routing.problem import TIME_TOLERANCE, Problem, Stop


class BrokenReplay(Exception):
    """A replay breaks a rule of its scenario."""


def require(holds: bool, message: str) -> None:
    if not holds:
        raise BrokenReplay(message)


def is_within(amount: float, limit: float) -> bool:
    """Amounts here have been through several plans, each with a rounding of its own."""
    return amount <= limit + 2 * TIME_TOLERANCE + 1e-14 * abs(amount)


def stop_at(problem: Problem, visit: Visit, place: int) -> Stop:
    request = problem.requests[visit.request]
    stop = request.pickup if visit.action == Action.PICKUP else request.delivery
    if stop is None or stop.place != place:
        raise BrokenReplay(f"request {visit.request} has no {visit.action} at place {place}")
    return stop
