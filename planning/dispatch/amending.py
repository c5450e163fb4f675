"""An amendment that the search proposes, as a kind of run."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime, timedelta

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.fleet import days
from planning.fleet.results import RoutePlan
from planning.formats import counted, long_date
from planning.network import sql
from planning.network.models import Location, Subcontractor
from planning.orders import commitments
from planning.routes import sheets
from planning.routes.planner import warm_up
from planning.routes.services import DEFAULT_SECONDS, MAX_REQUESTS, title_for
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import ACTIVE, Run
from planning.runs.planners import Job, Planner
from planning.runs.slots import QUICK_SECONDS
from planning.solvers.control import StoppingRule
from planning.tables.errors import quoted
from planning.tables.export import Grid
from planning.tables.requests import Planning
from planning.tables.times import day_bounds

from . import amendments, current_plan, placing, upkeep, wording
from .day import Day
from .engine.amending import Amended, Amending, propose_amendment
from .fleet import full_name
from .freezing import Freezing
from .models import Amendment

KEY = "amendment"
TIME_TO_READ = timedelta(minutes=15)  # Why a run has come to nothing.


def start(
    by: User,
    day: date | None = None,
    references: Collection[str] | None = None,
    take_out: Collection[str] = (),
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    use_estimate: bool = False,
) -> Run:
    """Plan the day's open orders, or those `references`, into its accepted routes."""
    day = day or days.next_day_with_work()
    present, names = upkeep.day_as_it_stands(day), sorted(set(map(full_name, take_out)))
    if unknown := set(names) - {unit.name for unit in present.units}:
        raise Refused(
            f"No vehicle called {quoted(min(unknown))} works on {long_date(day, year=False)}."
        )
    found = present.open_requests
    if references is not None:
        found = found.filter(reference__in=sql.among(references))
    waiting = list(found[: MAX_REQUESTS + 1])
    if missing := set(references or ()) - {request.reference for request in waiting}:
        raise Refused(f"These are not among that day's open orders: {listed(missing)}.")
    freezing = Freezing(present, taking_out=names)
    snapshot = freezing.snapshot(waiting)
    if not (waiting or names or any(unit.to_do for unit in present.broken)):
        raise Refused(f"There are no open orders for {long_date(day)}.")
    if len(snapshot.workload.requests) > MAX_REQUESTS:
        raise Refused(f"One run plans up to {MAX_REQUESTS:,} orders, and that day has more.")
    if use_estimate:
        travel = replace(snapshot.workload.travel, by_road=False)
        snapshot = replace(snapshot, workload=replace(snapshot.workload, travel=travel))
    given = Amending(
        day=day,
        snapshot=snapshot,
        seconds=seconds,
        iterations=iterations,
        taking_out=tuple(names),
        fingerprints=present.fingerprints(),
        sets_out={unit.name: at for unit in present.units if (at := freezing.sets_out(unit))},
    )
    _delete_overtaken(present)
    return runs.start(KEY, _title(day), given, seed, by)


def undecided(day: date) -> QuerySet[Run]:
    found = Run.headers().filter(planner_key=KEY, title=_title(day))
    return found.filter(accepted_at=None, discarded_at=None)


def delete_ended() -> None:
    """Those that have expired, were turned down or came to nothing. Each holds the whole day."""
    ended = Run.headers().filter(planner_key=KEY, accepted_at=None).exclude(status__in=ACTIVE)
    for run in ended.filter(ended_at__lt=timezone.now() - TIME_TO_READ):
        if run.state != "proposal":
            run.delete()


def _delete_overtaken(day: Day) -> None:
    """A colleague's proposal stays for as long as it can be accepted."""
    ended = Run.headers().filter(planner_key=KEY, title=_title(day.date), accepted_at=None)
    for run in ended.exclude(status__in=ACTIVE):
        if run.state != "proposal" or why_overtaken(run, day):
            run.delete()


