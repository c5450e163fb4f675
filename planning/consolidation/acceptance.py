"""Turning a load list into committed work, and back."""

from planning.carriers.errors import Refused, listed
from planning.network import commitments
from planning.network.models import Fulfilment, Request, Status
from planning.runs.models import Run

from . import load_lists, policies, yard
from .corridors import in_cents
from .inputs import Day, Terms
from .models import Sailing
from .results import LoadList, Way


def accept(run: Run) -> None:
    given: Day = run.typed_input
    plan: LoadList = run.typed_result
    corridor = policies.corridor_of(run)
    terms = corridor.terms()
    if _binding(terms) != _binding(given.corridor):
        raise Refused(f"{corridor} was changed after this load list was made. Plan again.")
    load_lists.require_open(terms, given.day)
    rows = {container.request.reference: container.request for container in given.containers}
    commitments.unchanged(Request, rows.values())
    loaded, trucked = ([rows[e.reference] for e in plan.going(w)] for w in (Way.LOAD, Way.TRUCK))
    placed = {Status.PLANNED: loaded, Status.SUBCONTRACTED: trucked}
    commitments.commit(placed, run.pk, Fulfilment.SCHEDULED)
    if urgent := [c.request.reference for c in yard.containers(terms, given.day) if not c.can_wait]:
        raise Refused(
            "These requests came in after this load list was made, and cannot wait: "
            f"{listed(urgent)}. Plan again."
        )
    Sailing.objects.create(
        corridor=corridor,
        day=given.day,
        run_id=run.pk,
        capacity=corridor.capacity if terms.sails_on(given.day) else 0,
        loaded=len(loaded),
        trucked=len(trucked),
        trip_cost=in_cents(plan.costs.trip),
        truck_cost=in_cents(plan.costs.trucks),
    )


def withdraw(run: Run) -> None:
    commitments.release(run.pk)
    Sailing.objects.filter(run_id=run.pk).delete()


def cancelled_since(run: Run) -> set[str]:
    """The references that an accepted list sent off and no longer holds."""
    if not run.accepted_at:
        return set()
    held = Request.objects.filter(commitment=run.pk).values_list("reference", flat=True)
    return {e.reference for e in run.typed_result.entries if e.way != Way.HOLD}.difference(held)


def _binding(corridor: Terms) -> object:
    return corridor.origin.code, corridor.origin.time_zone, corridor.schedule, corridor.problem
