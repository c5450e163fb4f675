"""A routing problem, in whatever units of time, distance, load and money the caller likes."""

import math
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np
from numpy.typing import NDArray

# Times within this of a limit keep it, so that rounding in a sum of legs decides nothing.
TIME_TOLERANCE = 1e-7
MAX_PRIORITY = 10**7  # The search weighs pins, priorities and requests in one whole number.

Window = tuple[float, float]


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise ValueError(message)


def _is_amount(value: float) -> bool:
    return 0 <= value < math.inf


def _are_in_order(spans: tuple[Window, ...]) -> bool:
    return all(a <= b for a, b in pairwise(time for span in spans for time in span))


@dataclass(frozen=True, slots=True, eq=False)
class Travel:
    """Distance and duration from each place (row) to each (column). Infinity means no road."""

    distance: NDArray[np.float64]
    duration: NDArray[np.float64]

    def __post_init__(self) -> None:
        square = (len(self.distance),) * 2
        for matrix in (self.distance, self.duration):
            _require(matrix.shape == square, "travel matrices must be square and of one size")
            _require(bool((matrix >= 0).all()), "travel must be a number and not negative")

    def __len__(self) -> int:
        return len(self.distance)


@dataclass(frozen=True, slots=True)
class LatePenalty:
    """Any delay costs `flat`, and on top a share of `cap` that is whole from `cap_after` on."""

    cap: float
    cap_after: float
    flat: float = 0.0

    def __post_init__(self) -> None:
        _require(_is_amount(self.cap) and _is_amount(self.flat), "a penalty must not be negative")
        _require(0 < self.cap_after < math.inf, "a penalty must reach its cap after some time")

    def of(self, delay: float) -> float:
        if delay <= TIME_TOLERANCE:
            return 0.0
        return self.flat + self.cap * min(1.0, delay / self.cap_after)


@dataclass(frozen=True, slots=True)
class Stop:
    """Service at `place` starts between `earliest` and `latest`; an early vehicle waits.

    With a `penalty`, it may also start after `latest`, at that cost. It never starts strictly
    within a span that is `closed`. `setup` lengthens it, unless the vehicle is there already.
    """

    place: int
    earliest: float = 0.0
    latest: float = math.inf
    duration: float = 0.0
    penalty: LatePenalty | None = None
    closed: tuple[Window, ...] = ()
    setup: float = 0.0

    def __post_init__(self) -> None:
        _require(math.isfinite(self.earliest), "a window must open at a finite time")
        _require(self.earliest <= self.latest, "a window must not close before it opens")
        _require(
            _is_amount(self.duration) and _is_amount(self.setup),
            "a service time must not be negative",
        )
        if self.closed:
            _require(_are_in_order(self.closed), "closed hours must be in order, and not overlap")
            _require(math.isfinite(self.closed[-1][1]), "closed hours must end")

    @property
    def deadline(self) -> float:
        return math.inf if self.penalty else self.latest

    @property
    def openings(self) -> list[Window]:
        """When service could start, if there were no deadline."""
        found, opens = [], self.earliest
        for closes, reopens in self.closed:
            if opens <= closes:
                found.append((opens, closes))
            opens = max(opens, reopens)
        return [*found, (opens, math.inf)]

    @property
    def windows(self) -> list[Window]:
        deadline = self.deadline
        return [(a, min(b, deadline)) for a, b in self.openings if a <= deadline]

    def penalty_at(self, start: float) -> float:
        return self.penalty.of(start - self.latest) if self.penalty else 0.0


@dataclass(frozen=True, slots=True)
class Request:
    """A load that one vehicle takes from `pickup` to `delivery`.

    With no pickup the load is aboard from the route's start, and with no delivery until its end.
    With a `subcontract_price` it may be left out at that price; without one it is left out only
    when it cannot be fitted in. A `vehicle_type` pins it: no other type may serve it, and if it
    has no price it is fitted in before any number of requests that are not pinned. Next among
    those with no price comes the highest sum of `priority` served, and then the most requests.
    """

    pickup: Stop | None
    delivery: Stop | None
    load: tuple[int, ...] = ()
    skills: frozenset[str] = frozenset()
    subcontract_price: float | None = None
    vehicle_type: int | None = None
    priority: int = 0
    # For a request with no pickup: comes aboard at the delivery, and stays until the route's end.
    return_load: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        _require(bool(self.stops), "a request needs a stop")
        _require(min((0, *self.load, *self.return_load)) == 0, "a load must not be negative")
        _require(0 <= self.priority <= MAX_PRIORITY, "a priority must not be negative or huge")
        if self.return_load:
            _require(not self.pickup, "only a request with no pickup can have a return load")
            _require(len(self.return_load) == len(self.load), "loads must have the same dimensions")
        _require(_is_amount(self.subcontract_price or 0), "a price must not be negative")

    @property
    def stops(self) -> tuple[Stop, ...]:
        return tuple(stop for stop in (self.pickup, self.delivery) if stop)

    @property
    def change_at_delivery(self) -> tuple[int, ...]:
        pairs = zip_longest(self.return_load, self.load, fillvalue=0)
        return tuple(gained - lost for gained, lost in pairs)


