"""A plan as it is stored and shown."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby, pairwise

from planning.formats import short_date
from planning.solvers.routing.plan import Action
from planning.solvers.routing.timed import OffDuty

from .driving_hours import Stint

Dates = tuple[date, date]  # The first and the last.


def title_of(vehicle: str, dates: Dates | None) -> str:
    """Tells apart the routes that one vehicle drives on several days."""
    days = (short_date(day, year=False) for day in dict.fromkeys(dates or ()))
    return f"{vehicle}, {' to '.join(days)}" if dates else vehicle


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
    off_duty: OffDuty | None = None  # For a rest that ends the working day.
    driving: timedelta = timedelta(0)  # From the route's start, for such a rest.

    @property
    def kind(self) -> str:
        if self.off_duty:
            return self.off_duty.replace("_", " ")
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
    dates: Dates | None = None  # Of its shift, where the vehicle may have routes on other days too.
    driving: timedelta | None = None  # Plans of the first release do not say.

    @property
    def title(self) -> str:
        return title_of(self.name, self.dates)

    @property
    def visits(self) -> int:
        """Stops on end at one place are one visit."""
        return len(list(groupby(stop.location for stop in self.stops)))

    @property
    def stints(self) -> list[Stint]:
        """Its working days."""
        nights = [pause for pause in self.pauses if pause.off_duty]
        starts = [self.departure, *(night.end for night in nights)]
        ends = [*(night.start for night in nights), self.arrival]
        total = self.duration if self.driving is None else self.driving
        driven = pairwise([timedelta(0), *(night.driving for night in nights), total])
        return [
            Stint(start, end, after - before)
            for start, end, (before, after) in zip(starts, ends, driven, strict=True)
        ]

    @property
    def on_duty(self) -> timedelta:
        return sum((stint.end - stint.start for stint in self.stints), timedelta(0))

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
    price: Decimal | None = None  # Set if the order is subcontracted.
    subcontractor: str = ""  # Empty for the price that the order itself states.


@dataclass(frozen=True, slots=True)
class Evenness:
    """What an even spread of work has changed, against the cheapest plan found."""

    added_cost: Decimal
    # The shortest and the longest time on duty. An idle vehicle that might have helped has none.
    before: tuple[timedelta, timedelta]
    after: tuple[timedelta, timedelta]


@dataclass(frozen=True, slots=True)
class RoutePlan:
    cost: Decimal  # Of the routes and the subcontracted orders.
    km: float
    routes: tuple[PlannedRoute, ...]
    subcontracted: tuple[LeftOut, ...]
    unserved: tuple[LeftOut, ...]
    warnings: tuple[str, ...] = ()
    evenness: Evenness | None = None

    @property
    def vehicles(self) -> int:
        return len({route.name for route in self.routes})

    @property
    def faults(self) -> list[str]:
        return [f"{route.title}: {fault}" for route in self.routes for fault in route.faults]

    @property
    def references(self) -> list[str]:
        return [reference for route in self.routes for reference in route.references]

    @property
    def fill(self) -> float | None:
        fills = [route.fill for route in self.routes if route.fill is not None]
        return sum(fills) / len(fills) if fills else None
