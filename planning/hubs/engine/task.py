"""What is to be planned through hubs, and the plan, as they are stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.workload import Workload
from planning.tables.departures import DepartureState
from planning.tables.hubs import HubRow
from planning.tables.places import Places
from planning.tables.requests import RequestRow
from planning.tables.times import day_bounds
from planning.tables.timetable import ServiceRow


@dataclass(frozen=True, slots=True)
class Trunk:
    """A departure from hub to hub, with the room that it had left."""

    service: str
    origin: str
    destination: str
    scheduled: datetime
    departs: datetime
    arrives: datetime
    cost: Decimal = Decimal(0)
    cost_per_kg: Decimal = Decimal(0)
    free_kg: Decimal | None = None
    free_m3: Decimal | None = None
    booked_kg: Decimal = Decimal(0)

    @classmethod
    def of(cls, state: DepartureState) -> "Trunk":
        row: ServiceRow = state.departure.row
        times = state.scheduled, state.departure.departs, state.departure.arrives
        fixed, per_kg = row.cost or Decimal(0), row.cost_per_kg or Decimal(0)
        room = state.free_kg, state.free_m3, state.booked_kg
        return cls(row.service, row.origin, row.destination, *times, fixed, per_kg, *room)

    @property
    def key(self) -> tuple[str, str, datetime]:
        return self.service, self.origin, self.scheduled

    def without(self, kg: Decimal, m3: Decimal) -> "Trunk":
        """As if so much of what is booked were not."""
        free_kg = None if self.free_kg is None else self.free_kg + kg
        free_m3 = None if self.free_m3 is None else self.free_m3 + m3
        return replace(self, free_kg=free_kg, free_m3=free_m3, booked_kg=self.booked_kg - kg)

    def fare(self, row: RequestRow) -> Decimal:
        return self.cost + self.cost_per_kg * (row.weight_kg or 0)


def period_of(
    day: date, until: date, hubs: Iterable[HubRow], places: Places
) -> tuple[datetime, datetime]:
    """In which a plan's departures leave."""
    zones = {places[hub.location].zone for hub in hubs}
    begins = min(day_bounds(day, zone)[0] for zone in zones)
    return begins, max(day_bounds(until, zone)[1] for zone in zones)


class Rest(NamedTuple):
    """For a stand-in for those legs of an order that are still to come."""

    consignment: str
    position: int  # Of the first of them.


@dataclass(frozen=True, slots=True)
class Task:
    workload: Workload  # Its orders are whole ones. Its locations include the hubs.
    hubs: tuple[HubRow, ...]
    trunks: tuple[Trunk, ...]
    direct_only: frozenset[str] = frozenset()
    rests: Mapping[str, Rest] = field(default_factory=dict)
    taken: frozenset[str] = frozenset()  # References that no leg may get.


@dataclass(frozen=True, slots=True)
class Journey:
    reference: str
    legs: tuple[RequestRow, ...]  # One that is driven or bought whole is its own only leg.

    @property
    def is_split(self) -> bool:
        return self.legs[0].reference != self.reference


@dataclass(frozen=True, slots=True)
class Loaded:
    trunk: Trunk
    legs: tuple[str, ...]
    weight_kg: Decimal
    volume_m3: Decimal
    cost: Decimal


@dataclass(frozen=True, slots=True)
class HubPlan:
    rounds: RoutePlan  # Of the legs by road, with those that are subcontracted.
    departures: tuple[Loaded, ...]
    journeys: tuple[Journey, ...]
    unserved: tuple[LeftOut, ...]
    warnings: tuple[str, ...] = ()
    late: Mapping[str, timedelta] = field(default_factory=dict)  # By journey. Only in a repair.

    @property
    def cost(self) -> Decimal:
        return self.rounds.cost + self.fares

    @property
    def fares(self) -> Decimal:
        return sum((departure.cost for departure in self.departures), Decimal("0.00"))

    @property
    def legs(self) -> dict[str, RequestRow]:
        return {leg.reference: leg for journey in self.journeys for leg in journey.legs}

    @property
    def consignment_of(self) -> dict[str, str]:
        return {leg.reference: each.reference for each in self.journeys for leg in each.legs}
