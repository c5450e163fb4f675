"""A timetable as dated departures."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from .errors import TableError
from .places import Places
from .timetable import DAY, ServiceRow, times_on

# A day of a pattern is local, and differs from the day in UTC by one at most.
MAX_WEEKLY = 1_000_000
NEAR = timedelta(days=30)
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


def periods(spans: Iterable[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
    """Joined where they are near, so that work years apart does not bring the years between."""
    joined: list[tuple[datetime, datetime]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + NEAR:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def departures(
    rows: Iterable[ServiceRow], places: Places, start: datetime, end: datetime
) -> list[Departure]:
    """Those that leave from `start` to `end`, both included, in the order of the rows."""
    rows = list(rows)
    if (count := sum(_about_as_many(row, start, end) for row in rows)) > MAX_WEEKLY:
        raise TableError.of(
            f"The weekly timetable has about {count:,} departures in that time, and one plan takes "
            f"up to {MAX_WEEKLY:,}. Plan a shorter time, or one network."
        )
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


def _about_as_many(row: ServiceRow, start: datetime, end: datetime) -> int:
    first, last = (
        max(start.date(), row.valid_from or date.min),
        min(end.date(), row.valid_until or date.max),
    )
    return max(0, (last - first).days * len(row.weekdays or "") // 7)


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
