"""From an order's times to the days on which it may leave. No Django."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from planning.tables.requests import RequestRow
from planning.tables.times import day_bounds

from .inputs import Container, Schedule, Terms

ONE_DAY = timedelta(days=1)


def first_day(request: RequestRow, schedule: Schedule, zone: ZoneInfo) -> date | None:
    """The first on which it is ready at departure, and would not arrive too early."""
    limits = _at_origin(request.ready, request.deliver_from, schedule)
    if not limits:
        return None
    local = max(limits).astimezone(zone)
    return local.date() + ONE_DAY * (local.time() > schedule.departs_at)


def last_day(request: RequestRow, schedule: Schedule, zone: ZoneInfo) -> date | None:
    limits = _at_origin(request.pickup_until, request.due, schedule)
    if not limits:
        return None
    local = min(limits).astimezone(zone)
    return local.date() - ONE_DAY * (local.time() < schedule.departs_at)


def container_on(day: date, request: RequestRow, corridor: Terms, now: datetime) -> Container:
    """An overdue one has to leave, and may do so either way. Others are never made late."""
    schedule, zone = corridor.schedule, corridor.origin.zone
    first, last = first_day(request, schedule, zone) or day, last_day(request, schedule, zone)
    is_overdue = request.due is not None and request.due < max(now, day_bounds(day, zone)[0])
    is_in_time = last is None or last >= day
    is_sailing = corridor.sails_on(day) and corridor.departure_on(day) >= now
    return Container(
        request,
        first,
        last,
        is_overdue,
        can_sail=is_sailing and first <= day and (is_in_time or is_overdue),
        can_wait=last is None or last >= corridor.sailing_after(day),
    )


def _at_origin(
    pickup: datetime | None, delivery: datetime | None, schedule: Schedule
) -> list[datetime]:
    leaves = delivery and delivery - timedelta(hours=schedule.transit_hours)
    return [instant for instant in (pickup, leaves) if instant]
