from dataclasses import replace
from datetime import date

from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.network.records import places_of
from planning.runs import services as runs
from planning.runs.models import Run
from planning.solvers.routing.plan import Objective

from . import days, fleet
from .by_hand.draft import Orders
from .by_hand.locks import still_possible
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
) -> Run:
    """Freeze the day's open requests and free vehicles, and queue a run on them."""
    day = day or days.next_day_with_work()
    if not FIRST_DAY <= day <= LAST_DAY:
        raise Refused(f"Choose a day between {FIRST_DAY.year} and {LAST_DAY.year}.")
    requests = [request.to_row() for request in days.open_requests(day)[: MAX_REQUESTS + 1]]
    if not requests:
        raise Refused(f"There are no open requests for {day:%d %B %Y}.")
    if len(requests) > MAX_REQUESTS:
        raise Refused(f"One run plans up to {MAX_REQUESTS:,} requests, and that day has more.")
    places = places_of()
    workload = days.workload_of(requests, fleet.free_shifts(day, places), places)
    if use_estimate:
        workload = replace(workload, travel=replace(workload.travel, by_road=False))
    currency, locked = current_carrier().currency, still_possible(workload, locked or {})
    frozen = RoutesInput(day, currency, workload, Objective(objective), seconds, iterations, locked)
    return runs.start(PLANNER.key, title_for(day), frozen, seed, by)


def title_for(day: date) -> str:
    return f"Routes for {day:%a} {day.day} {day:%b %Y}"
