"""Which vehicles are free on a day, and booking them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any
from uuid import UUID, uuid5

from django.db.models import QuerySet
from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.network.models import Vehicle
from planning.orders.commitments import unchanged
from planning.tables.places import Places
from planning.tables.requests import RequestRow
from planning.tables.times import day_bounds

from .driving_hours import LOOKS_AROUND, Stint, breaches
from .models import Booking, DrivenStint
from .results import PlannedRoute
from .signals import routes_booked
from .workdays import is_whole
from .workload import Shift, Workday, shift_over

Span = tuple[datetime, datetime]
NEVER = datetime.max.replace(tzinfo=UTC)


def free_shifts(
    day: date,
    places: Places,
    replacing: UUID | None = None,
    until: date | None = None,
    requests: Collection[RequestRow] = (),
    freeing: Collection[UUID] = (),
) -> tuple[Shift, ...]:
    """What the commitment `replacing` has booked counts as free, and so do the tours `freeing`."""
    bookings = Booking.objects.exclude(commitment__in=[*freeing, *filter(None, [replacing])])
    shifts: list[Shift] = []
    for vehicle in Vehicle.with_places():
        if shift := shift_over(day, until, vehicle.to_row(), places, requests):
            zone = vehicle.start.zone
            days = day_bounds(day, zone)[0], day_bounds(until or day, zone)[1]
            worked = stints_around(vehicle, days, freeing)
            shifts += _still_free(shift, bookings.filter(vehicle=vehicle), days, worked)
    return tuple(shifts)


def stints_around(
    vehicle: Vehicle, span: Span, but: Collection[UUID] = ()
) -> dict[int, tuple[Stint, ...]]:
    """By the vehicle's number: what counts towards its driver's hours, if it has rules for them."""
    worked: dict[int, tuple[Stint, ...]] = {}
    if vehicle.driving_rules:
        near = {"end__gt": span[0] - LOOKS_AROUND, "start__lt": span[1] + LOOKS_AROUND}
        found = DrivenStint.objects.filter(vehicle=vehicle, **near).exclude(commitment__in=but)
        for each in found.order_by("start"):
            stint = Stint(each.start, each.end, each.driving)
            worked[each.number] = (*worked.get(each.number, ()), stint)
    return worked


def _still_free(
    shift: Shift, bookings: QuerySet[Booking], days: Span, worked: Mapping[int, tuple[Stint, ...]]
) -> Iterator[Shift]:
    """What the clock and accepted plans have left of a shift, for each group of vehicles."""
    now = timezone.now().replace(second=0, microsecond=0)
    start = shift.start if is_whole(shift) else max(shift.start, days[0])
    if now < days[1]:  # Days that have passed are planned whole, as a what-if.
        start = max(start, now)
    taken: dict[int, list[Span]] = defaultdict(list)
    for booking in bookings.filter(end__gt=start).order_by("start"):
        taken[booking.number].append((booking.start, booking.end))
    groups: dict[Shift, list[int]] = defaultdict(list)
    for number in shift.numbers:
        own = replace(shift, numbers=(), worked=worked.get(number, ()))
        if is_whole(shift):
            frees = list(map(own.during, _free_days(shift, start, taken[number])))
        elif gap := _longest_gap(shift, (start, shift.end or NEVER), days[1], taken[number]):
            free = replace(own, start=gap[0], end=None if gap[1] == NEVER else gap[1])
            frees = [free.during([Workday(shift.days[0].day, *gap)]) if shift.days else free]
        else:
            frees = []
        for free in frees:
            groups[free].append(number)
    return (replace(free, numbers=tuple(numbers)) for free, numbers in groups.items())


def _free_days(shift: Shift, start: datetime, taken: list[Span]) -> list[list[Workday]]:
    """Each day's longest gap, in runs that no accepted route interrupts."""
    runs: list[list[Workday]] = []
    for day in shift.days:
        own = [(begins, ends) for begins, ends in taken if ends > day.start]
        if gap := _longest_gap(shift, (max(start, day.start), day.end), day.end, own):
            if not runs or any(runs[-1][-1].end <= begins < gap[0] for begins, _ in taken):
                runs.append([])
            runs[-1].append(Workday(day.day, *gap))
    return runs


