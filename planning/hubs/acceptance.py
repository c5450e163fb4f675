"""Accepting takes all legs or none. Those by road become a plan of routes, which the desk has."""

from datetime import datetime

from django.db.models import Q, QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.network import bulk, sql
from planning.network.models import FINISHED, Hub, Location, Request, Status
from planning.orders import commitments, consignments, splitting
from planning.routes import acceptance as routes
from planning.routes.planner import PLANNER as ROUTES
from planning.routes.services import title_for
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import Run

from . import repairs, trunks
from .engine.task import HubPlan
from .inputs import HubsInput, rounds_id, rounds_input


def accept_by(given: HubsInput, plan: HubPlan) -> datetime:
    departures = (load.trunk.departs for load in plan.departures)
    return min([routes.accept_by(given.until, plan.rounds), *departures])


@exclusive()
def accept(run: Run) -> None:
    plan: HubPlan = run.typed_result
    rows = {row.reference: row for row in run.typed_input.task.workload.requests}
    waiting = commitments.still_waiting([rows[each.reference] for each in plan.journeys])
    ids = {request.reference: request.pk for request in waiting}
    in_legs = {ids[each.reference]: each.legs for each in plan.journeys if each.is_split}
    new = (leg.reference for legs in in_legs.values() for leg in legs)
    _require_free(Request.objects.filter(reference__in=sql.among(new)))
    with consignments.as_one():
        splitting.store(in_legs)
        _commit(run)


@exclusive()
def accept_repair(run: Run) -> None:
    """What it found no way for is open afterwards, since its vehicle may have other work now."""
    task, plan = run.typed_input.task, run.typed_result
    replaced = repairs.still_as_frozen(run)
    wholes = Request.objects.filter(reference__in=[r.consignment for r in task.rests.values()])
    ids = dict(wholes.values_list("reference", "pk"))
    rests = {task.rests[j.reference]: j.legs for j in plan.journeys if j.reference in task.rests}
    new = Request.objects.filter(reference__in=sql.among(plan.legs))
    _require_free(new.exclude(pk__in=replaced))
    # Or the change to the legs would count it as overtaken.
    Run.objects.filter(pk=run.pk).update(accepted_at=clock.now())
    with consignments.as_one():
        commitments.reopen(Request.objects.filter(pk__in=replaced))
        splitting.store(
            {ids[rest.consignment]: legs for rest, legs in rests.items()},
            first={ids[rest.consignment]: rest.position for rest in rests},
        )
        _commit(run)


def _require_free(namesakes: QuerySet[Request]) -> None:
    if namesakes:
        names = listed(map(str, namesakes))
        raise Refused(f"Legs would be called as other orders now are: {names}. Plan again.")


def _commit(run: Run) -> None:
    given, plan = run.typed_input, run.typed_result
    if not plan.journeys:
        raise Refused("This plan serves no order, so there is nothing to accept.")
    _require_hubs(given, plan)
    trunks.book(plan, run.pk)
    if plan.rounds.routes or plan.rounds.subcontracted:
        frozen = rounds_input(given, plan)
        title = f"{title_for(given.day, given.until)}, through hubs"
        rounds = runs.record_accepted(ROUTES, title, frozen, plan.rounds, rounds_id(run.pk))
        routes.accept(frozen.workload, plan.rounds, rounds.pk, planner="")


def _require_hubs(given: HubsInput, plan: HubPlan) -> None:
    used = {leg.origin for journey in plan.journeys for leg in journey.legs[1:]}
    present = set(bulk.rows_of(Hub.objects.all()))
    if changed := [h.location for h in given.task.hubs if h.location in used and h not in present]:
        raise Refused(
            f"These hubs were changed or deleted after this plan was made: {listed(changed)}. "
            "Plan again."
        )
    ends = {code for leg in plan.legs.values() for code in (leg.origin, leg.destination)}
    commitments.unchanged(Location, [p for p in given.task.workload.locations if p.code in ends])


@exclusive()
def withdraw(run: Run) -> None:
    """Also the legs that the desk or a repair has given another vehicle since."""
    held = _held_by(run)
    references = (each.reference for each in run.typed_result.journeys if each.is_split)
    wholes = Request.objects.filter(reference__in=sql.among(references), is_split=True)
    elsewhere = Request.objects.exclude(parent=None).exclude(commitment=None).values("parent")
    is_ours = Q(pk__in=held.exclude(parent=None).values("parent")) | ~Q(pk__in=elsewhere)
    ours = list(wholes.filter(is_ours).values_list("pk", flat=True))
    legs = Request.objects.filter(parent__in=ours)
    commitments.require_not_begun(legs | held)
    clock.require_withdrawable(run.accept_by)
    with consignments.as_one():
        commitments.reopen(legs.exclude(status=Status.CANCELLED))
        routes.withdraw(rounds_id(run.pk))
        joined = Request.objects.filter(pk__in=ours)
        commitments.reopen(joined.exclude(status=Status.CANCELLED))
        splitting.join(joined)
    Run.objects.filter(pk=rounds_id(run.pk)).delete()


def holds_work(run: Run) -> bool:
    return _held_by(run).exclude(status__in=FINISHED).exists()


def _held_by(run: Run) -> QuerySet[Request]:
    return Request.objects.filter(commitment__in=[run.pk, rounds_id(run.pk)])
