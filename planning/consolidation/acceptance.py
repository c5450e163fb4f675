"""Turning a load list into committed work, and back."""

from planning.carriers.errors import Refused, listed
from planning.network.models import Fulfilment, Request, Status
from planning.orders import commitments
from planning.runs import clock
from planning.runs.models import Run

from . import load_lists, policies, sailings, yard
from .inputs import LOAD_LIST_KEY, Day, Terms
from .models import Sailing, in_cents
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
    sailing = Sailing(
        corridor=corridor,
        day=given.day,
        run_id=run.pk,
        capacity=corridor.capacity if terms.sails_on(given.day) else 0,
        loaded=len(loaded),
        trucked=len(trucked),
        trip_cost=in_cents(plan.costs.trip),
        truck_cost=in_cents(plan.costs.trucks),
    )
    outlooks = dict.fromkeys((row.reference for row in loaded), sailings.outlook_of(sailing))
    commitments.commit(placed, run.pk, Fulfilment.SCHEDULED, LOAD_LIST_KEY, outlooks)
    if urgent := [c.request.reference for c in yard.containers(terms, given.day) if not c.can_wait]:
        raise Refused(
            "These orders came in after this load list was made, and cannot wait: "
            f"{listed(urgent)}. Plan again."
        )
    sailing.save()


def withdraw(run: Run) -> None:
    sailing = Sailing.objects.filter(run_id=run.pk).first()
    clock.require_withdrawable(sailing.departs if sailing and sailing.loaded else run.accept_by)
    commitments.release(run.pk)
    Sailing.objects.filter(run_id=run.pk).delete()


def _binding(corridor: Terms) -> object:
    return corridor.origin.code, corridor.origin.time_zone, corridor.schedule, corridor.problem
