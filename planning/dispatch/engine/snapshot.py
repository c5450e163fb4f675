"""A running day as one replanning sees it, and the change that it proposes."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from planning.routes.results import RoutePlan
from planning.routes.workload import Workload
from planning.solvers.routing.plan import Action

from .terms import Terms


@dataclass(frozen=True, slots=True)
class Step:
    reference: str
    action: Action
    expected: datetime


@dataclass(frozen=True, slots=True)
class Duty:
    """What the vehicles of a shift are doing. One with work has its shift to itself."""

    is_out: bool = False
    steps: tuple[Step, ...] = ()  # Those that can still move.
    unrested: timedelta = timedelta(0)  # Driving since its last rest.
    is_mid_visit: bool = False  # It has spent the handling time of the place where it starts.

    @property
    def aboard(self) -> set[str]:
        to_load = {step.reference for step in self.steps if step.action == Action.PICKUP}
        return {step.reference for step in self.steps} - to_load


@dataclass(frozen=True, slots=True, kw_only=True)
class Snapshot:
    now: datetime
    fingerprint: str
    expires_at: datetime  # When a vehicle sets out for a stop that this takes as movable.
    currency: str
    terms: Terms
    # Each shift starts where and when its vehicles are next free.
    workload: Workload
    duties: tuple[Duty, ...]
    vehicles: dict[str, str]  # By reference: who has the request now, even if broken down.
    not_for_sale: frozenset[str]
    record: tuple[tuple[datetime, bool], ...]  # When the settled requests count, and if punctual.


@dataclass(frozen=True, slots=True)
class Change:
    """No `before`: it is new. No `after`: it is subcontracted at `price`, or else left waiting."""

    reference: str
    before: str = ""
    after: str = ""
    was_expected: datetime | None = None
    expected: datetime | None = None
    is_late: bool = False
    subcontractor: str = ""
    price: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Proposal:
    plan: RoutePlan  # Of the work that could move.
    changes: tuple[Change, ...]
    added_cost: Decimal | None  # None if the plan being followed can no longer be kept.
    punctuality: float | None