def why_overtaken(run: Run, day: Day) -> str:
    """Empty while all that it would change is as it found it. `day` has its vehicles at least."""
    given, amended, present = run.typed_input, run.typed_result, day.fingerprints()
    if changed := [n for n in amended.touched if present.get(n) != given.fingerprints.get(n)]:
        return f"{listed(changed)} has changed since this was proposed. Plan again."
    plan, workload = _changed_part(run), given.snapshot.workload
    served = {*plan.references, *(entry.reference for entry in plan.subcontracted)}
    new, visited = served - given.snapshot.vehicles.keys(), {c for r in plan.routes for c in r.path}
    firms = {entry.subcontractor for entry in plan.subcontracted}
    try:
        rows = [row for row in workload.requests if row.reference in new]
        commitments.still_waiting(rows, Planning.ROUTES)
        commitments.unchanged(
            Subcontractor, [f for f in workload.subcontractors if f.name in firms]
        )
        commitments.unchanged(Location, [row for row in workload.locations if row.code in visited])
    except Refused as refusal:
        return str(refusal)
    return ""


def _title(day: date) -> str:
    return title_for(day).replace("Routes", "Amendment")


def _changed_part(run: Run) -> RoutePlan:
    amended, held = run.typed_result, run.typed_input.snapshot.vehicles
    routes = tuple(route for route in amended.routes if route.name in amended.touched)
    freed = tuple(entry for entry in amended.unserved if entry.reference in held)
    return RoutePlan(amended.cost, amended.km, routes, amended.subcontracted, freed)


def _solve(given: Amending, job: Job) -> Amended:
    job.phase = "Fitting the work into the accepted routes"
    stop = StoppingRule(given.seconds, given.iterations, job.interrupt)
    return propose_amendment(given, stop, seed=job.seed, on_progress=job.report)


def _summarise(amended: Amended) -> str:
    parts = [counted(len(amended.changes), "change")]
    if amended.added_cost is not None:
        parts.append(wording.of_cost(amended.added_cost))
    if amended.unserved:
        parts.append(f"{len(amended.unserved)} left out")
    return ", ".join(parts)


def _accept_by(given: Amending, amended: Amended) -> datetime:
    limits = [at for name, at in given.sets_out.items() if name in amended.touched]
    routes = (route for route in amended.routes if route.name in amended.touched)
    limits += [route.departure + clock.OWN_VEHICLE_WAITS for route in routes]
    return min(limits, default=day_bounds(given.day, current_carrier().zone)[1])


@exclusive()
def _accept(run: Run) -> None:
    given, amended = run.typed_input, run.typed_result
    if not (amended.touched or amended.changes):
        raise Refused("This amendment changes nothing, so there is nothing to accept.")
    day = upkeep.day_as_it_stands(given.day, amended.touched)
    if why := why_overtaken(run, day):
        raise Refused(why)
    amendments.set_taken_out(day, given.taking_out, True)
    placing.put_on_tours(day, _changed_part(run))
    amendments.log(
        day,
        Amendment.Kind.PROPOSED,
        references=[change.reference for change in amended.changes],
        vehicles=list(given.taking_out),
        added_cost=amended.added_cost,
        subcontracted=[entry.reference for entry in amended.subcontracted],
        taken_out=given.taking_out,
        run=run,
    )


def _withdraw(run: Run) -> None:
    amendments.undo(Amendment.objects.filter(run=run).latest("created_at"))


def _sheets(run: Run) -> dict[str, Grid]:
    given = run.typed_input
    if run.accepted_at and given.day >= days.today():
        return sheets.of_standing(current_plan.of_day(upkeep.day_as_it_stands(given.day)))
    return sheets.sheets(days.described_now(given.snapshot.workload), run.typed_result)


AMEND = Planner(
    key=KEY,
    label="Amendment",
    input_type=Amending,
    result_type=Amended,
    solve=_solve,
    summarise=_summarise,
    warm_up=warm_up,
    start_page="dashboards:board",
    result_page="dashboards:amendment",
    accept=_accept,
    withdraw=_withdraw,
    accept_by=_accept_by,
    is_quick=lambda given: given.seconds <= QUICK_SECONDS,
    sheets=_sheets,
)
