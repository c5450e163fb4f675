"""An express run's stored input and result."""

from dataclasses import dataclass, field
from datetime import datetime

from planning.tables.places import LocationRow

from .batch import Settings, Shipment
from .results import ExpressPlan

PLANNER_KEY = "express"


@dataclass(frozen=True, slots=True)
class Options:
    network: str | None = None  # None: all of them.
    settings: Settings = field(default_factory=Settings)
    seconds: float = 20
    iterations: int | None = None


@dataclass(frozen=True, slots=True)
class Batch:
    """Timetable and bookings are read as the run starts. Accepting checks them again."""

    shipments: tuple[Shipment, ...]
    not_before: datetime | None  # None for a past period, planned as a what-if.
    stranded: frozenset[str]
    options: Options
    currency: str
    is_repair: bool = False  # Started by a disruption.


@dataclass(frozen=True, slots=True)
class Planned:
    plan: ExpressPlan
    locations: tuple[LocationRow, ...]
