"""A day at one moment: for the desk to show, and frozen for a change."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, datetime, timedelta
from functools import cached_property
from uuid import UUID

import msgspec
from django.db.models import F, QuerySet

from planning.carriers.scoping import current_carrier
from planning.fleet import days
from planning.fleet.availability import Span
from planning.fleet.models import Booking, DrivenStint
from planning.network.models import Record, Request, Status
from planning.tables.requests import RIDING_RULES
from planning.tables.times import day_bounds

from .fleet import Unit, date_of, units
from .forecast import Expected, outcomes
from .models import Board, Order

MAX_WAITING = 1000
LATER_COLUMNS = (
    *("loading_metres", "capacity_ldm", "un_number", "goods_class", *RIDING_RULES),
    *("driving_rules", "home_at_night", "hourly_speeds", "profile", "gross_kg", "height_m"),
)


class Day:
    """Today as it runs, or a later `date`. With `only`, it has just the vehicles of those names."""

    def __init__(
        self,
        board: Board,
        now: datetime,
        date: date | None = None,
        only: Collection[str] | None = None,
    ) -> None:
        self.board, self.now, self.terms = board, now, board.terms()
        self.date = date or date_of(now)
        self.is_today = self.date == date_of(now)
        self.units = units(now, None if self.is_today else self.date, only)

    @property
    def begins(self) -> datetime:
        return day_bounds(self.date, current_carrier().zone)[0]

    @property
    def noon(self) -> datetime:
        """On the day's date in any zone that its vehicles reach."""
        return self.begins + timedelta(hours=12)

    @property
    def open_requests(self) -> QuerySet[Request]:
        return days.open_requests(self.date).order_by(F("due").asc(nulls_last=True), "reference")

    @cached_property
    def waiting(self) -> list[Request]:
        """The most urgent of the open orders."""
        return list(self.open_requests[:MAX_WAITING])

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that a plan rests on, except the passing of time."""
        waiting = [
            (_planned_on(r), _planned_on(r.origin), _planned_on(r.destination))
            for r in self.waiting
        ]
        return _digest([self.terms, list(map(self._state_of, self.units)), waiting])

    def fingerprints(self) -> dict[str, str]:
        """For each vehicle on its own, with the other work that its driver's hours rest on."""
        worked = defaultdict(list)
        others = DrivenStint.objects.filter(end__gt=self.now).order_by("start")
        for stint in others.exclude(commitment__in=[unit.tour.pk for unit in self.units]):
            worked[stint.vehicle_id, stint.number].append((stint.start, stint.driving))
        return {
            unit.name: _digest([self._state_of(unit), worked[unit.key], self._late_start(unit)])
            for unit in self.units
        }

    def _late_start(self, unit: Unit) -> datetime | None:
        free_from = self.free_time(unit)[0]
        return free_from if free_from and unit.shift and free_from > unit.shift.start else None

    def _state_of(self, unit: Unit) -> tuple[object, ...]:
        tour, calls = unit.tour, (stop.call for stop in unit.stops)
        return (
            unit.name,
            tour.is_broken,
            tour._state.adding or tour.free_at,
            _planned_on(tour.vehicle),
            self.free_time(unit)[1],
            [
                (c.pk, c.drive, c.service, c.arrived_at, c.completed_at, _planned_on(c.place))
                for c in calls
            ],
            *([tour.out_until] if tour.out_until else []),
        )

    @cached_property
    def punctuality(self) -> float | None:
        """Over the moving window, as things stand."""
        reach = timedelta(hours=self.terms.window_hours)
        known = [*self.settled(), *outcomes(self.ahead)]
        counted = [is_punctual for at, is_punctual in known if abs(at - self.now) <= reach]
        return sum(counted) / len(counted) if counted else None

    @property
    def ahead(self) -> list[Expected]:
        """Without the stops of vehicles that have broken down, whose times nobody knows."""
        return [stop for unit in self.units if not unit.tour.is_broken for stop in unit.to_do]

    @property
    def broken(self) -> list[Unit]:
        return [unit for unit in self.units if unit.tour.is_broken]

    @property
    def at_work(self) -> list[Unit]:
        """Those with a stop to go, or still on their way home."""
        sound = (unit for unit in self.units if not unit.tour.is_broken)
        return [unit for unit in sound if unit.to_do or (unit.back_at or self.now) > self.now]

    def free_time(self, unit: Unit) -> tuple[datetime | None, datetime | None]:
        """What is left around its promises elsewhere, such as to tomorrow's plan or a round."""
        free_from, anchor = None, unit.stops[0].leaves if unit.stops else unit.tour.free_at
        anchor = max(anchor, unit.shift.start) if unit.shift else anchor
        for begins, ends in self._taken[unit.key]:
            if self.is_today or begins > max(anchor, free_from or anchor):
                return free_from, begins
            free_from = max(ends, free_from or ends)
        return free_from, None

    @cached_property
    def _taken(self) -> dict[tuple[UUID, int], list[Span]]:
        own, taken = {unit.tour.pk for unit in self.units}, defaultdict(list)
        bookings = Booking.objects.filter(
            end__gt=self.now,
            vehicle__in={unit.tour.vehicle_id for unit in self.units},
            number__in={unit.tour.number for unit in self.units},
        )
        fields = "commitment", "vehicle", "number", "start", "end"
        for holder, vehicle, number, start, end in bookings.order_by("start").values_list(*fields):
            if holder not in own:
                taken[vehicle, number].append((start, end))
        return taken

    def settled(self) -> Iterator[tuple[datetime, bool]]:
        since = self.now - timedelta(hours=self.terms.window_hours)
        delivered = Request.objects.filter(delivered_at__gte=since, is_split=False).exclude(
            due=None
        )
        for at, due in delivered.values_list("delivered_at", "due"):
            if at and due:
                yield at, at <= due
        given = Order.objects.filter(
            created_at__gte=since,
            is_cancelled=False,
            request__status=Status.SUBCONTRACTED,
            request__commitment=self.board.pk,
        )
        for ordered in given.exclude(request__due=None).values_list("created_at", flat=True):
            yield ordered, True


def _planned_on(record: Record) -> dict[str, object]:
    """All that wait here are meant for vehicles, so `planner` changes no plan.

    Columns that a stored proposal may not know count only where they are filled in.
    """
    row = record.to_row()
    values = {name: getattr(row, name) for name in record.table.planned_on if name != "planner"}
    return {name: value for name, value in values.items() if value or name not in LATER_COLUMNS}


def _digest(state: object) -> str:
    return hashlib.sha256(msgspec.json.encode(state)).hexdigest()
