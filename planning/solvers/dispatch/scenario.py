"""A stream of requests to replay, and what became of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from planning.solvers.routing.plan import Visit
from planning.solvers.routing.problem import Problem
from planning.solvers.routing.timed import Pause


@dataclass(frozen=True, slots=True)
class Scenario:
    """The subcontract prices are those of tariff level 1."""

    problem: Problem
    released: tuple[float, ...]  # When each request becomes known.

    def __post_init__(self) -> None:
        if len(self.released) != len(self.problem.requests):
            raise ValueError("every request needs a time of release")
        if not all(map(math.isfinite, self.released)):
            raise ValueError("a request must be released at a finite time")


class Costs(NamedTuple):
    travel: float  # All that the own fleet costs.
    penalty: float
    subcontract: float


class Fulfilment(NamedTuple):
    """A request with no vehicle was subcontracted, or else left unserved."""

    vehicle: int | None  # From 0, through the vehicle types in their order.
    starts: tuple[float, ...]  # Of its stops, if it has a vehicle.
    is_subcontracted: bool = False


class Move(NamedTuple):
    """A vehicle drives to a place and works there. A move with no visit ends a trip."""

    vehicle: int
    leaves: float
    place: int
    start: float
    visit: Visit | None
    pauses: tuple[Pause, ...] = ()  # Since the move before.


class Sample(NamedTuple):
    """The state just after a replanning. Shares are over the policy's window."""

    at: float
    punctuality: float | None
    factor: float
    subcontracted_share: float | None
    waiting: int
    vehicles_in_use: int
    costs: Costs  # So far.


@dataclass(frozen=True, slots=True)
class Replay:
    fulfilments: tuple[Fulfilment, ...]  # By request.
    samples: tuple[Sample, ...]
    costs: Costs
    moves: tuple[Move, ...] = ()  # Each vehicle's in their order.
