"""Today's vehicles as they stand: each with its shift, and its tour if it has one."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.network.models import Location, Vehicle
from planning.routes.workload import Shift, shift_on
from planning.tables.errors import quoted
from planning.tables.places import Places
from planning.tables.times import day_bounds

from .forecast import Expected, forecast
from .models import Call, Tour


@dataclass(slots=True)
class Unit:
    """One vehicle. Its tour is unsaved while it has had no work."""

    tour: Tour
    shift: Shift | None
    stops: list[Expected] = field(default_factory=list)

    @property
    def name(self) -> str:
        return str(self.tour)

    @property
    def to_do(self) -> list[Expected]:
        return [stop for stop in self.stops if not stop.call.completed_at]

    @property
    def has_worked(self) -> bool:
        return any(stop.state != "planned" for stop in self.stops)

    @property
    def has_night_ahead(self) -> bool:
        return any(stop.call.has_night for stop in self.to_do)

    @property
    def back_at(self) -> datetime | None:
        return self.stops[-1].departure + self.tour.way_home if self.stops else None

    def place_at(self, now: datetime) -> Location:
        """Where it was last known to be. With no work left it drives home."""
        if arrived := [stop for stop in self.stops if stop.state == "arrived"]:
            return arrived[-1].call.place
        is_home = not self.to_do and not self.tour.is_broken and (self.back_at or now) < now
        return (is_home and self.tour.vehicle.end) or self.tour.place


def units(now: datetime) -> list[Unit]:
    calls: dict[object, list[Call]] = defaultdict(list)
    for call in Call.objects.select_related("site", "request__origin", "request__destination"):
        calls[call.tour_id].append(call)
    tours: dict[object, dict[int, Tour]] = defaultdict(dict)
    for tour in Tour.objects.select_related("place"):
        tours[tour.vehicle_id][tour.number] = tour
    found = []
    for vehicle in Vehicle.with_places():
        shift, known = present_shift(vehicle, now), tours[vehicle.pk]
        for number in sorted({*(shift.numbers if shift else ()), *known}):
            tour = known.get(number) or Tour(number=number, place=vehicle.start, free_at=now)
            tour.vehicle = vehicle
            stops = list(forecast(tour, calls[tour.pk], now))
            found.append(Unit(tour, shift if shift and number in shift.numbers else None, stops))
    return found


def unit_named(name: str, now: datetime) -> Unit:
    for unit in units(now):
        if unit.name == name:
            return unit
    raise Refused(f"No vehicle on the board is called {quoted(name)}.")


def present_shift(vehicle: Vehicle, now: datetime) -> Shift | None:
    """Last night's while it lasts, and then today's."""
    return next(_shifts_from(vehicle, now), None)


def _shifts_from(vehicle: Vehicle, now: datetime) -> Iterator[Shift]:
    row, places = vehicle.to_row(), Places([vehicle.start.to_row()])
    today = now.astimezone(vehicle.start.zone).date()
    last_night = shift_on(today - timedelta(days=1), row, places) if row.shift_end else None
    if last_night and last_night.end and last_night.end > now:
        yield last_night
    shift = shift_on(today, row, places)
    if shift and shift.start < today_bounds(now)[1]:
        yield shift


def today_bounds(now: datetime) -> tuple[datetime, datetime]:
    zone = current_carrier().zone
    return day_bounds(now.astimezone(zone).date(), zone)
