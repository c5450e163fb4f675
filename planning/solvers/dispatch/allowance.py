"""What a vehicle has left, after each move, of its room, its limits and its driver's hours."""

from collections.abc import Sequence
from dataclasses import replace

from planning.solvers.routing.problem import TIME_TOLERANCE, VehicleType


def after_driving(terms: VehicleType, distance: float, driving: float, stops: int) -> VehicleType:
    """Limits hold for all of a vehicle's trips together, and its fixed cost is paid once."""
    return replace(
        terms,
        fixed_cost=0.0,
        max_distance=max(0.0, terms.max_distance - distance),
        max_driving=max(0.0, terms.max_driving - driving),
        max_stops=terms.max_stops and terms.max_stops - stops,
    )


def after_pausing(terms: VehicleType, breaks_taken: int, unrested: float) -> VehicleType:
    """The breaks still to come cannot fall before `available_from`, where the driver was busy."""
    free, breaks = terms.available_from, []
    for due in terms.breaks[breaks_taken:]:
        windows = tuple(
            (min(max(a, free), b), b) for a, b in due.windows if free <= b + TIME_TOLERANCE
        )
        if not windows:  # Only where it was out from the start, and then it can take no route.
            return replace(terms, max_stops=0)
        breaks.append(replace(due, windows=windows))
    rest = terms.rest and replace(terms.rest, driven=min(terms.rest.after, unrested))
    return replace(terms, breaks=tuple(breaks), rest=rest)


def after_collecting(terms: VehicleType, load: Sequence[int]) -> VehicleType:
    """For a load that stays aboard until the trip ends."""
    pairs = zip(terms.capacity, load, strict=True)
    return replace(terms, capacity=tuple(limit and limit - amount for limit, amount in pairs))


def at_time(terms: VehicleType, time: float) -> VehicleType:
    """Free from then on. An overrun shift ends there too."""
    return replace(terms, available_from=time, available_until=max(time, terms.available_until))


def after_standing(terms: VehicleType, until: float) -> VehicleType:
    stood = until - terms.available_from
    if terms.rest and stood >= terms.rest.duration:
        terms = replace(terms, rest=replace(terms.rest, driven=0.0))
    return at_time(terms, until) if stood > 0 else terms
