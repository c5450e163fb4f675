"""A plan as it is stored and shown."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from planning.solvers.routing.plan import Action


@dataclass(frozen=True, slots=True)
class PlannedStop:
    reference: str
    action: Action
    location: str
    arrival: datetime
    start: datetime
    departure: datetime
    km: float  # From the route's start.
    weight_kg: Decimal  # Aboard on leaving.
    volume_m3: Decimal
    pallets: Decimal


@dataclass(frozen=True, slots=True)
class PlannedRoute:
    vehicle: str
    number: int
    start: str
    end: str | None
    departure: datetime
    arrival: datetime
    km: float
    cost: Decimal
    fill: float | None  # The fullest it gets, in its tightest dimension. None with no limits.
    stops: tuple[PlannedStop, ...]

    @property
    def name(self) -> str:
        return f"{self.vehicle} #{self.number}"

    @property
    def duration(self) -> timedelta:
        return self.arrival - self.departure

    @property
    def references(self) -> list[str]:
        return list(dict.fromkeys(stop.reference for stop in self.stops))

    @property
    def path(self) -> list[str]:
        """The locations in the order driven."""
        return [self.start, *(stop.location for stop in self.stops), *filter(None, [self.end])]


@dataclass(frozen=True, slots=True)
class LeftOut:
    reference: str
    reason: str
    price: Decimal | None = None  # Set if the request is subcontracted.


@dataclass(frozen=True, slots=True)
class RoutePlan:
    cost: Decimal  # Of the routes and the subcontracted requests.
    km: float
    routes: tuple[PlannedRoute, ...]
    subcontracted: tuple[LeftOut, ...]
    unserved: tuple[LeftOut, ...]

    @property
    def references(self) -> list[str]:
        return [reference for route in self.routes for reference in route.references]

    @property
    def fill(self) -> float | None:
        fills = [route.fill for route in self.routes if route.fill is not None]
        return sum(fills) / len(fills) if fills else None
