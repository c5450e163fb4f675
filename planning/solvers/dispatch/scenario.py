"""A stream of requests to replay, and what became of it."""

from dataclasses import dataclass
from typing import NamedTuple

from planning.solvers.routing.problem import Problem


@dataclass(frozen=True, slots=True)
class Scenario:
    """The subcontract prices are those of tariff level 1."""

    problem: Problem
    released: tuple[float, ...]  # When each request becomes known.


class Costs(NamedTuple):
    travel: float  # All that the own fleet costs.
    penalty: float
    subcontract: float


class Fulfilment(NamedTuple):
    """A request with no vehicle was subcontracted, or else left unserved."""

    vehicle: int | None  # From 0, through the vehicle types in their order.
    starts: tuple[float, ...]  # Of its stops, if it has a vehicle.
    is_subcontracted: bool = False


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
