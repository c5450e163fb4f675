"""A week's routes with their drivers, and changing who drives what."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils import timezone

from planning.carriers.errors import Doubted, Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.dispatch import upkeep
from planning.dispatch.fleet import date_of, full_name
from planning.dispatch.models import Board, Call, Tour
from planning.fleet.models import Booking
from planning.formats import long_date
from planning.network.models import Driver
from planning.routes.services import FIRST_DAY, LAST_DAY
from planning.runs.models import Run
from planning.tables.drivers import DriverRow
from planning.tables.errors import quoted
from planning.tables.skills import lacking
from planning.tables.times import day_bounds
from planning.tables.vehicles import shown_name

from . import duties, wording
from .duties import Turn
from .engine import rules
from .engine.rules import Obstacle, Work
from .models import Duty

WEEK = timedelta(days=7)
LONGEST_DAY = timedelta(hours=18)  # A longer route stays out, and so takes the next day too.


@dataclass(frozen=True, slots=True)
class Entry:
    """A route of the week, as the roster shows it."""

    work: Work
    label: str
    faults: list[str]  # The rules that its driver breaks.
    why_nobody: str


class Week:
    def __init__(self, day: date) -> None:
        if not FIRST_DAY <= day <= LAST_DAY - WEEK:
            raise Refused(f"Choose a week between the years {FIRST_DAY.year} and {LAST_DAY.year}.")
        self.now, self.monday = timezone.now(), rules.monday_of(day)
        self.today = date_of(self.now)
        self.days = [self.monday + timedelta(days=n) for n in range(7)]
        self.records = {driver.name: driver for driver in Driver.with_places()}
        self.drivers: dict[str, DriverRow] = {n: d.to_row() for n, d in self.records.items()}
        near = Duty.objects.filter(day__range=(self.monday - 2 * WEEK, self.monday + 2 * WEEK))
        self._duties = {duties.key_of(d): d for d in near.select_related("vehicle", "driver")}
        self._turns: dict[tuple[str, date], Turn] = {}
        self._labels: dict[str, str] = {}
        self.works = sorted(self._read(), key=lambda work: (work.day, work.start, work.vehicle))

    def _read(self) -> Iterable[Work]:
        """With the drivers' work of the weeks beside it, which bears on their rests."""
        ahead = [day for day in self.days if day >= self.today]
        for day in ahead:
            upkeep.catch_up(self.now, day)
        running = Q(day=None) if self.today in ahead else Q(pk=None)
        earlier = Duty.objects.filter(duties.lasting(self.now))
        tours = Tour.objects.filter(running | Q(day__in=ahead))
        turns = {t.key: t for t in duties.turns(tours, earlier, self.now) if t.day in ahead}
        for key, duty in self._duties.items():
            if duty.day in ahead:
                duties.follow(duty, turns.get(key))
            elif duty.driver and duty.start and duty.end:
                self._labels[str(duty)] = shown_name(str(duty), duty.vehicle.count)
                last_day = _last_day(duty.day, duty.start, duty.end)
                times = duty.day, last_day, duty.start, duty.end, duty.minutes
                yield Work(str(duty), *times, driver=duty.driver.name, is_settled=True)
        known = {skill for driver in self.drivers.values() for skill in driver.qualifications}
        for key, turn in turns.items():
            self._turns[turn.unit.name, turn.day] = turn
            self._labels[turn.unit.name] = turn.unit.label
            yield _work_of(turn, self._duties.get(key), known)

    @cached_property
    def entries(self) -> list[Entry]:
        own, entries = rules.by_driver(self.works), []
        for work in (work for work in self.works if work.day in self.days):
            driver, faults, why = self.drivers.get(work.driver), [], ""
            if driver and work.day >= self.today:
                found = rules.obstacles(driver, work, own[work.driver])
                faults = [wording.of_fault(obstacle, driver, work) for obstacle in found]
            elif not driver:
                why = wording.why_nobody(work, self.drivers.values(), own)
            entries.append(Entry(work, self._labels[work.vehicle], faults, why))
        return entries

    def work_named(self, vehicle: str, day: date) -> Work:
        key = full_name(vehicle), day
        if day < self.today:
            raise Refused(f"{long_date(day)} has passed, and its roster can no longer change.")
        if key not in self._turns:
            raise Refused(f"{quoted(vehicle)} has no accepted route on {long_date(day)}.")
        return next(work for work in self.works if work.key == key)

    def store(self, works: Iterable[Work]) -> None:
        """For a caller that holds the lock."""
        for work in works:
            turn = self._turns[work.key]
            duty = self._duties.get(turn.key) or Duty(
                vehicle=turn.unit.tour.vehicle, number=turn.unit.tour.number, day=turn.day
            )
            duty.driver, duty.is_fixed = self.records.get(work.driver), work.is_fixed
            duty.start, duty.end, duty.minutes = work.start, work.end, work.minutes
            duty.save()
        Board.mark_changed()


