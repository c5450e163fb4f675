"""What is to be planned, in a dispatcher's terms: requests, and vehicles with their shifts."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta

from planning.tables.places import LocationRow, Places
from planning.tables.requests import RequestRow
from planning.tables.times import on_day
from planning.tables.vehicles import VehicleRow

from .travel import TravelSource


@dataclass(frozen=True, slots=True)
class Shift:
    """Vehicles of one type, by their numbers, that are free from `start` to `end`."""

    vehicle: VehicleRow
    numbers: tuple[int, ...]
    start: datetime
    end: datetime | None

    @property
    def names(self) -> list[str]:
        return [f"{self.vehicle.name} #{number}" for number in self.numbers]


@dataclass(frozen=True, slots=True)
class Workload:
    locations: tuple[LocationRow, ...]
    shifts: tuple[Shift, ...]
    requests: tuple[RequestRow, ...]
    travel: TravelSource


def shift_on(day: date, vehicle: VehicleRow, places: Places) -> Shift | None:
    """The vehicle's daily shift on that day, cut to its availability. None if nothing is left."""
    zone = places[vehicle.start].zone
    opens = vehicle.shift_start or time.min
    starts, ends = [vehicle.available_from], [vehicle.available_until]
    if vehicle.shift_start or vehicle.shift_end or not vehicle.available_from:
        starts.append(on_day(day, opens, zone))
    if vehicle.shift_end:
        overnight = timedelta(days=vehicle.shift_end <= opens)
        ends.append(on_day(day + overnight, vehicle.shift_end, zone))
    start, end = max(filter(None, starts)), min(filter(None, ends), default=None)
    if not vehicle.count or (end and end < start):
        return None
    return Shift(vehicle, tuple(range(1, vehicle.count + 1)), start, end)


def set_apart(shifts: Iterable[Shift], names: Container[str]) -> tuple[Shift, ...]:
    """Gives each named vehicle a shift of its own, so that the search can tell it from its like."""
    result = []
    for shift in shifts:
        named = [n for n, name in zip(shift.numbers, shift.names, strict=True) if name in names]
        groups = [*((n,) for n in named), tuple(n for n in shift.numbers if n not in named)]
        result += [replace(shift, numbers=numbers) for numbers in groups if numbers]
    return tuple(result)


def first_day(
    requests: Iterable[RequestRow], vehicles: Iterable[VehicleRow], places: Places
) -> date:
    """The local date of the first time that the requests name, or else the vehicles; else today."""
    of_requests = [
        (instant, code)
        for r in requests
        for instants, code in (
            ((r.ready, r.pickup_until), r.origin),
            ((r.deliver_from, r.due), r.destination),
        )
        for instant in instants
        if instant
    ]
    of_vehicles = [
        (t, v.start) for v in vehicles for t in (v.available_from, v.available_until) if t
    ]
    if not (named := of_requests or of_vehicles):
        return datetime.now(UTC).date()
    instant, code = min(named)
    return instant.astimezone(places[code].zone).date()


def codes_used(shifts: Iterable[Shift], requests: Iterable[RequestRow]) -> list[str]:
    codes = {code for request in requests for code in (request.origin, request.destination)}
    codes |= {code for shift in shifts for code in (shift.vehicle.start, shift.vehicle.end) if code}
    return sorted(codes)
