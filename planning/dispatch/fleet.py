"""A day's vehicles as they stand: each with its shift, and its tour if it has one."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from uuid import UUID

from django.db.models import QuerySet

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.fleet.workload import Shift, shift_on
from planning.network.models import Location, Request, Vehicle
from planning.tables.errors import quoted
from planning.tables.places import Places
from planning.tables.times import day_bounds
from planning.tables.vehicles import shown_name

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
    def key(self) -> tuple[UUID, int]:
        return self.tour.vehicle_id, self.tour.number

    @property
    def label(self) -> str:
        return shown_name(self.name, self.tour.vehicle.count)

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

    def is_taken_out(self, now: datetime) -> bool:
        return bool(self.tour.out_until and now < self.tour.out_until)

    def place_at(self, now: datetime) -> Location:
        """Where it was last known to be. With no work left it drives home."""
        if arrived := [stop for stop in self.stops if stop.state == "arrived"]:
            return arrived[-1].call.place
        is_home = not self.to_do and not self.tour.is_broken and (self.back_at or now) < now
        return (is_home and self.tour.vehicle.end) or self.tour.place


def units(
    now: datetime, day: date | None = None, only: Collection[str] | None = None
) -> list[Unit]:
    """The running ones, or those of a later day. `only` has names, such as “Van #2”."""
    vehicles, tours = Vehicle.with_places(), Tour.objects.filter(day=day)
    if only is not None:
        vehicles = vehicles.filter(name__in={name.rpartition(" #")[0] for name in only})
        stored = tours.values_list("pk", "vehicle__name", "number")
        tours = tours.filter(pk__in=[pk for pk, kind, n in stored if f"{kind} #{n}" in only])
    known: dict[UUID, dict[int, Unit]] = defaultdict(dict)
    for unit in units_of(tours, now, vehicles):
        known[unit.tour.vehicle_id][unit.tour.number] = unit
    found = []
    for vehicle in vehicles:
        shift, own = next(iter(shifts_of(vehicle, day, now)), None), known[vehicle.pk]
        for number in sorted({*(shift.numbers if shift else ()), *own}):
            if only is None or f"{vehicle} #{number}" in only:
                found.append(own.get(number) or Unit(new_tour(vehicle, number, day, now), shift))
    return found


def units_of(
    tours: QuerySet[Tour], now: datetime, vehicles: Iterable[Vehicle] | None = None
) -> list[Unit]:
    if not (stored := list(tours.select_related("place"))):
        return []
    if vehicles is None:
        vehicles = Vehicle.with_places().filter(pk__in={tour.vehicle_id for tour in stored})
    fleet, calls, found = {vehicle.pk: vehicle for vehicle in vehicles}, _calls_of(stored), []
    days = {(tour.vehicle_id, tour.day) for tour in stored}
    shifts = {(pk, day): shifts_of(fleet[pk], day, now) for pk, day in days}
    for tour in stored:
        tour.vehicle = fleet[tour.vehicle_id]
        unit = Unit(tour, None, list(forecast(tour, calls[tour.pk], now)))
        own = [shift for shift in shifts[tour.vehicle_id, tour.day] if tour.number in shift.numbers]
        # In the small hours, a vehicle may have no more work than tonight's.
        leaves = next((stop.leaves for stop in unit.to_do), now)
        unit.shift = next((s for s in own[1:] if s.start <= leaves), next(iter(own), None))
        found.append(unit)
    return found


def _calls_of(tours: list[Tour]) -> dict[UUID, list[Call]]:
    """Each order and place is loaded once, where a join would make them anew for every call."""
    found, by_tour = Call.objects.filter(tour__in=tours), defaultdict(list)
    calls = list(found)
    requests = {r.pk: r for r in Request.objects.filter(pk__in=found.values("request")).order_by()}
    ids = {end for r in requests.values() for end in (r.origin_id, r.destination_id)}
    ids |= {call.site_id for call in calls if call.site_id}
    places = Location.objects.order_by().in_bulk(ids)
    for request in requests.values():
        request.origin = places[request.origin_id]
        request.destination = places[request.destination_id]
    for call in calls:
        if call.request_id in requests:  # Or a colleague has just taken it off.
            call.request, call.site = requests[call.request_id], places.get(call.site_id)
            by_tour[call.tour_id].append(call)
    return by_tour


def new_tour(vehicle: Vehicle, number: int, day: date | None, now: datetime) -> Tour:
    free_at = max(now, day_bounds(day, current_carrier().zone)[0]) if day else now
    return Tour(vehicle=vehicle, number=number, day=day, place=vehicle.start, free_at=free_at)


def unit_named(name: str, now: datetime) -> Unit:
    for unit in units(now, only=[full_name(name)]):
        return unit
    raise Refused(f"No vehicle on the board is called {quoted(name)}.")


def full_name(name: str) -> str:
    """A type with one vehicle needs no number."""
    return f"{name} #1" if name and Vehicle.objects.filter(name=name, count=1).exists() else name


def label_of(name: str) -> str:
    is_alone = Vehicle.objects.filter(name=name.removesuffix(" #1"), count=1).exists()
    return shown_name(name, int(is_alone))


def shifts_of(vehicle: Vehicle, day: date | None, now: datetime) -> list[Shift]:
    """That of a later day. With no day, last night's while it lasts, and then today's."""
    return list(_shift_of_day(vehicle, day) if day else _shifts_from(vehicle, now))


def day_of(vehicle: Vehicle, departure: datetime) -> date:
    """A route that leaves in the small hours belongs to the evening on which its shift began."""
    day, shift = date_of(departure), None
    if vehicle.shift_end and vehicle.shift_start and vehicle.shift_end <= vehicle.shift_start:
        shift = next(_shifts_from(vehicle, departure), None)
    return min(day, date_of(shift.start)) if shift else day


def _shift_of_day(vehicle: Vehicle, day: date) -> Iterator[Shift]:
    begins, ends = day_bounds(day, vehicle.start.zone)
    shift = shift_on(day, vehicle.to_row(), Places([vehicle.start.to_row()]))
    if shift and shift.start < ends and (shift.end or ends) > begins:
        yield replace(shift, start=max(shift.start, begins))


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
    return day_bounds(date_of(now), current_carrier().zone)


def date_of(instant: datetime) -> date:
    return instant.astimezone(current_carrier().zone).date()
