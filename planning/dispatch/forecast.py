"""When a vehicle will be where, from its stops' durations and what has been reported."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from planning.solvers.routing.plan import Action

from .models import Call, Tour


@dataclass(frozen=True, slots=True, eq=False)
class Expected:
    """A call with its times, which are the actual ones as far as those are known."""

    call: Call
    leaves: datetime
    arrival: datetime
    start: datetime
    departure: datetime
    is_heading: bool = False

    @property
    def state(self) -> str:
        if self.call.arrived_at:
            return "done" if self.call.completed_at else "arrived"
        return "heading" if self.is_heading else "planned"

    @property
    def step(self) -> tuple[str, Action]:
        return self.call.request.reference, Action(self.call.action)

    @property
    def lateness(self) -> timedelta:
        return max(timedelta(0), self.start - (self.call.closes_at or self.start))


def forecast(tour: Tour, calls: Sequence[Call], now: datetime) -> Iterator[Expected]:
    """Nobody reports leaving, so a free vehicle is taken to set out when it has to."""
    free_at, can_have_left = tour.free_at, not tour.is_broken
    for call in calls:
        if call.arrived_at:
            leaves, arrival = call.arrived_at - call.drive, call.arrived_at
        else:
            in_time = call.opens_at and call.opens_at - call.drive  # So as not to wait there.
            leaves = latest(free_at, call.leaves_from, in_time, None if can_have_left else now)
            arrival = max(leaves + call.drive, now)
        start = latest(arrival, call.opens_at)
        departure = call.completed_at or max(start + call.service, now)
        is_heading = can_have_left and not call.arrived_at and leaves <= now
        yield Expected(call, leaves, arrival, min(start, departure), departure, is_heading)
        if not call.completed_at:
            free_at, can_have_left = max(free_at, departure), False


def latest(instant: datetime, *others: datetime | None) -> datetime:
    return max([instant, *filter(None, others)])


def outcomes(stops: Iterable[Expected]) -> list[tuple[datetime, bool]]:
    """When each delivery with a due time counts, and whether it is punctual."""
    judged = (stop for stop in stops if not stop.call.is_pickup and stop.call.closes_at)
    return [(stop.start, not stop.lateness) for stop in judged]
