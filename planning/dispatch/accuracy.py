"""How far plans were off, by hour and by place, and the corrections that follow from that."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta
from statistics import median
from uuid import UUID

from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.network import editing
from planning.network.models import Location, Vehicle
from planning.tables.locations import MAX_MINUTES
from planning.tables.sheet import Cell
from planning.tables.speeds import LEAST_PERCENT, MOST_PERCENT

from .fleet import units_of
from .models import Timing, Tour
from .timings import MINUTE, timings_of

DAYS = 91
LEAST_TIMINGS = 5  # Before a correction is offered.
PERCENT_STEP, LEAST_MINUTES_OFF = 5, 2


@dataclass(frozen=True, slots=True)
class ByHour:
    hour: int
    count: int
    off: float  # By which share the median drive took longer than planned.
    percent: int | None  # Of the usual speed, at which that would have been right.


@dataclass(frozen=True, slots=True)
class ByPlace:
    place: Location
    count: int
    planned: timedelta
    actual: timedelta
    minutes: int | None  # Its right handling time, if that differs from the stored one.


@dataclass(frozen=True, slots=True)
class Accuracy:
    by_hour: list[ByHour]
    by_place: list[ByPlace]

    @property
    def speeds(self) -> str:
        """As the column `hourly_speeds` has them."""
        spans: list[list[int]] = []
        for row in (row for row in self.by_hour if row.percent not in (None, 100)):
            if spans and spans[-1][1:] == [row.hour, row.percent]:
                spans[-1][1] += 1
            else:
                spans.append([row.hour, row.hour + 1, row.percent or 100])
        return "; ".join(f"{a:02}:00-{b % 24:02}:00 {percent}%" for a, b, percent in spans)


def report() -> Accuracy:
    """By medians, since a report that is made late is far off."""
    now, zone = timezone.now(), current_carrier().zone
    stored = Timing.objects.filter(at__gte=now - timedelta(days=DAYS)).select_related("place")
    running = (t for unit in units_of(Tour.objects.filter(day=None), now) for t in timings_of(unit))
    drives, stays = defaultdict(list), defaultdict(list)
    for timing in (*stored, *running):
        if timing.place:
            stays[timing.place].append(timing)
        else:
            drives[timing.at.astimezone(zone).hour].append(timing)
    by_place = [_by_place(place, own) for place, own in stays.items()]
    return Accuracy(
        [_by_hour(hour, drives[hour]) for hour in sorted(drives)],
        sorted(
            by_place, key=lambda row: (-row.count * abs(row.actual - row.planned), row.place.code)
        ),
    )


def _by_hour(hour: int, drives: list[Timing]) -> ByHour:
    share = median((each.assumed or 1) * (each.planned / each.actual) for each in drives)
    percent = PERCENT_STEP * round(100 * share / PERCENT_STEP)
    percent = min(MOST_PERCENT, max(LEAST_PERCENT, percent))
    off = median(each.actual / each.planned for each in drives) - 1
    return ByHour(hour, len(drives), off, percent if len(drives) >= LEAST_TIMINGS else None)


def _by_place(place: Location, stays: list[Timing]) -> ByPlace:
    right = [s.assumed + (s.actual - s.planned) / MINUTE for s in stays if s.assumed is not None]
    minutes = (
        min(MAX_MINUTES, max(0, round(median(right)))) if len(right) >= LEAST_TIMINGS else None
    )
    if minutes is not None and abs(minutes - (place.handling_minutes or 0)) < LEAST_MINUTES_OFF:
        minutes = None
    planned, actual = (
        median(getattr(s, name) / MINUTE for s in stays) * MINUTE for name in ("planned", "actual")
    )
    return ByPlace(place, len(stays), planned, actual, minutes)


@exclusive()
def correct(by: User, vehicles: Collection[UUID] = (), places: Collection[UUID] = ()) -> list[str]:
    """Vehicles get the speeds, and places their handling times. Says what that affects."""
    found, notes = report(), []
    changes: list[tuple[Vehicle | Location, dict[str, Cell]]] = [
        (row.place, {"handling_minutes": row.minutes})
        for row in found.by_place
        if row.minutes is not None and row.place.pk in places
    ]
    if any(row.percent for row in found.by_hour):
        chosen = Vehicle.objects.filter(pk__in=vehicles)
        changes += [(vehicle, {"hourly_speeds": found.speeds}) for vehicle in chosen]
    if not changes:
        raise Refused("Choose a vehicle or a place for which there is a correction.")
    for record, cells in changes:
        notes += editing.save(record, cells)[1]
    audit(by, f"Corrected {listed(str(record) for record, _ in changes)} by the reported times.")
    return list(dict.fromkeys(notes))
