"""Making a day's load list, and moving containers on it."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.formats import money
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.errors import quoted
from planning.tables.times import day_bounds

from . import policies, yard
from .inputs import LOAD_LIST_KEY, Container, Day, Terms
from .models import Corridor, named
from .results import Entry, LoadList, Way

if TYPE_CHECKING:
    from .engine.deciding import Desk

MAX_CONTAINERS = 5000
FURTHEST = timedelta(days=366 * 5)


def start(corridor: Corridor, by: User | None, day: date | None = None) -> Run:
    terms = corridor.terms()
    day = day or yard.next_day_to_plan(terms)
    require_open(terms, day)
    if day > yard.today(terms) + FURTHEST:
        raise Refused("Choose a day within the next five years.")
    if not (count := yard.open_requests(terms).count()):
        raise Refused(f"No open order goes from {terms.origin.label} to one of the terminals.")
    if count > MAX_CONTAINERS:
        raise Refused(f"A load list holds up to {MAX_CONTAINERS:,} orders, and {count:,} are open.")
    training = policies.in_force(corridor)
    why_simple = policies.WHY_SIMPLE.get(policies.status(training, terms), "")
    decider = training.pk if training and not why_simple else None
    has_sailed = terms.sails_on(day) and clock.has_left(terms.departure_on(day))
    frozen = Day(terms, day, tuple(yard.containers(terms, day)), decider, why_simple, has_sailed)
    return runs.start(LOAD_LIST_KEY, f"{corridor}: load list for {named(day)}", frozen, 0, by)


def require_open(corridor: Terms, day: date) -> None:
    if day < yard.today(corridor):
        raise Refused(f"{named(day)} is past. Plan today or a later day.")
    if yard.is_planned(corridor, day):
        raise Refused(f"{named(day)} has an accepted load list. Withdraw it to plan the day again.")


def accept_by(given: Day, plan: LoadList) -> datetime:
    """Trucks can be sent all day."""
    if plan.going(Way.LOAD):
        return given.corridor.departure_on(given.day)
    return day_bounds(given.day, given.corridor.origin.zone)[1]


def desk(given: Day) -> "Desk":
    from .engine.deciding import Desk

    return Desk(given, Run.objects.get(pk=given.training).typed_result if given.training else None)


def summarise(plan: LoadList) -> str:
    load, truck, hold = (len(plan.going(way)) for way in Way)
    return f"{load} to load, {hold} to hold, {truck} by truck, cost {money(plan.costs.today)}"


@exclusive()
def move(run: Run, reference: str, way: Way) -> Run:
    """Only that container changes its way. Returns the run as it is then."""
    run = _proposal(run)
    given, plan = run.typed_input, run.typed_result
    container = next((c for c in given.containers if c.request.reference == reference), None)
    if container is None:
        raise Refused(f"{quoted(reference)} is not on this load list.")
    if obstacle := obstacle_to(way, container, given):
        raise Refused(f"{reference} {obstacle}.")
    if way == Way.LOAD and clock.has_left(given.corridor.departure_on(given.day)):
        raise Refused(f"The barge has sailed, so {reference} cannot be loaded.")
    entries = [replace(e, way=way) if e.reference == reference else e for e in plan.entries]
    if sum(entry.way == Way.LOAD for entry in entries) > given.corridor.problem.capacity:
        raise Refused(f"There is no room for {reference}. Take another container off first.")
    return _store(run, entries)


@exclusive()
def reset(run: Run) -> Run:
    run = _proposal(run)
    return _store(run, [replace(entry, way=entry.advised) for entry in run.typed_result.entries])


def obstacle_to(way: Way, container: Container, given: Day) -> str:
    if way == Way.HOLD and not container.can_wait:
        return "cannot wait for the next sailing"
    if way == Way.LOAD and given.has_sailed:
        return "has missed the day's sailing"
    if way != Way.LOAD or container.can_sail:
        return ""
    if not given.corridor.sails_on(given.day):
        return "has no sailing on this day"
    return "is not ready at departure" if container.first_day > given.day else "would arrive late"


def _proposal(run: Run) -> Run:
    """Read again, since someone else may have changed it."""
    run = Run.objects.get(pk=run.pk)
    if run.accepted_at:
        raise Refused("This load list is accepted. Withdraw it to change it.")
    if run.discarded_at:
        raise Refused(run.why_not_acceptable)
    return run


def _store(run: Run, entries: list[Entry]) -> Run:
    plan = desk(run.typed_input).changed(run.typed_result, entries)
    stored = run.planner.as_stored(run.typed_input, plan)
    Run.objects.filter(pk=run.pk).update(revision=run.revision + 1, **stored)
    return Run.objects.get(pk=run.pk)
