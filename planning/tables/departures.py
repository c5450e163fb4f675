"""A timetable as dated departures."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple

from .places import Places
from .timetable import ServiceRow
from .weekly import DAY, times_on

# A day of a pattern is local, and differs from the day in UTC by one at most.
SLACK = 2 * DAY


class Departure(NamedTuple):
    """Instants are in UTC."""

    row: ServiceRow
    departs: datetime
    arrives: datetime
    arrives_late: datetime | None


def departures(
    rows: Iterable[ServiceRow], places: Places, start: datetime, end: datetime
) -> list[Departure]:
    """Those that leave from `start` to `end`, both included, in the order of the rows."""
    found = []
    for row in rows:
        if row.weekdays:
            found += [
                d
                for d in _weekly(row, places, start.date(), end.date())
                if start <= d.departs <= end
            ]
        elif start <= row.departure <= end:  # type: ignore[operator]
            found.append(Departure(row, row.departure, row.arrival, row.late_arrival))  # type: ignore[arg-type]
    return found


def _weekly(row: ServiceRow, places: Places, first: date, last: date) -> Iterator[Departure]:
    day = max(
        first - SLACK - timedelta(days=row.departure_day_offset or 0), row.valid_from or date.min
    )
    while day <= min(last + SLACK, row.valid_until or date.max):
        if str(day.isoweekday()) in row.weekdays:
            yield _on(day, row, places)
        day += DAY


def _on(day: date, row: ServiceRow, places: Places) -> Departure:
    departs, arrives, late = times_on(day, row, places)
    usual_departs, usual_arrives, _ = times_on(day - 7 * DAY, row, places)
    usual = usual_arrives - usual_departs
    # A clock change can swallow a short trip, which then takes as long as it did a week before.
    if (arrives <= departs or arrives - departs > usual + DAY / 2) and usual > timedelta(0):
        shift = departs + usual - arrives
        arrives, late = arrives + shift, late and late + shift
    return Departure(row, departs, max(arrives, departs + timedelta(minutes=1)), late)