@dataclass(frozen=True, slots=True)
class Break:
    """It starts within one of its windows: on the road or while waiting, never during a service.

    One that `may_be_off_duty` can also fall before the departure or after the route's end, where it
    is neither paid nor bound by the shift.
    """

    windows: tuple[Window, ...]
    duration: float
    may_be_off_duty: bool = False

    def __post_init__(self) -> None:
        _require(bool(self.windows), "a break needs a window")
        _require(_are_in_order(self.windows), "windows must be in order, and not overlap")
        _require(math.isfinite(self.windows[0][0]), "a window must open at a finite time")
        _require(math.isfinite(self.windows[-1][0]), "a window must open at a finite time")
        _require(_is_amount(self.duration), "a break must not be negative")


@dataclass(frozen=True, slots=True)
class Rest:
    """No more than `after` of driving without a halt of `duration`, which a wait or a break can be.

    The driver sets out with `driven` already counting.
    """

    after: float
    duration: float
    driven: float = 0.0

    def __post_init__(self) -> None:
        _require(0 < self.after < math.inf, "a rest must come after some driving")
        _require(
            _is_amount(self.duration) and _is_amount(self.driven), "a rest must not be negative"
        )
        _require(self.driven <= self.after + TIME_TOLERANCE, "a rest must not be overdue")


@dataclass(frozen=True, slots=True)
class VehicleType:
    """`count` alike vehicles. With no `end`, a route is open: it ends at its last stop.

    A capacity of None is no limit. Time is paid from departure to the route's end, and a vehicle
    puts off its departure for as long as that saves waiting and makes no stop late, or later.

    A vehicle that `is_out` is on the road already. It leaves at `available_from`, and its route
    costs only what it adds to driving straight to `end`, so no fixed cost either.
    """

    count: int
    start: int
    end: int | None
    available_from: float = 0.0
    available_until: float = math.inf
    capacity: tuple[int | None, ...] = ()
    skills: frozenset[str] = frozenset()
    fixed_cost: float = 0.0
    cost_per_distance: float = 1.0
    cost_per_time: float = 0.0
    is_out: bool = False
    breaks: tuple[Break, ...] = ()  # Every route has them all, in this order.
    rest: Rest | None = None
    max_driving: float = math.inf
    max_distance: float = math.inf
    max_stops: int | None = None
    speed_factor: float = 1.0  # Durations are divided by it.
    # On top of `cost_per_time`, for the time spent driving and at stops.
    cost_per_driving: float = 0.0
    cost_per_service: float = 0.0

    def __post_init__(self) -> None:
        rates = [self.fixed_cost, self.cost_per_distance, self.cost_per_time]
        rates += [self.cost_per_driving, self.cost_per_service]
        _require(self.count >= 0, "a count must not be negative")
        _require(math.isfinite(self.available_from), "a shift must start at a finite time")
        _require(
            self.available_from <= self.available_until, "a shift must not end before it starts"
        )
        _require(
            all((limit or 0) >= 0 for limit in self.capacity), "a capacity must not be negative"
        )
        _require(all(map(_is_amount, rates)), "a cost must not be negative")
        limits = (self.max_driving, self.max_distance, self.max_stops or 0)
        _require(all(limit >= 0 for limit in limits), "a limit must not be negative")
        _require(0 < self.speed_factor < math.inf, "a speed factor must be above 0")

    @property
    def pace(self) -> float:
        return 1 / self.speed_factor


@dataclass(frozen=True, slots=True)
class Problem:
    travel: Travel
    requests: tuple[Request, ...]
    vehicle_types: tuple[VehicleType, ...]

    def __post_init__(self) -> None:
        places = [stop.place for request in self.requests for stop in request.stops]
        places += [vehicle.start for vehicle in self.vehicle_types]
        places += [vehicle.end for vehicle in self.vehicle_types if vehicle.end is not None]
        _require(all(0 <= p < len(self.travel) for p in places), "a place is not in the matrices")
        sizes = {len(request.load) for request in self.requests}
        sizes |= {len(vehicle.capacity) for vehicle in self.vehicle_types}
        _require(len(sizes) <= 1, "loads and capacities must have the same dimensions")
        pins = {request.vehicle_type for request in self.requests} - {None}
        _require(pins <= set(range(len(self.vehicle_types))), "a pin names no vehicle type")
