"""What the express planner is given. No Django."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum

from planning.tables.departures import DepartureState

Movement = DepartureState

LONGEST_JOURNEY = timedelta(days=30)


class Method(StrEnum):
    COLUMNS = "columns"
    ENUMERATE = "enumerate"  # Hermans's route construction.


class Aim(StrEnum):
    HOURS = "hours"
    MONEY = "money"


@dataclass(frozen=True, slots=True)
class Settings:
    method: Method = Method.COLUMNS
    aim: Aim = Aim.HOURS
    allow_late: bool = False
    late_penalty: float | None = None  # None: enough to prefer any punctual route.
    familiarity: float = 0.0  # 0: the aim alone. 1: prefer the usual paths outright.
    risk: float | None = None  # The chance of overrunning a capacity. None: stated capacities.
    with_curves: bool = False


@dataclass(frozen=True, slots=True)
class Shipment:
    """It may leave `origin` at `ready`. One that is under way has `passed` places before that."""

    reference: str
    origin: str
    destination: str
    ready: datetime
    due: datetime | None
    weight_kg: Decimal = Decimal(0)
    volume_m3: Decimal = Decimal(0)
    passed: tuple[str, ...] = ()
    has_just_arrived: bool = False  # Then the place's processing time comes after `ready`.


def span_of(shipment: Shipment, run_on: timedelta) -> tuple[datetime, datetime]:
    """When the departures leave that it could want. A far deadline needs no more of them."""
    ready = shipment.ready
    return ready, min(max(shipment.due or ready, ready), ready + LONGEST_JOURNEY) + run_on
