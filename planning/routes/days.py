"""The work of one planning day."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date, timedelta

from django.db.models import Min, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from planning.carriers.scoping import current_carrier
from planning.network.assignment import meant_for, waiting_for
from planning.network.describing import as_described_now
from planning.network.models import Distance, Location, Request, Status, Vehicle
from planning.tables.places import Places
from planning.tables.requests import Planning, RequestRow
from planning.tables.times import day_bounds

from .roads import network
from .travel import TravelSource
from .workload import Shift, Workload, codes_used, set_apart


def today() -> date:
    return timezone.localdate(timezone=current_carrier().zone)


def open_requests(day: date) -> QuerySet[Request]:
    return requests_of(day).filter(meant_for(Planning.ROUTES), status=Status.OPEN)


def requests_of(day: date) -> QuerySet[Request]:
    """Those ready before the day ends, unless they were due before it began."""
    start, end = day_bounds(day, current_carrier().zone)
    # With no ready time, a request waits for the day of the first time that it does name.
    named = Request.with_places().alias(
        first=Coalesce("ready", "pickup_until", "deliver_from", "due")
    )
    chosen = named.filter(Q(first__lt=end) | Q(first=None))
    return chosen.exclude(due__lt=start).order_by("reference")


def next_day_with_work(after: date | None = None) -> date:
    """The day that a dispatcher most likely wants to plan. `after` skips the days up to it."""
    current = waiting_for(Planning.ROUTES).exclude(due__lt=timezone.now())
    current = current.annotate(begins=Coalesce("ready", "pickup_until", "deliver_from", "due"))
    if after:
        current = current.filter(begins__gte=day_bounds(after, current_carrier().zone)[1])
    first = current.aggregate(first=Min("begins"))["first"]
    if first is None:
        return today() + timedelta(days=1)
    return max(today(), timezone.localdate(first, current_carrier().zone))


def workload_of(
    requests: Iterable[RequestRow], shifts: Iterable[Shift], places: Places
) -> Workload:
    requests = tuple(requests)
    shifts = set_apart(shifts, {request.pinned_to for request in requests})
    codes = codes_used(shifts, requests)
    return Workload(tuple(places[code] for code in codes), shifts, requests, travel_between(codes))


def described_now(workload: Workload) -> Workload:
    vehicles = as_described_now(Vehicle, (shift.vehicle for shift in workload.shifts))
    return replace(
        workload,
        locations=as_described_now(Location, workload.locations),
        requests=as_described_now(Request, workload.requests),
        shifts=tuple(replace(s, vehicle=v) for s, v in zip(workload.shifts, vehicles, strict=True)),
    )


def travel_between(codes: Collection[str]) -> TravelSource:
    carrier = current_carrier()
    own = Distance.objects.filter(origin__code__in=codes, destination__code__in=codes)
    legs = own.values_list("origin__code", "destination__code", "km", "minutes")
    return TravelSource(
        carrier.detour_factor,
        carrier.speed_kmh,
        by_road=carrier.uses_roads and network.is_configured(),
        own_legs=tuple((start, end, float(km), float(minutes)) for start, end, km, minutes in legs),
    )
