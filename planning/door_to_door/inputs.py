"""A door-to-door run's stored input and result."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from planning.tables.places import LocationRow
from planning.tables.requests import RequestRow

from .advice import Advice
from .queries import Query

PLANNER_KEY = "door_to_door"
DepartureKey = tuple[str, str, datetime]  # Service, origin, departure.


@dataclass(frozen=True, slots=True)
class Asked:
    """The timetable is too large to freeze. Booking checks that the departure still stands."""

    inquiry_id: UUID
    request: RequestRow
    query: Query
    currency: str
    late_cost: float | None = None
    without: tuple[DepartureKey, ...] = ()
    shipment_id: UUID | None = None
    revision: int = 0
    is_forecast: bool = False  # From a place that the freight has yet to reach.

    @property
    def is_past_hope(self) -> bool:
        """The order's deadline cannot be kept, and the query has a later one."""
        return self.query.due != self.request.due


@dataclass(frozen=True, slots=True)
class Answered:
    advice: Advice
    locations: tuple[LocationRow, ...]
    silent_partners: tuple[str, ...]
    option_count: int  # With those too poor to keep.
    is_past_hope: bool = False  # The chances are those for a later deadline.
