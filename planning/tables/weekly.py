"""When a weekly pattern runs on one day, right across midnight and clock changes."""

from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from .places import Places
from .times import on_day

if TYPE_CHECKING:
    from .timetable import ServiceRow

DAY = timedelta(days=1)


def times_on(
    day: date, row: "ServiceRow", places: Places
) -> tuple[datetime, datetime, datetime | None]:
    """Departure, arrival and late arrival of the service that starts on `day`."""
    start, end = places[row.origin].zone, places[row.destination].zone
    day += (row.departure_day_offset or 0) * DAY
    departs = on_day(day, _clock(row.departure), start)
    if row.arrival_day_offset is None:
        arrives = _next(row.arrival, end, departs + timedelta(seconds=1))
    else:
        arrives = on_day(day + row.arrival_day_offset * DAY, _clock(row.arrival), end)
    return departs, arrives, _next(row.late_arrival, end, arrives) if row.late_arrival else None


def days_until(day: date, clock: Any, zone: ZoneInfo, not_before: datetime) -> int:
    return max(0, (_next(clock, zone, not_before).astimezone(zone).date() - day).days)


def _next(clock: Any, zone: ZoneInfo, not_before: datetime) -> datetime:
    day = not_before.astimezone(zone).date()
    today = on_day(day, clock, zone)
    return today if today >= not_before else on_day(day + DAY, clock, zone)


def _clock(value: datetime | time) -> time:
    assert isinstance(value, time), "only a weekly pattern has times on any day"
    return value
