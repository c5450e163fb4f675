"""One replanning, in the units of its routing problem."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem


class Strategy(StrEnum):
    NONE = "none"  # Cost only.
    SDAD = "sdad"  # The paper's: the own fleet counts dearer as punctuality falls.
    TARGET = "target"


class Search(StrEnum):
    LNS = "lns"
    MEMETIC = "memetic"


@dataclass(frozen=True, slots=True, kw_only=True)
class Policy:
    window: float  # Punctuality is measured from so long before now until so long after.
    target: float = 0.8
    corridor: float = 0.05  # How far above the target counts as safe.
    strategy: Strategy = Strategy.TARGET
    search: Search = Search.LNS
    tariff_level: float = 1.0  # Only SDAD reads it: the problem's prices include it already.

    def __post_init__(self) -> None:
        if not (0 <= self.target <= 1 and 0 <= self.corridor <= 1):
            raise ValueError("a target and its corridor must be shares between 0 and 1")
        if not (0 < self.window < math.inf and 0 <= self.tariff_level < math.inf):
            raise ValueError("a window must be above 0, and a tariff level not below")


class Outcome(NamedTuple):
    """A request counts when its last stop starts, and is punctual if that stop is."""

    at: float
    is_punctual: bool


@dataclass(frozen=True, slots=True)
class Situation:
    """The work that can still move, with each vehicle from where and when it is next free.

    A load that is aboard has no pickup, and is pinned to its vehicle.
    """

    now: float
    problem: Problem
    current: Plan  # What is being followed. It lacks new requests, and may no longer be valid.
    # Of the work that is done, begun or subcontracted. TARGET reads two windows back from now.
    record: tuple[Outcome, ...] = ()
    released: tuple[float, ...] = ()  # By request. Without it, all count as released now.
    # By request of `current`: what giving it another vehicle, or another turn, has to save.
    move_costs: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Decision:
    plan: Plan  # It passes the checker, which gives its real cost.
    punctuality: float | None  # Over the window, under this plan. None with nothing to count.
    factor: float  # How hard the strategy steered. 1 is not at all.
