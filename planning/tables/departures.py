"""A timetable as dated departures."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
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


@dataclass(frozen=True, slots=True)
class DepartureState:
    """A departure as it is now expected to run, and what earlier plans have booked on it."""

    departure: Departure
    scheduled: datetime  # The timetable's departure, which identifies it through any delay.
    booked_kg: Decimal = Decimal(0)
    booked_m3: Decimal = Decimal(0)
    stated_kg: Decimal | None = None  # A capacity known for this day, in place of any estimate.

    @property
    def key(self) -> tuple[str, str, datetime]:
        return self.departure.row.service, self.departure.row.origin, self.scheduled

    @property
    def free_kg(self) -> Decimal | None:
        limit = self.departure.row.capacity_kg if self.stated_kg is None else self.stated_kg
        return None if limit is None else limit - self.booked_kg

    @property
    def free_m3(self) -> Decimal | None:
        limit = self.departure.row.capacity_m3
        return None if limit is None else limit - self.booked_m3

    def has_room_for(self, kg: Decimal, m3: Decimal) -> bool:
        pairs = (kg, self.free_kg), (m3, self.free_m3)
        return all(not load or free is None or load <= free for load, free in pairs)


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
