"""What is to be planned, in a dispatcher's terms: orders, and vehicles with their shifts."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from planning.tables.places import LocationRow, Places
from planning.tables.requests import RequestRow
from planning.tables.subcontractors import SubcontractorRow
from planning.tables.times import day_bounds, on_day
from planning.tables.vehicles import VehicleRow
from planning.travel.source import TravelSource

from .driving_hours import Stint
from .results import Dates, title_of

MOST_DAYS = 14


class Workday(NamedTuple):
    day: date
    start: datetime
    end: datetime


@dataclass(frozen=True, slots=True)
class Shift:
    """Vehicles of one type, by their numbers, each free for a route from `start` to `end`."""

    vehicle: VehicleRow
    numbers: tuple[int, ...]
    start: datetime
    end: datetime | None
    # In a plan of several days: the daily shifts, or one long day for a vehicle that has none.
    days: tuple[Workday, ...] = ()
    is_dated: bool = False  # Its vehicles may have other shifts, on other days.
    worked: tuple[Stint, ...] = ()  # What else counts towards the driver's hours.

    @property
    def names(self) -> list[str]:
        return [f"{self.vehicle.name} #{number}" for number in self.numbers]

    @property
    def dates(self) -> Dates | None:
        return (self.days[0].day, self.days[-1].day) if self.is_dated else None

    @property
    def titles(self) -> list[str]:
        """Of its routes."""
        return [title_of(name, self.dates) for name in self.names]

    def during(self, days: Sequence[Workday]) -> "Shift":
        return replace(self, start=days[0].start, end=days[-1].end, days=tuple(days))


@dataclass(frozen=True, slots=True)
class Workload:
    locations: tuple[LocationRow, ...]
    shifts: tuple[Shift, ...]
    requests: tuple[RequestRow, ...]
    travel: TravelSource
    subcontractors: tuple[SubcontractorRow, ...] = ()
    # By reference: those that come before other work, and those that are not ours to pass on.
    promised: frozenset[str] = frozenset()
    of_partners: frozenset[str] = frozenset()
    # By a word of `same_vehicle`: the vehicle that has such an order already.
    riding: dict[str, str] = field(default_factory=dict)

    def with_places_used(self) -> "Workload":
        used = set(codes_used(self.shifts, self.requests))
        return replace(self, locations=tuple(p for p in self.locations if p.code in used))

    def pin_of(self, request: RequestRow) -> str:
        return request.pinned_to or self.riding.get(request.same_vehicle.casefold(), "")


def why_no_span(day: date, until: date | None) -> str:
    """Empty if a plan can cover those days."""
    if until and until < day:
        return f"The last day, {until}, is before the first, {day}."
    if until and (until - day).days >= MOST_DAYS:
        return f"A plan covers up to {MOST_DAYS} days, and {day} to {until} is more."
    return ""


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


def shift_over(
    day: date,
    until: date | None,
    vehicle: VehicleRow,
    places: Places,
    requests: Iterable[RequestRow],
) -> Shift | None:
    """For a plan of that day, or up to `until`. It takes in last night's shift for early work."""
    eve = day - timedelta(days=1)
    first = eve if _is_needed(shift_on(eve, vehicle, places), day, places, requests) else day
    if until is None and first == day:
        return shift_on(day, vehicle, places)
    last, zone = until or day, places[vehicle.start].zone
    if vehicle.shift_end:
        dates = (first + timedelta(days=n) for n in range((last - first).days + 1))
        shifts = {each: shift for each in dates if (shift := shift_on(each, vehicle, places))}
        days = [
            Workday(each, shift.start, shift.end) for each, shift in shifts.items() if shift.end
        ]
        return shifts[days[0].day].during(days) if days else None
    shift, ends = shift_on(day, vehicle, places), day_bounds(last, zone)[1]
    if not shift or shift.start >= ends:
        return None
    return shift.during([Workday(day, shift.start, min(shift.end or ends, ends))])


def _is_needed(
    last_night: Shift | None, day: date, places: Places, requests: Iterable[RequestRow]
) -> bool:
    if not (last_night and last_night.vehicle.shift_end and last_night.end):
        return False
    midnight = day_bounds(day, places[last_night.vehicle.start].zone)[0]
    deadlines = (time for request in requests for time in (request.pickup_until, request.due))
    return midnight < last_night.end and any(
        time and last_night.start <= time <= last_night.end for time in deadlines
    )


def set_apart(shifts: Iterable[Shift], names: Container[str]) -> tuple[Shift, ...]:
    """Gives each named vehicle a shift of its own, so that the search can tell it from its like.

    A route's title names its vehicle on those days alone.
    """
    result = []
    for shift in shifts:
        units = zip(shift.numbers, shift.names, shift.titles, strict=True)
        named = [number for number, name, title in units if name in names or title in names]
        groups = [*((n,) for n in named), tuple(n for n in shift.numbers if n not in named)]
        result += [replace(shift, numbers=numbers) for numbers in groups if numbers]
    return tuple(result)


def first_day(
    requests: Iterable[RequestRow], vehicles: Iterable[VehicleRow], places: Places
) -> date:
    """The local date of the first time that the orders name, or else the vehicles; else today."""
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


def last_day(first: date, requests: Iterable[RequestRow], places: Places) -> date:
    """The last on which any is due, as far as one plan reaches. With no due time, the next day."""
    next_day = first + timedelta(days=1)
    due = (
        r.due.astimezone(places[r.destination].zone).date() if r.due else next_day for r in requests
    )
    return min(max([first, *due]), first + timedelta(days=MOST_DAYS - 1))


def codes_used(shifts: Iterable[Shift], requests: Iterable[RequestRow]) -> list[str]:
    codes = {code for request in requests for code in (request.origin, request.destination)}
    codes |= {code for shift in shifts for code in (shift.vehicle.start, shift.vehicle.end) if code}
    return sorted(codes)