def _longest_gap(shift: Shift, span: Span, begins_by: datetime, taken: list[Span]) -> Span | None:
    # Only a vehicle that comes back to its start can drive a second route that day.
    if shift.vehicle.end != shift.vehicle.start and any(begins < begins_by for begins, _ in taken):
        return None
    gaps = (gap for gap in _gaps(span, taken) if gap[0] < begins_by)
    return max(gaps, key=lambda gap: gap[1] - gap[0], default=None)


def _gaps(span: Span, taken: Iterable[Span]) -> Iterator[Span]:
    free_from, end = span
    for begins, ends in [*taken, (end, end)]:
        if free_from < min(begins, end):
            yield free_from, min(begins, end)
        free_from = max(free_from, ends)


@exclusive()
def book(routes: Iterable[PlannedRoute], shifts: Iterable[Shift], commitment: UUID) -> None:
    routes, shifts = list(routes), list(shifts)
    names = {route.vehicle for route in routes}
    vehicles = unchanged(
        Vehicle, [shift.vehicle for shift in shifts if shift.vehicle.name in names]
    )
    clashes = []
    for route in routes:
        unit = {"vehicle": vehicles[route.vehicle], "number": route.number}
        if Booking.objects.filter(
            **unit, start__lt=route.arrival, end__gt=route.departure
        ).exists():
            clashes.append(route.name)
        Booking.objects.create(
            **unit, commitment=commitment, start=route.departure, end=route.arrival
        )
    if clashes:
        raise Refused(f"Another accepted plan now uses {listed(clashes)}. Plan again.")
    _require_lawful(routes, shifts, vehicles)
    count_hours((commitment, vehicles[r.vehicle].pk, r.number, r.stints) for r in routes)
    ids = {name: vehicle.pk for name, vehicle in vehicles.items()}
    routes_booked.send(None, commitment=commitment, routes=routes, vehicles=ids)


def route_id(commitment: UUID, vehicle_id: object, route: PlannedRoute) -> UUID:
    """By which the desk and the ledger know an accepted route."""
    return uuid5(commitment, f"{vehicle_id} {route.number} {route.departure.timestamp()}")


def _require_lawful(
    routes: list[PlannedRoute], shifts: list[Shift], vehicles: Mapping[str, Vehicle]
) -> None:
    """Together with the work that was accepted after the plan was made."""
    for name in dict.fromkeys(r.name for r in routes if vehicles[r.vehicle].driving_rules):
        own = [route for route in routes if route.name == name]
        vehicle, new = vehicles[own[0].vehicle], [stint for r in own for stint in r.stints]
        span = min(stint.start for stint in new), max(stint.end for stint in new)
        worked = stints_around(vehicle, span).get(own[0].number, ())
        known = {stint for shift in shifts if name in shift.names for stint in shift.worked}
        zone = vehicle.start.zone
        if set(worked) - known and (
            broken := breaches([*worked, *new], zone) - breaches(worked, zone)
        ):
            raise Refused(
                f"With the work accepted since, {name} would not keep {min(broken)[0]}. Plan again."
            )


def count_hours(work: Iterable[tuple[UUID, Any, int, Iterable[Stint]]]) -> None:
    """Each has its commitment, its vehicle's id and number, and its stints."""
    carrier = current_carrier()
    DrivenStint.objects.bulk_create(
        DrivenStint(
            carrier=carrier,
            commitment=commitment,
            vehicle_id=vehicle_id,
            number=number,
            **stint._asdict(),
        )
        for commitment, vehicle_id, number, stints in work
        for stint in stints
    )


def reserve(times: Iterable[tuple[UUID, Any, int, Span]]) -> None:
    """For vehicles known to be free. Each has its commitment, vehicle's id, number and time."""
    carrier = current_carrier()
    Booking.objects.bulk_create(
        Booking(
            carrier=carrier,
            commitment=commitment,
            vehicle_id=vehicle_id,
            number=number,
            start=start,
            end=end,
        )
        for commitment, vehicle_id, number, (start, end) in times
    )


def release(commitment: UUID) -> None:
    Booking.objects.filter(commitment=commitment).delete()
    DrivenStint.objects.filter(commitment=commitment).delete()
