"""What a corridor's runs are given. No Django."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from uuid import UUID

from planning.solvers.consolidation.problem import Method, Problem
from planning.tables.places import LocationRow, Places
from planning.tables.requests import RequestRow
from planning.tables.times import on_day

TRAINING_KEY, LOAD_LIST_KEY = "consolidation_training", "consolidation"


@dataclass(frozen=True, slots=True)
class Schedule:
    departs_at: time  # Local to the origin.
    transit_hours: int


@dataclass(frozen=True, slots=True)
class Terms:
    """A corridor as it was at one moment. The problem names terminals by their codes."""

    id: UUID
    name: str
    origin: LocationRow
    terminals: tuple[LocationRow, ...]
    schedule: Schedule
    problem: Problem
    currency: str

    @property
    def places(self) -> Places:
        return Places((self.origin, *self.terminals))

    def sails_on(self, day: date) -> bool:
        return day.weekday() in self.problem.sailing_days

    def departure_on(self, day: date) -> datetime:
        return on_day(day, self.schedule.departs_at, self.origin.zone)

    def sailing_after(self, day: date) -> date:
        week = (day + timedelta(days=days) for days in range(1, 8))
        return next(filter(self.sails_on, week))


@dataclass(frozen=True, slots=True)
class Training:
    corridor: Terms
    method: Method = Method.LEARNED
    iterations: int | None = None  # None: the method's usual number.
    with_paper: bool = False  # Whether the published method joins the comparison.


@dataclass(frozen=True, slots=True)
class Container:
    """An order, with the first and the last day on which a departure would suit it."""

    request: RequestRow
    first_day: date
    last_day: date | None
    is_overdue: bool  # On the day that is planned, which may be still to come.
    can_sail: bool  # On the day that is planned.
    can_wait: bool  # For the sailing after that day.


@dataclass(frozen=True, slots=True)
class Day:
    corridor: Terms
    day: date
    containers: tuple[Container, ...]  # The most urgent first.
    training: UUID | None  # The run whose policy decides. None: the simple rule.
    why_simple: str = ""
    has_sailed: bool = False  # When the list was made, so that only trucks were left.
