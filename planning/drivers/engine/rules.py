"""Who may drive what. This is the search's specification, and it explains the roster's page."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from functools import cache

from planning.fleet.driving_hours import DAILY_REST
from planning.tables.drivers import DriverRow
from planning.tables.folding import key
from planning.tables.skills import lacking

WEEKLY_HOURS = 48  # The mean that Directive 2002/15/EC allows.
MOST_DAYS = 6
_lacking = cache(lacking)


@dataclass(frozen=True, slots=True)
class Work:
    """What one vehicle does on a day, or on the days of a route that stays out."""

    vehicle: str  # Such as “Van #2”.
    day: date
    last_day: date
    start: datetime
    end: datetime
    minutes: int  # On duty.
    depot: str = ""
    needs: tuple[str, ...] = ()
    usual_driver: str = ""
    driver: str = ""
    is_fixed: bool = False  # A dispatcher has chosen the driver, or that it has none.
    is_settled: bool = False  # It has begun, or is of another week.

    @property
    def key(self) -> tuple[str, date]:
        return self.vehicle, self.day

    @property
    def days(self) -> list[date]:
        return [self.day + timedelta(days=n) for n in range((self.last_day - self.day).days + 1)]


class Obstacle(StrEnum):
    """The most lasting comes first."""

    DEPOT = "depot"
    QUALIFICATION = "qualification"
    DAY_OFF = "day_off"
    ABSENT = "absent"
    REST = "rest"
    HOURS = "hours"
    DAYS = "days"


def obstacles(driver: DriverRow, work: Work, own: Iterable[Work]) -> Iterator[Obstacle]:
    """`own` is the driver's work, with or without this."""
    days, monday = work.days, monday_of(work.day)
    if driver.depot and driver.depot != work.depot:
        yield Obstacle.DEPOT
    if missing_qualifications(driver, work):
        yield Obstacle.QUALIFICATION
    if not all(map(driver.works_on, days)):
        yield Obstacle.DAY_OFF
    if any(map(driver.is_absent, days)):
        yield Obstacle.ABSENT
    others = [other for other in own if other.key != work.key]
    if any(o.start < work.end + DAILY_REST and work.start < o.end + DAILY_REST for o in others):
        yield Obstacle.REST
    if minutes_in(monday, [*others, work]) > most_minutes(driver):
        yield Obstacle.HOURS
    if len(days_in(monday, [*others, work])) > MOST_DAYS:
        yield Obstacle.DAYS


def missing_qualifications(driver: DriverRow, work: Work) -> list[str]:
    return _lacking(work.needs, driver.qualifications)


def is_usual(driver: DriverRow, work: Work) -> bool:
    names = work.vehicle.casefold(), work.vehicle.rpartition(" #")[0].casefold()
    is_named = bool(work.usual_driver) and key(work.usual_driver) == key(driver.name)
    return is_named or driver.usual_vehicle.casefold() in names


def most_minutes(driver: DriverRow) -> int:
    return int(60 * (WEEKLY_HOURS if driver.weekly_hours is None else driver.weekly_hours))


def minutes_in(monday: date, works: Iterable[Work]) -> int:
    """A route counts in the week in which it begins."""
    return sum(work.minutes for work in works if 0 <= (work.day - monday).days < 7)


def days_in(monday: date, works: Iterable[Work]) -> set[date]:
    return {day for work in works for day in work.days if 0 <= (day - monday).days < 7}


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def by_driver(works: Sequence[Work]) -> defaultdict[str, list[Work]]:
    found = defaultdict(list)
    for work in works:
        found[work.driver].append(work)
    return found
