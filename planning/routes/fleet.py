"""Which vehicles are free on a day, and booking them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.network.commitments import unchanged
from planning.network.models import Vehicle
from planning.tables.places import Places
from planning.tables.times import day_bounds

from .models import Booking
from .results import PlannedRoute
from .workload import Shift, shift_on

Span = tuple[datetime, datetime]
NEVER = datetime.max.replace(tzinfo=UTC)


def free_shifts(day: date, places: Places, replacing: UUID | None = None) -> tuple[Shift, ...]:
    """What the commitment `replacing` has booked counts as free."""
    bookings = Booking.objects.exclude(commitment=replacing) if replacing else Booking.objects.all()
    shifts: list[Shift] = []
    for vehicle in Vehicle.with_places():
        if shift := shift_on(day, vehicle.to_row(), places):
            shifts += _still_free(
                shift, bookings.filter(vehicle=vehicle), day_bounds(day, vehicle.start.zone)
            )
    return tuple(shifts)


def _still_free(shift: Shift, bookings: QuerySet[Booking], day: Span) -> Iterator[Shift]:
    """What the clock and accepted plans have left of a shift, for each group of vehicles."""
    now = timezone.now().replace(second=0, microsecond=0)
    # A day that has passed is planned whole, as a what-if.
    start, end = max(shift.start, now if day[0] <= now < day[1] else day[0]), shift.end or NEVER
    taken: dict[int, list[Span]] = defaultdict(list)
    for booking in bookings.filter(end__gt=start).order_by("start"):
        taken[booking.number].append((booking.start, booking.end))
    groups: dict[Span, list[int]] = defaultdict(list)
    for number in shift.numbers:
        # Only a vehicle that comes back to its start can drive a second route that day.
        if shift.vehicle.end != shift.vehicle.start and any(
            begins < day[1] for begins, _ in taken[number]
        ):
            continue
        gaps = [gap for gap in _gaps((start, end), taken[number]) if gap[0] < day[1]]
        if gaps:
            groups[max(gaps, key=lambda gap: gap[1] - gap[0])].append(number)
    for (opens, closes), numbers in groups.items():
        yield replace(
            shift, numbers=tuple(numbers), start=opens, end=None if closes == NEVER else closes
        )


def _gaps(span: Span, taken: Iterable[Span]) -> Iterator[Span]:
    free_from, end = span
    for begins, ends in [*taken, (end, end)]:
        if free_from < min(begins, end):
            yield free_from, min(begins, end)
        free_from = max(free_from, ends)


@exclusive()
def book(routes: Iterable[PlannedRoute], shifts: Iterable[Shift], commitment: UUID) -> None:
    routes = list(routes)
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
