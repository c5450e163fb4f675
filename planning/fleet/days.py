"""The work of one planning day."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db.models import F, Min, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from planning.carriers.scoping import current_carrier
from planning.network import sql
from planning.network.models import (
    IN_HAND,
    Distance,
    Fulfilment,
    Location,
    Request,
    Status,
    Subcontractor,
    Vehicle,
)
from planning.network.stored_rows import as_described_now
from planning.orders.assignment import meant_for, waiting_for
from planning.tables.distances import DistanceRow
from planning.tables.places import Places
from planning.tables.requests import Planning, RequestRow
from planning.tables.times import day_bounds, on_day
from planning.travel import matrices
from planning.travel.source import DETOUR_FACTOR, SPEED_KMH, TravelSource

from .workload import Shift, Workload, codes_used, set_apart


def today() -> date:
    return timezone.localdate(timezone=current_carrier().zone)


def open_requests(day: date, until: date | None = None) -> QuerySet[Request]:
    return requests_of(day, until).filter(meant_for(Planning.ROUTES), status=Status.OPEN)


def requests_of(day: date, until: date | None = None) -> QuerySet[Request]:
    """Those ready before the last day ends, unless they were due before the first began.

    A night shift takes in what is ready before it ends, and does not have time for the day after.
    """
    zone = current_carrier().zone
    start, end = day_bounds(day, zone)[0], day_bounds(until or day, zone)[1]
    # With no ready time, an order waits for the day of the first time that it does name.
    named = Request.with_places().alias(
        first=Coalesce("ready", "pickup_until", "deliver_from", "due"),
        closes=Coalesce("pickup_until", "due"),
    )
    is_ready = Q(first__lt=end) | Q(first=None)
    if dawn := _end_of_night_shifts(until or day):
        is_ready |= Q(Q(closes__lte=dawn) | Q(closes=None), first__lte=dawn)
    return named.filter(is_ready, is_split=False).exclude(due__lt=start).order_by("reference")


def _end_of_night_shifts(day: date) -> datetime | None:
    by_night = Vehicle.objects.filter(shift_end__lte=F("shift_start"), count__gt=0)
    ends = by_night.values_list("shift_end", "start__time_zone")
    morning = day + timedelta(days=1)
    return max((on_day(morning, at, ZoneInfo(zone)) for at, zone in ends if at), default=None)


def next_day_with_work(after: date | None = None, among: QuerySet[Request] | None = None) -> date:
    """The day that a dispatcher most likely wants to plan. `after` skips the days up to it."""
    waiting = waiting_for(Planning.ROUTES) if among is None else among
    current = waiting.exclude(due__lt=timezone.now())
    current = current.annotate(begins=Coalesce("ready", "pickup_until", "deliver_from", "due"))
    if after:
        current = current.filter(begins__gte=day_bounds(after, current_carrier().zone)[1])
    first = current.aggregate(first=Min("begins"))["first"]
    if first is None:
        return today() + timedelta(days=1)
    return max(today(), timezone.localdate(first, current_carrier().zone))


def workload_of(
    requests: Iterable[RequestRow],
    shifts: Iterable[Shift],
    places: Places,
    also: Iterable[str] = (),
) -> Workload:
    """`also` has the codes of more places that routes may visit."""
    requests, shifts = tuple(requests), tuple(shifts)
    riding = riding_of(requests)
    codes = sorted({*codes_used(shifts, requests), *also})
    # A partner relies on us for its order, and a customer for a second attempt.
    promised = Request.objects.filter(status=Status.OPEN).exclude(owner_name="", follow_up="")
    owners = dict(promised.values_list("reference", "owner_name"))
    references = frozenset(row.reference for row in requests if row.reference in owners)
    return Workload(
        tuple(places[code] for code in codes),
        set_apart(shifts, {*(request.pinned_to for request in requests), *riding.values()}),
        requests,
        travel_between(codes),
        tuple(firm.to_row() for firm in Subcontractor.objects.all()),
        promised=references,
        of_partners=frozenset(filter(owners.get, references)),
        riding=riding,
    )


def riding_of(requests: Collection[RequestRow]) -> dict[str, str]:
    """By a word of `same_vehicle`: the vehicle that has another such order already."""
    if not (words := {request.same_vehicle.casefold() for request in requests} - {""}):
        return {}
    held = Request.objects.filter(status__in=IN_HAND, fulfilment=Fulfilment.OWN_FLEET)
    mates = held.exclude(same_vehicle="").exclude(vehicle="")
    own = {request.reference for request in requests}
    return {
        word.casefold(): vehicle
        for reference, word, vehicle in mates.values_list("reference", "same_vehicle", "vehicle")
        if word.casefold() in words and reference not in own
    }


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
    among = sql.among(codes)
    own = Distance.objects.filter(origin__code__in=among, destination__code__in=among)
    legs = own.values_list("origin__code", "destination__code", "km", "minutes", "profile")
    by_road = carrier.uses_roads and matrices.is_configured()
    estimate = carrier.detour_factor, carrier.speed_kmh
    is_slowed = carrier.slows_short_trips and estimate == (DETOUR_FACTOR, SPEED_KMH)
    return TravelSource(*estimate, by_road, slows_short_trips=is_slowed).with_distances(
        DistanceRow(origin=start, destination=end, km=km, minutes=minutes, profile=profile)
        for start, end, km, minutes, profile in legs
    )
