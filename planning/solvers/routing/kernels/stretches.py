"""Runs of consecutive stops, summarised so that two can be joined and priced in constant time."""

from typing import NamedTuple

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record

from ..problem import TIME_TOLERANCE


class Leg(NamedTuple):
    distance: float
    duration: float


class Stretch(NamedTuple):
    """Reached at a time up to `latest_start`, it ends at max(that time + work, earliest_end)."""

    distance: float
    work: float  # Driving and service, without waiting.
    earliest_end: float
    latest_start: float


@inlined
def as_leg(record: Record) -> Leg:
    return Leg(record.distance, record.duration)


@inlined
def paced(record: Record, vehicle: Record) -> Leg:
    return Leg(record.distance, record.duration * vehicle.pace)


@inlined
def leg_after(node: Record) -> Leg:
    return Leg(node.leg_distance, node.leg_duration)


@inlined
def only(node: Record) -> Stretch:
    return Stretch(0.0, node.service, node.earliest + node.service, node.latest)


@inlined
def head(node: Record) -> Stretch:
    return Stretch(
        node.head_distance, node.head_work, node.head_earliest_end, node.head_latest_start
    )


@inlined
def tail(node: Record) -> Stretch:
    return Stretch(
        node.tail_distance, node.tail_work, node.tail_earliest_end, node.tail_latest_start
    )


@inlined
def set_head(node: Record, stretch: Stretch) -> None:
    node.head_distance, node.head_work, node.head_earliest_end, node.head_latest_start = stretch


@inlined
def set_tail(node: Record, stretch: Stretch) -> None:
    node.tail_distance, node.tail_work, node.tail_earliest_end, node.tail_latest_start = stretch


@inlined
def is_past(time: float, limit: float) -> bool:
    return time > limit + TIME_TOLERANCE


@inlined
def in_time(first: Stretch, leg: Leg, second: Stretch) -> bool:
    return not is_past(first.earliest_end + leg.duration, second.latest_start)


@inlined
def join(first: Stretch, leg: Leg, second: Stretch) -> Stretch:
    """One stretch after the other. Its times mean something only if they are `in_time`."""
    earliest_end = first.earliest_end + leg.duration + second.work
    latest_start = second.latest_start - leg.duration - first.work
    return Stretch(
        first.distance + leg.distance + second.distance,
        first.work + leg.duration + second.work,
        earliest_end if earliest_end > second.earliest_end else second.earliest_end,
        latest_start if latest_start < first.latest_start else first.latest_start,
    )


@inlined
def paid_time(whole: Stretch) -> float:
    """A vehicle that leaves as late as it may is paid for its work and the waiting that remains."""
    return max(whole.work, whole.earliest_end - whole.latest_start)


@inlined
def route_cost(vehicle: Record, whole: Stretch) -> float:
    cost = vehicle.fixed_cost + vehicle.cost_per_distance * whole.distance
    if vehicle.cost_per_time > 0:
        cost += vehicle.cost_per_time * paid_time(whole)
    return cost
