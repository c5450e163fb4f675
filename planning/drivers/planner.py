"""Filling a week's roster, as a kind of run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date

from django.contrib.auth.models import User

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier
from planning.formats import counted, short_date
from planning.runs import services as runs
from planning.runs.models import Run
from planning.runs.planners import Job, Planner
from planning.runs.slots import QUICK_SECONDS
from planning.solvers.control import StoppingRule
from planning.tables.drivers import DriverRow
from planning.tables.export import Grid
from planning.tables.times import to_clock

from . import wording
from .engine import rules
from .engine.rules import Work
from .roster import Week

SECONDS = 5


@dataclass(frozen=True, slots=True)
class RosterInput:
    monday: date
    drivers: tuple[DriverRow, ...]
    works: tuple[Work, ...]
    seconds: float = SECONDS
    iterations: int | None = None


@dataclass(frozen=True, slots=True)
class Change:
    work: Work
    before: str  # The driver, if it had one.


@dataclass(frozen=True, slots=True)
class Vacancy:
    work: Work
    reason: str


@dataclass(frozen=True, slots=True)
class Roster:
    routes: tuple[Work, ...]
    changes: tuple[Change, ...]
    vacancies: tuple[Vacancy, ...]


def start(
    by: User | None, day: date, seconds: float = SECONDS, iterations: int | None = None
) -> Run:
    week = Week(day)
    if not week.drivers:
        raise Refused("You have no drivers yet. Add them under Drivers.")
    if all(work.is_settled for work in week.works):
        raise Refused("That week has no accepted route that has yet to begin.")
    given = RosterInput(
        week.monday, tuple(week.drivers.values()), tuple(week.works), seconds, iterations
    )
    return runs.start(
        PLANNER.key,
        f"Roster for the week of {short_date(week.monday, weekday=False)}",
        given,
        0,
        by,
    )


def solve(given: RosterInput, job: Job) -> Roster:
    from .engine.rostering import roster  # OR-Tools is slow to load, and only a worker needs it.

    job.phase = "Choosing drivers"
    stop = StoppingRule(given.seconds, given.iterations, job.interrupt)
    works = roster(given.monday, given.drivers, given.works, stop, job.seed)
    routes, own = (
        [w for w in works if rules.monday_of(w.day) == given.monday],
        rules.by_driver(works),
    )
    pairs = zip(works, given.works, strict=True)
    return Roster(
        tuple(routes),
        tuple(Change(new, old.driver) for new, old in pairs if new.driver != old.driver),
        tuple(
            Vacancy(work, wording.why_nobody(work, given.drivers, own))
            for work in routes
            if not work.driver
        ),
    )


def accept(run: Run) -> None:
    """Routes may have changed since. The proposal holds for as long as it keeps the rules."""
    week, changes = Week(run.typed_input.monday), {c.work.key: c for c in run.typed_result.changes}
    seen = {work.key: work for work in run.typed_input.works}
    present = {work.key: work for work in week.works}
    failing = [key for key in changes if not _is_as_seen(present.get(key), seen[key])]
    new = {
        key: replace(present[key], driver=change.work.driver, is_fixed=False)
        for key, change in changes.items()
        if key not in failing
    }
    own = rules.by_driver(list((present | new).values()))
    for key, work in new.items():
        driver = week.drivers.get(work.driver)
        if work.driver and (not driver or any(rules.obstacles(driver, work, own[work.driver]))):
            failing.append(key)
    if failing:
        names = listed(
            (f"{vehicle} on {short_date(day, year=False)}" for vehicle, day in failing), 5
        )
        raise Refused(f"Routes or drivers have changed since, for {names}. Fill the roster again.")
    week.store(new.values())


def _is_as_seen(work: Work | None, seen: Work) -> bool:
    if work is None or work.is_settled:
        return False
    return (work.driver, work.is_fixed) == (seen.driver, seen.is_fixed)


def summarise(roster: Roster) -> str:
    parts = [counted(len(roster.routes), "route"), counted(len(roster.changes), "change")]
    return ", ".join(parts + [f"{len(roster.vacancies):,} with no driver"] * bool(roster.vacancies))


def sheets(works: Iterable[Work]) -> Mapping[str, Grid]:
    zone = current_carrier().zone
    rows = [
        (
            w.day.isoformat(),
            w.vehicle,
            w.driver,
            *(to_clock(t, zone) for t in (w.start, w.end)),
            w.minutes,
        )
        for w in works
    ]
    return {"Roster": [("day", "vehicle", "driver", "start", "end", "minutes"), *rows]}


PLANNER = Planner(
    key="roster",
    label="Roster",
    input_type=RosterInput,
    result_type=Roster,
    solve=solve,
    summarise=summarise,
    warm_up=lambda: None,
    start_page="roster:week",
    result_page="roster:proposal",
    accept=accept,
    sheets=lambda run: sheets(run.typed_result.routes),
    is_quick=lambda given: given.seconds <= QUICK_SECONDS,
    shows_money=False,
)
