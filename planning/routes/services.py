from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.fleet import availability, days
from planning.fleet.workdays import Absence, by_day
from planning.fleet.workload import why_no_span
from planning.formats import long_date, short_date
from planning.network.editing import places_of
from planning.runs import services as runs
from planning.runs.models import Run
from planning.solvers.routing.plan import Objective

from .by_hand.draft import Orders
from .by_hand.locks import still_possible
from .even_spread import Spread
from .planner import PLANNER, RoutesInput

DEFAULT_SECONDS = 5
MAX_SECONDS = 600
MAX_REQUESTS = 5000
FIRST_DAY, LAST_DAY = date(1970, 1, 2), date(2199, 12, 30)


def start_planning(
    by: User,
    day: date | None = None,
    objective: str = Objective.COST,
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    use_estimate: bool = False,
    locked: Orders | None = None,
    until: date | None = None,
    spread: str | None = None,
    absences: Sequence[Absence] = (),
) -> Run:
    """Freeze the open orders and free vehicles of a day, or up to `until`, and queue a run.

    `absences` are those of the plan from which the `locked` routes come.
    """
    day = day or days.next_day_with_work()
    if not FIRST_DAY <= day <= LAST_DAY:
        raise Refused(f"Choose a day between {FIRST_DAY.year} and {LAST_DAY.year}.")
    if fault := why_no_span(day, until):
        raise Refused(fault)
    requests = [request.to_row() for request in days.open_requests(day, until)[: MAX_REQUESTS + 1]]
    if not requests:
        last = f" to {long_date(until)}" if until and until != day else ""
        raise Refused(f"There are no open orders for {long_date(day)}{last}.")
    if len(requests) > MAX_REQUESTS:
        which = "those days have" if until else "that day has"
        raise Refused(f"One run plans up to {MAX_REQUESTS:,} orders, and {which} more.")
    places = places_of()
    shifts = availability.free_shifts(day, places, until=until, requests=requests)
    workload = days.workload_of(requests, shifts, places)
    if use_estimate:
        workload = replace(workload, travel=replace(workload.travel, by_road=False))
    if locked:
        workload = by_day(workload, absences)
    frozen = RoutesInput(
        *(day, current_carrier().currency, workload, Objective(objective), seconds, iterations),
        locked=still_possible(workload, locked or {}),
        until=until,
        spread=Spread(spread) if spread else None,
    )
    return runs.start(PLANNER.key, title_for(day, until), frozen, seed, by)


def title_for(day: date, until: date | None = None, what: str = "Routes") -> str:
    last = until or day
    first = f"{short_date(day, year=False)} to " if last != day else ""
    return f"{what} for {first}{short_date(last)}"