def _work_of(turn: Turn, duty: Duty | None, qualifications: set[str]) -> Work:
    """A load's needs are the driver's too where they are something that drivers have."""
    vehicle, times = turn.unit.tour.vehicle, turn.times()
    loads = {stop.call.request for stop in turn.unit.stops}
    skills = {skill for load in loads for skill in load.skills}
    needs = skills - set(lacking(skills, {*qualifications, "adr"})) | set(vehicle.driver_needs)
    if any(load.un_number for load in loads):
        needs.update(lacking(["adr"], needs))
    return Work(
        turn.unit.name,
        turn.day,
        _last_day(turn.day, times.start, times.end),
        *times,
        depot=vehicle.start.code,
        needs=tuple(sorted(needs)),
        usual_driver=vehicle.driver,
        driver=duty.driver.name if duty and duty.driver else "",
        is_fixed=bool(duty and duty.is_fixed),
        is_settled=turn.has_begun,
    )


def _last_day(day: date, start: datetime, end: datetime) -> date:
    return max(day, date_of(end)) if end - start > LONGEST_DAY else day


def unstaffed(day: date) -> list[str]:
    """From the vehicles' bookings, which are quick to read. None for a carrier with no drivers."""
    if not Driver.objects.exists():
        return []
    now, (begins, ends) = timezone.now(), day_bounds(day, current_carrier().zone)
    lasting = Q(day__lt=day, day__gte=day - duties.LOOKS_BACK, end__gt=begins)
    found = Duty.objects.filter(Q(day=day) | lasting).select_related("driver")
    staffed = {
        (duty.vehicle_id, duty.number)
        for duty in found
        if not duty.driver or not duty.driver.is_absent(day)
    }
    is_a_route = Q(commitment__in=Call.objects.filter(completed_at=None).values("tour"))
    is_a_route |= Q(commitment__in=Run.objects.values("pk"))
    booked = Booking.objects.filter(is_a_route, start__lt=ends, end__gt=max(begins, now))
    return sorted(
        {
            shown_name(f"{booking.vehicle} #{booking.number}", booking.vehicle.count)
            for booking in booked.select_related("vehicle")
            if (booking.vehicle_id, booking.number) not in staffed
        }
    )


@exclusive()
def choose(
    day: date,
    vehicle: str,
    driver: str,
    by: User | None,
    fixed: bool = True,
    confirmed: bool = False,
) -> None:
    """An empty `driver` leaves the route without one. No search changes a `fixed` choice."""
    week = Week(day)
    work, row = week.work_named(vehicle, day), week.drivers.get(driver)
    if driver and row is None:
        raise Refused(f"You have no driver {quoted(driver)}.")
    if row and driver != work.driver:
        found = list(rules.obstacles(row, work, rules.by_driver(week.works)[driver]))
        if Obstacle.ABSENT in found:
            raise Refused(f"{driver} is absent then. Change the absence first.")
        if found and not confirmed:
            faults = " ".join(wording.of_fault(obstacle, row, work) for obstacle in found)
            raise Doubted(f"{faults} Put {driver} on this route all the same?")
    week.store([replace(work, driver=driver, is_fixed=fixed)])
    audit(by, f"Put {driver or 'nobody'} on {work.vehicle} for {day}.")
