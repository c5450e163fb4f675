"""Why a request was left out, found by trying it alone on each vehicle."""

from dataclasses import dataclass
from enum import StrEnum

from .checker import BrokenPlan, NoRoad, OverLimit, TooLate, TooLongAboard, review_route, visits_of
from .plan import Action, Route, Visit
from .problem import Problem, Request, VehicleType


class Cause(StrEnum):
    NO_VEHICLE = "no_vehicle"
    SKILLS = "skills"
    CAPACITY = "capacity"
    NO_ROAD = "no_road"
    WINDOW = "window"
    SHIFT = "shift"
    LIMIT = "limit"
    ABOARD = "aboard"
    BREAK = "break"
    FLEET_BUSY = "fleet_busy"  # It fits an empty vehicle, but lost to other work.


@dataclass(frozen=True, slots=True)
class Reason:
    """A cause and the facts behind it. Fields that do not bear on the cause are empty."""

    cause: Cause
    # SKILLS: those no vehicle has, or all of them where only the combination is lacking.
    skills: frozenset[str] = frozenset()
    # CAPACITY: None where each dimension fits some vehicle, but no vehicle takes them all.
    dimension: int | None = None
    capacity: int | None = None
    # WINDOW and SHIFT: the time on the vehicle that comes closest, and the limit it misses.
    action: Action | None = None
    time: float | None = None
    limit: float | None = None
    # LIMIT: as in `OverLimit`. Here and for ABOARD, `time` is what it takes, and `limit` the most.
    rule: str | None = None
    # NO_ROAD: from place, to place.
    leg: tuple[int, int] | None = None


def why_left_out(problem: Problem, request_index: int) -> Reason:
    """Narrow the fleet rule by rule, and name the rule that leaves no vehicle."""
    request = problem.requests[request_index]
    fleet = {index: vehicle for index, vehicle in enumerate(problem.vehicle_types) if vehicle.count}
    if request.vehicle_type is not None:
        fleet = {index: v for index, v in fleet.items() if index == request.vehicle_type}
    if not fleet:
        return Reason(Cause.NO_VEHICLE)

    skilled = {index: v for index, v in fleet.items() if request.skills <= v.skills}
    if not skilled:
        unknown = request.skills.difference(*(vehicle.skills for vehicle in fleet.values()))
        return Reason(Cause.SKILLS, skills=unknown or request.skills)

    roomy = [index for index, vehicle in skilled.items() if _carries(vehicle, request)]
    if not roomy:
        return _too_large(request, list(skilled.values()))

    visits = visits_of(problem, request_index)
    return max((_try_alone(problem, Route(index, visits)) for index in roomy), key=_closeness)


def _peak_load(request: Request) -> tuple[int, ...]:
    return tuple(map(max, request.load, request.return_load or request.load))


def _carries(vehicle: VehicleType, request: Request) -> bool:
    pairs = zip(_peak_load(request), vehicle.capacity, strict=True)
    return all(limit is None or amount <= limit for amount, limit in pairs)


def _too_large(request: Request, vehicles: list[VehicleType]) -> Reason:
    for dimension, amount in enumerate(_peak_load(request)):
        limits = [vehicle.capacity[dimension] for vehicle in vehicles]
        exceeded = [limit for limit in limits if limit is not None and limit < amount]
        if len(exceeded) == len(limits):
            return Reason(Cause.CAPACITY, dimension=dimension, capacity=max(exceeded))
    return Reason(Cause.CAPACITY)


def _try_alone(problem: Problem, route: Route) -> Reason:
    try:
        _, faults = review_route(problem, route)
    except NoRoad as gap:
        return Reason(Cause.NO_ROAD, leg=(gap.origin, gap.destination))
    return min(map(_reason_for, faults), key=_rank, default=Reason(Cause.FLEET_BUSY))


def _reason_for(fault: BrokenPlan) -> Reason:
    match fault:
        case TooLate(visit=Visit(action=action)):
            return Reason(Cause.WINDOW, action=action, time=fault.time, limit=fault.limit)
        case TooLate():
            return Reason(Cause.SHIFT, time=fault.time, limit=fault.limit)
        case OverLimit():
            return Reason(Cause.LIMIT, rule=fault.rule, time=fault.used, limit=fault.most)
        case TooLongAboard():
            return Reason(Cause.ABOARD, time=fault.time, limit=fault.limit)
    return Reason(Cause.BREAK)


def _rank(reason: Reason) -> int:
    return list(Cause).index(reason.cause)


def _closeness(reason: Reason) -> tuple[int, bool, float]:
    """A vehicle comes closer by passing more rules, and then by being less late."""
    lateness = (reason.time or 0.0) - (reason.limit or 0.0)
    return _rank(reason), reason.action == Action.DELIVERY, -lateness
