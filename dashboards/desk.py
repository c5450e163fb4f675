"""A day as the desk's script reads it. Rows are lists, since a large day has ten thousand."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

from planning.carriers.scoping import current_carrier
from planning.dispatch.day import Day
from planning.dispatch.fleet import Unit
from planning.dispatch.forecast import Expected
from planning.dispatch.freezing import Freezing
from planning.formats import number
from planning.network.models import Location, Request
from planning.routes.services import MAX_REQUESTS

from .figures.maps import base_map
from .figures.style import PALETTE, as_data


class Place(NamedTuple):
    label: str
    latitude: float
    longitude: float
    zone: str  # Empty for the carrier's.


class Order(NamedTuple):
    reference: str
    customer: str
    origin: int
    destination: int


class Waiting(NamedTuple):
    order: int
    load: str
    due: int | None
    reason: str


class Stop(NamedTuple):
    order: int
    is_pickup: int
    place: int
    drive: int
    start: int
    end: int
    late: int
    state: str  # "done", "failed", "begun", or empty while it can still move.


class Lane(NamedTuple):
    name: str
    label: str
    depot: int
    home: int | None
    seen_at: int
    shift: tuple[int, int | None] | None
    back: int | None
    state: str  # "broken", "out", "faulty" or empty.
    stops: list[Stop]


class DeskData:
    """Times are minutes from the day's midnight. Places and orders are named by their index."""

    def __init__(self, day: Day, reasons: Mapping[str, str]) -> None:
        self._day, self._zone = day, current_carrier().zone
        self._midnight = day.begins
        self._freezing = Freezing(day, by_hand=True)
        self._places: dict[Location, int] = {}
        self._orders: dict[Request, int] = {}
        self.lanes = [self._lane(unit) for unit in day.units]
        self.waiting = [
            Waiting(self._order(r), _load(r), self._if_any(r.due), reasons.get(str(r), ""))
            for r in day.open_requests[:MAX_REQUESTS]
        ]

    def as_json(self) -> dict[str, Any]:
        orders = [
            Order(r.reference, r.customer, self._place(r.origin), self._place(r.destination))
            for r in self._orders
        ]
        places = [
            Place(p.label, round(p.latitude, 5), round(p.longitude, 5), self._other_zone(p))
            for p in self._places
        ]
        kinds = Place, Order, Waiting, Stop, Lane
        return {
            "date": self._day.date,
            "midnight": self._midnight.timestamp(),
            "now": self._minute(self._day.now),
            "zone": str(self._zone),
            "palette": PALETTE,
            "columns": {kind.__name__: kind._fields for kind in kinds},
            "places": places,
            "orders": orders,
            "waiting": self.waiting,
            "lanes": self.lanes,
            "map": as_data(base_map(places)) if places else None,
        }

    def _lane(self, unit: Unit) -> Lane:
        tour, shift, now = unit.tour, unit.shift, self._day.now
        states = {"broken": tour.is_broken, "out": unit.is_taken_out(now)}
        states["faulty"] = tour.breaks_rules
        begun = set(self._freezing.fixed(unit))
        return Lane(
            unit.name,
            unit.label,
            depot=self._place(tour.vehicle.start),
            home=self._place(tour.vehicle.end) if tour.vehicle.end else None,
            seen_at=self._place(unit.place_at(now)),
            shift=(self._minute(shift.start), self._if_any(shift.end)) if shift else None,
            back=self._if_any(unit.back_at),
            state=next((state for state, holds in states.items() if holds), ""),
            stops=[self._stop(stop, stop in begun) for stop in unit.stops],
        )

    def _stop(self, stop: Expected, is_begun: bool) -> Stop:
        call = stop.call
        ended = "failed" if call.has_failed else "done"
        return Stop(
            self._order(call.request),
            int(call.is_pickup),
            self._place(call.place),
            drive=round(call.drive.total_seconds() / 60),
            start=self._minute(stop.start),
            end=self._minute(stop.departure),
            late=-int(-stop.lateness.total_seconds() // 60),
            state=ended if call.completed_at else "begun" * is_begun,
        )

    def _order(self, request: Request) -> int:
        return self._orders.setdefault(request, len(self._orders))

    def _place(self, place: Location) -> int:
        return self._places.setdefault(place, len(self._places))

    def _minute(self, instant: datetime) -> int:
        return int((instant.timestamp() - self._midnight.timestamp()) // 60)

    def _if_any(self, instant: datetime | None) -> int | None:
        return self._minute(instant) if instant else None

    def _other_zone(self, place: Location) -> str:
        return "" if place.time_zone == str(self._zone) else place.time_zone


def _load(request: Request) -> str:
    amounts = {"kg": request.weight_kg, "pal.": request.pallets}
    return ", ".join(f"{number(amount)} {unit}" for unit, amount in amounts.items() if amount)
