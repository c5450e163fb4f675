"""What the reports of a tour tell of its drives and its stays."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from planning.tables.speeds import shares_between

from .fleet import Unit
from .forecast import Expected, latest
from .models import Timing

SHORTEST_DRIVE = timedelta(minutes=3)  # Reports are to the minute.
MINUTE = timedelta(minutes=1)


def timings_of(unit: Unit) -> Iterator[Timing]:
    """Only of visits with a reported arrival. Without one, drive and stay cannot be told apart."""
    done = (stop for stop in unit.stops if stop.call.completed_at)
    visits = [list(stops) for _, stops in groupby(done, lambda stop: stop.call.place)]
    for before, stops in pairwise([[], *visits]):
        if stops[0].arrival < stops[0].departure:
            yield from _drive(unit, before[-1].departure, stops[0]) if before else ()
            yield from _stay(stops)


def _drive(unit: Unit, left: datetime, stop: Expected) -> Iterator[Timing]:
    """Not where the driver had a pause on the way, or time to spare."""
    call, vehicle = stop.call, unit.tour.vehicle
    has_time = latest(left, call.leaves_from, call.opens_at and call.opens_at - call.drive) > left
    is_plain = abs(call.drive - call.driving) < MINUTE and not has_time
    if is_plain and call.drive >= SHORTEST_DRIVE and stop.arrival > left:
        spans = shares_between(vehicle.hourly_speeds, left, stop.arrival, vehicle.start.zone)
        share = sum(share * ((end - start) / (stop.arrival - left)) for start, end, share in spans)
        yield Timing(at=left, planned=call.drive, actual=stop.arrival - left, assumed=share)


def _stay(stops: list[Expected]) -> Iterator[Timing]:
    calls, place = [stop.call for stop in stops], stops[0].call.place
    has_to_wait = any(call.opens_at and call.opens_at > stops[0].start for call in calls[1:])
    if has_to_wait or any(call.has_failed for call in calls):
        return
    own = (c.request.pickup_minutes if c.is_pickup else c.request.delivery_minutes for c in calls)
    yield Timing(
        at=stops[0].start,
        place=place,
        planned=sum((call.service for call in calls), timedelta(0)),
        actual=stops[-1].departure - stops[0].start,
        assumed=float(place.handling_minutes or 0) if None in own else None,
    )
