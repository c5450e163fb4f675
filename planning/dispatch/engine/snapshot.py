"""A running day as one replanning sees it, and the change that it proposes."""

from collections.abc import Container
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload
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
    is_taken_out: bool = False  # It delivers what is aboard, and takes nothing else.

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
    vehicles: dict[str, str]  # By reference: who has the order now, even if broken down.
    not_for_sale: frozenset[str]
    record: tuple[tuple[datetime, bool], ...]  # When the settled orders count, and if punctual.
    by_hand: frozenset[str] = frozenset()  # The references that a dispatcher has placed.
    move_cost: Decimal = Decimal(0)  # What moving another planned order has to save.

    def without(self, kinds: Container[int]) -> "Snapshot":
        """Those shifts, and the orders that they have."""
        shifts = [s for kind, s in enumerate(self.workload.shifts) if kind not in kinds]
        duties = [duty for kind, duty in enumerate(self.duties) if kind not in kinds]
        gone = (duty for kind, duty in enumerate(self.duties) if kind in kinds)
        theirs = {step.reference for duty in gone for step in duty.steps}
        rows, riding = self.workload.requests, self.workload.riding
        mates = (row for row in rows if row.same_vehicle and row.reference in theirs)
        riding = riding | {r.same_vehicle.casefold(): self.vehicles[r.reference] for r in mates}
        requests = tuple(row for row in rows if row.reference not in theirs)
        workload = replace(self.workload, shifts=tuple(shifts), requests=requests, riding=riding)
        return replace(self, workload=workload, duties=tuple(duties))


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
    time_zone: str = ""  # Of its destination.

    @property
    def zone(self) -> ZoneInfo | None:
        return ZoneInfo(self.time_zone) if self.time_zone else None


@dataclass(frozen=True, slots=True)
class Proposal:
    plan: RoutePlan  # Of the work that could move.
    changes: tuple[Change, ...]
    added_cost: Decimal | None  # None if the plan being followed can no longer be kept.
    punctuality: float | None
