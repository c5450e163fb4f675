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
    driving: timedelta = timedelta(0)  # From the route's start.
    unrested: timedelta = timedelta(0)  # Driving since the last rest.
    loading_metres: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True)
class PlannedPause:
    before: int  # The index of the stop that follows it, which may be the route's end.
    start: datetime
    end: datetime
    is_rest: bool  # Due after so much driving, and not at a time of day.

    @property
    def kind(self) -> str:
        return "rest" if self.is_rest else "break"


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
    pauses: tuple[PlannedPause, ...] = ()
    faults: tuple[str, ...] = ()  # The rules that a dispatcher's hand has broken.

    @property
    def name(self) -> str:
        return f"{self.vehicle} #{self.number}"

    def pauses_before(self, stop: int) -> list[PlannedPause]:
        return [pause for pause in self.pauses if pause.before == stop]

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
    warnings: tuple[str, ...] = ()

    @property
    def faults(self) -> list[str]:
        return [f"{route.name}: {fault}" for route in self.routes for fault in route.faults]

    @property
    def references(self) -> list[str]:
        return [reference for route in self.routes for reference in route.references]

    @property
    def fill(self) -> float | None:
        fills = [route.fill for route in self.routes if route.fill is not None]
        return sum(fills) / len(fills) if fills else None
