"""The fleet, and the rules of its drivers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .basics import TIME_TOLERANCE, Window, are_in_order, is_amount, require


@dataclass(frozen=True, slots=True)
class Break:
    """It starts within one of its windows: on the road or while waiting, never during a service.

    One that `may_be_off_duty` can also fall before the departure or after the route's end, where it
    is neither paid nor bound by the shift.
    """

    windows: tuple[Window, ...]
    duration: float
    may_be_off_duty: bool = False
    max_load: tuple[int, ...] = ()  # It is not taken on a leg with more aboard.

    def __post_init__(self) -> None:
        require(bool(self.windows), "a break needs a window")
        require(are_in_order(self.windows), "windows must be in order, and not overlap")
        require(math.isfinite(self.windows[0][0]), "a window must open at a finite time")
        require(math.isfinite(self.windows[-1][0]), "a window must open at a finite time")
        require(is_amount(self.duration), "a break must not be negative")


@dataclass(frozen=True, slots=True)
class Rest:
    """No more than `after` of driving without a halt of `duration`, which a wait or a break can be.

    The driver sets out with `driven` already counting.
    """

    after: float
    duration: float
    driven: float = 0.0

    def __post_init__(self) -> None:
        require(0 < self.after < math.inf, "a rest must come after some driving")
        require(is_amount(self.duration) and is_amount(self.driven), "a rest must not be negative")
        require(self.driven <= self.after + TIME_TOLERANCE, "a rest must not be overdue")


class Week(NamedTuple):
    """How much a route may drive in a calendar week."""

    ends: float
    driving: float
    with_last_week: float


@dataclass(frozen=True, slots=True)
class Duty:
    """A driver's days and weeks, and how they stand when the route begins.

    A day lasts from one halt of `daily_rest` to the next, and a working week likewise.
    """

    daily_driving: float
    day_length: float
    daily_rest: float
    week_length: float
    weekly_rest: float
    weeks: tuple[Week, ...] = ()
    idle_since: float = -math.inf
    day_began: float = -math.inf
    week_began: float = -math.inf
    driven_today: float = 0.0

    def __post_init__(self) -> None:
        limits = self.daily_driving, self.day_length, self.week_length
        require(all(limit > 0 for limit in limits), "a driver must be allowed to work")
        require(0 < self.daily_rest <= self.weekly_rest < math.inf, "a rest must take some time")
        require(all(math.isfinite(week.ends) for week in self.weeks), "a week must end")


class Slowdown(NamedTuple):
    """During this span, a vehicle makes only a `share` of its speed."""

    begins: float
    ends: float
    share: float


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
    max_visits: int | None = None
    profile: int = 0  # Which of the problem's travels it has.
    kind: str = ""  # Chooses among a stop's times `by_kind`.
    # It stands still and unpaid through these, wherever it is. Each further day of work, be it
    # after a night or a daily rest, costs `fixed_cost` again.
    nights: tuple[Window, ...] = ()
    duty: Duty | None = None
    slowdowns: tuple[Slowdown, ...] = ()
    # Driving and service beyond `fair_work` cost this much times their square.
    fair_work: float = 0.0
    cost_per_excess: float = 0.0

    def __post_init__(self) -> None:
        rates = [self.fixed_cost, self.cost_per_distance, self.cost_per_time]
        rates += [self.cost_per_driving, self.cost_per_service, self.cost_per_excess]
        require(self.count >= 0, "a count must not be negative")
        require(math.isfinite(self.available_from), "a shift must start at a finite time")
        require(
            self.available_from <= self.available_until, "a shift must not end before it starts"
        )
        require(
            all((limit or 0) >= 0 for limit in self.capacity), "a capacity must not be negative"
        )
        require(all(map(is_amount, rates)), "a cost must not be negative")
        limits = (self.max_driving, self.max_distance, self.max_stops or 0, self.max_visits or 0)
        require(all(limit >= 0 for limit in limits), "a limit must not be negative")
        require(0 < self.speed_factor < math.inf, "a speed factor must be above 0")
        for spans in (self.nights, tuple(slowdown[:2] for slowdown in self.slowdowns)):
            require(are_in_order(spans), "nights and slowdowns must be in order, and not overlap")
            require(all(math.isfinite(end) for _, end in spans), "nights and slowdowns must end")
        require(all(0 < s.share <= 1 for s in self.slowdowns), "a share must be above 0, up to 1")

    @property
    def keeps_log(self) -> bool:
        """Whether its routes are timed by a logbook."""
        return bool(self.nights or self.duty or self.slowdowns)

    @property
    def pace(self) -> float:
        return 1 / self.speed_factor
