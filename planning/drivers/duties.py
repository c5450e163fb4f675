"""The desk's tours as drivers' work: which day's duty each stop belongs to."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import takewhile
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet

from planning.dispatch.fleet import Unit, date_of, units_of
from planning.dispatch.models import Tour
from planning.dispatch.tour_routes import route_of

from .models import Duty

OVERRUN = timedelta(hours=6)  # A route that runs so late into the next day is still its driver's.
LOOKS_BACK = timedelta(days=15)
Key = tuple[UUID, int, date]


class Times(NamedTuple):
    start: datetime
    end: datetime
    minutes: int  # On duty.


@dataclass(frozen=True, slots=True)
class Turn:
    """A vehicle's stops under one driver."""

    unit: Unit
    day: date

    @property
    def key(self) -> Key:
        return *self.unit.key, self.day

    @property
    def has_begun(self) -> bool:
        return any(stop.call.arrived_at for stop in self.unit.stops)

    def times(self) -> Times:
        start, end = self.unit.stops[0].leaves, self.unit.back_at
        assert end
        has_night = any(stop.call.has_night for stop in self.unit.stops)
        on_duty = route_of(self.unit).on_duty if has_night else end - start
        start, end = (at.replace(second=0, microsecond=0) for at in (start, end))
        return Times(start, end, max(0, round(on_duty.total_seconds() / 60)))


def key_of(duty: Duty) -> Key:
    return duty.vehicle_id, duty.number, duty.day


def lasting(now: datetime) -> Q:
    """The duties of earlier days that may not be over."""
    today = date_of(now)
    return Q(day__lt=today, day__gte=today - LOOKS_BACK, end__gt=now - OVERRUN)


def turns(tours: QuerySet[Tour], earlier: Iterable[Duty], now: datetime) -> Iterator[Turn]:
    """A running tour may hold the rest of an `earlier` duty, with today's route behind it."""
    today, last = date_of(now), {key_of(duty)[:2]: duty for duty in earlier}
    for unit in units_of(tours, now):
        duty, rest = None if unit.tour.day else last.get(unit.key), []
        if duty and (end := duty.end):
            rest = list(takewhile(lambda s: not (t := s.call.leaves_from) or t < end, unit.stops))
        if duty and rest:
            yield Turn(Unit(unit.tour, unit.shift, rest), duty.day)
        if own := unit.stops[len(rest) :]:
            yield Turn(Unit(unit.tour, unit.shift, own), unit.tour.day or today)


def follow(duty: Duty, turn: Turn | None, slack: timedelta = timedelta(0)) -> None:
    """Keeps the duty's times for when its tour is gone."""
    times = turn.times()._asdict() if turn else {"start": None, "end": None, "minutes": 0}
    is_near = turn and duty.end and abs(turn.times().end - duty.end) < slack
    if not is_near and any(getattr(duty, name) != value for name, value in times.items()):
        vars(duty).update(times)
        Duty.objects.filter(pk=duty.pk).update(**times)


def present_duty(unit: Unit, day: date, now: datetime) -> Duty | None:
    """The duty with the unit's next stop, or its last."""
    own = Duty.objects.filter(vehicle=unit.tour.vehicle_id, number=unit.tour.number)
    if day == date_of(now):
        found = list(turns(Tour.objects.filter(pk=unit.tour.pk), own.filter(lasting(now)), now))
        day = next((turn.day for turn in found if turn.unit.to_do), found[-1].day if found else day)
    return own.filter(day=day).select_related("driver").first()
