"""An express plan as it is stored and shown. No Django."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum


class Cause(StrEnum):
    NO_PATH = "no_path"
    NO_DEPARTURE = "no_departure"
    NO_SPACE = "no_space"
    LOST = "lost"  # After the plan was accepted. No stored result has it.


class Verdict(StrEnum):
    """Against the hours that past orders between the same places took."""

    BETTER = "better"
    EQUAL = "equal"
    WORSE = "worse"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class UsedMovement:
    """One that the plan loads, or that is too full for an order."""

    service: str
    origin: str
    destination: str
    scheduled: datetime
    departs: datetime
    arrives: datetime
    capacity_kg: Decimal | None  # At the plan's level of risk, with earlier bookings not deducted.
    capacity_m3: Decimal | None
    booked_kg: Decimal  # By earlier plans.
    booked_m3: Decimal
    load_kg: Decimal  # By this plan.
    load_m3: Decimal
    worth_of_100_kg: float  # What more capacity would save, in the aim's unit.
    network: str = ""


@dataclass(frozen=True, slots=True)
class Routed:
    reference: str
    legs: tuple[int, ...]  # Indices into the plan's movements.
    hours: float
    cost: float
    is_late: bool
    is_on_usual_path: bool | None  # None: no past order went between these places.
    verdict: Verdict
    why: str  # Of a verdict that is better or worse: one of a few short phrases.


@dataclass(frozen=True, slots=True)
class Unserved:
    reference: str
    cause: Cause
    reason: str  # In a dispatcher's words. With no space, it names the full movement.
    full_movement: int | None = None  # An index into the plan's movements.


@dataclass(frozen=True, slots=True)
class CurvePoint:
    """The batch planned again with one setting changed to `setting`."""

    setting: float
    routed: int
    mean_hours: float
    usual_path_share: float | None


@dataclass(frozen=True, slots=True)
class ExpressPlan:
    objective: float
    lower_bound: float  # Proven over all routes.
    movements: tuple[UsedMovement, ...]
    routed: tuple[Routed, ...]
    unserved: tuple[Unserved, ...]
    familiarity_curve: tuple[CurvePoint, ...] = ()
    risk_curve: tuple[CurvePoint, ...] = ()
    unserved_cost: float = 1000.0  # What the objective counts for each.
    late_penalty: float | None = None  # None: no order may be late.
    is_cut_short: bool = False  # Enumeration was stopped before it had solved its model.
