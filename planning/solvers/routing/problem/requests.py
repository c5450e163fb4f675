"""The work to be done."""

import math
from dataclasses import dataclass
from itertools import repeat
from operator import sub
from typing import NamedTuple

from .basics import MAX_PRIORITY, TIME_TOLERANCE, Window, are_in_order, is_amount, require


@dataclass(frozen=True, slots=True)
class LatePenalty:
    """Any delay costs `flat`, and on top a share of `cap` that is whole from `cap_after` on."""

    cap: float
    cap_after: float
    flat: float = 0.0

    def __post_init__(self) -> None:
        require(is_amount(self.cap) and is_amount(self.flat), "a penalty must not be negative")
        require(0 < self.cap_after < math.inf, "a penalty must reach its cap after some time")

    def of(self, delay: float) -> float:
        if delay <= TIME_TOLERANCE:
            return 0.0
        return self.flat + self.cap * min(1.0, delay / self.cap_after)


class Handling(NamedTuple):
    """A stop's times for the vehicles of one `kind`."""

    kind: str
    duration: float
    setup: float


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
    by_kind: tuple[Handling, ...] = ()
    site: int | None = None  # Stops on end at one site are one visit. None stands for `place`.

    def __post_init__(self) -> None:
        require(math.isfinite(self.earliest), "a window must open at a finite time")
        require(self.earliest <= self.latest, "a window must not close before it opens")
        times = (self.duration, self.setup, *(time for own in self.by_kind for time in own[1:]))
        require(all(map(is_amount, times)), "a service time must not be negative")
        if self.closed:
            require(are_in_order(self.closed), "closed hours must be in order, and not overlap")
            require(math.isfinite(self.closed[-1][1]), "closed hours must end")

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

    @property
    def visited(self) -> int:
        return self.place if self.site is None else self.site

    def handling(self, kind: str) -> tuple[float, float]:
        """The duration and the setup."""
        for own in self.by_kind:
            if own.kind == kind:
                return own.duration, own.setup
        return self.duration, self.setup

    def penalty_at(self, start: float) -> float:
        return self.penalty.of(start - self.latest) if self.penalty else 0.0


@dataclass(frozen=True, slots=True)
class Request:
    """A load that one vehicle takes from `pickup` to `delivery`.

    With no pickup the load is aboard from the route's start, and with no delivery until its end.
    With a `subcontract_price` it may be left out at that price; without one it is left out only
    when it cannot be fitted in. A `vehicle_type` pins it: no other type may serve it. Of those
    with no price, one that is pinned or `is_promised` is fitted in before any number of others.
    Next comes the highest sum of `priority` served, and then the most requests.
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
    is_promised: bool = False
    max_aboard: float = math.inf  # From the end of its pickup to the start of its delivery.
    # It is never aboard together with a request whose `goods` it `avoids`, or that avoids its own.
    goods: frozenset[str] = frozenset()
    avoids: frozenset[str] = frozenset()
    party: str = ""  # The requests of a party that are served are on one route.

    def __post_init__(self) -> None:
        require(bool(self.stops), "a request needs a stop")
        require(min((0, *self.load, *self.return_load)) == 0, "a load must not be negative")
        require(0 <= self.priority <= MAX_PRIORITY, "a priority must not be negative or huge")
        if self.return_load:
            require(not self.pickup, "only a request with no pickup can have a return load")
            require(len(self.return_load) == len(self.load), "loads must have the same dimensions")
        require(is_amount(self.subcontract_price or 0), "a price must not be negative")
        require(self.max_aboard >= 0, "a time aboard must not be negative")

    @property
    def is_firm(self) -> bool:
        return self.is_promised or self.vehicle_type is not None

    @property
    def has_ride_limit(self) -> bool:
        return self.max_aboard < math.inf and bool(self.pickup and self.delivery)

    def clashes_with(self, other: "Request") -> bool:
        return bool(self.goods & other.avoids or self.avoids & other.goods)

    @property
    def stops(self) -> tuple[Stop, ...]:
        return tuple(filter(None, (self.pickup, self.delivery)))

    @property
    def change_at_delivery(self) -> tuple[int, ...]:
        return tuple(map(sub, self.return_load or repeat(0), self.load))
