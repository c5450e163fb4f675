"""A shift's times as the search sees them: breaks, rests, nights and slow hours."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from planning.fleet.driving_hours import driven_since_break, duty_after, latest_end
from planning.fleet.workload import MOST_DAYS, Shift
from planning.solvers.routing.problem import Break, Rest, Slowdown, VehicleType
from planning.tables.speeds import shares_between
from planning.tables.times import on_day
from planning.tables.vehicles import REST_AFTER_MINUTES, REST_MINUTES, VehicleRow

Seconds = Callable[[datetime], float]
LONGEST_ROUTE = timedelta(days=MOST_DAYS + 1)  # For rules that need an end where a shift has none.


def with_times(vehicle: VehicleType, shift: Shift, zone: ZoneInfo, seconds: Seconds) -> VehicleType:
    row, start = shift.vehicle, shift.start
    end = min(shift.end or start + LONGEST_ROUTE, start + LONGEST_ROUTE)
    breaks = tuple(_breaks(row, start, end, zone, seconds))
    vehicle = replace(
        vehicle,
        breaks=breaks if shift.days or row.driving_rules else breaks[:1],
        rest=_rest(shift),
        nights=tuple((seconds(a.end), seconds(b.start)) for a, b in pairwise(shift.days)),
    )
    if row.driving_rules:
        vehicle = replace(
            vehicle,
            available_until=seconds(latest_end(shift.worked, start, end)),
            duty=duty_after(shift.worked, (start, end), zone, seconds),
        )
    if row.hourly_speeds:
        # A route that overruns its shift is timed too, to say by how much.
        shares = shares_between(row.hourly_speeds, start, end + timedelta(days=1), zone)
        fastest = max(share for *_, share in shares)
        vehicle = replace(
            vehicle,
            available_until=min(vehicle.available_until, seconds(end)),
            speed_factor=vehicle.speed_factor * fastest,
            slowdowns=tuple(
                Slowdown(seconds(begins), seconds(ends), share / fastest)
                for begins, ends, share in shares
                if share < fastest
            ),
        )
    return vehicle


def _rest(shift: Shift) -> Rest | None:
    """Under the EU's rules, a vehicle's own columns can only be stricter."""
    row = shift.vehicle
    after, minutes = row.rest_after_minutes or REST_AFTER_MINUTES, row.rest_minutes or REST_MINUTES
    if not row.driving_rules:
        return Rest(60 * after, 60 * minutes) if row.rests else None
    stint, halt = 60 * min(after, REST_AFTER_MINUTES), 60 * max(minutes, REST_MINUTES)
    driven = driven_since_break(shift.worked, shift.start).total_seconds()
    return Rest(stint, halt, min(stint, driven))


def _breaks(
    row: VehicleRow, start: datetime, end: datetime, zone: ZoneInfo, seconds: Seconds
) -> Iterator[Break]:
    """Those whose window is still open in the shift, which may begin on the evening before."""
    if row.break_from is None or row.break_until is None or not row.break_minutes:
        return
    today = start.astimezone(zone).date()
    for day in (today + timedelta(days=offset) for offset in range(-1, (end - start).days + 2)):
        opens = on_day(day, row.break_from, zone)
        overnight = timedelta(days=row.break_until < row.break_from)
        closes = on_day(day + overnight, row.break_until, zone)
        if start <= closes and opens < end:
            window = seconds(opens), seconds(closes)
            yield Break((window,), 60 * row.break_minutes, may_be_off_duty=True)
