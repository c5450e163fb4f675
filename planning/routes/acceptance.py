"""Turning a proposal into committed work, and back."""

from uuid import UUID

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.network import commitments
from planning.network.models import Location, Request, Status

from . import fleet
from .results import RoutePlan
from .workload import Workload


@exclusive()
def accept(workload: Workload, plan: RoutePlan, commitment: UUID) -> None:
    if not plan.routes and not plan.subcontracted:
        raise Refused("This plan serves no request, so there is nothing to accept.")
    rows = {row.reference: row for row in workload.requests}
    driven = [rows[reference] for reference in plan.references]
    bought = [rows[entry.reference] for entry in plan.subcontracted]
    commitments.commit({Status.PLANNED: driven, Status.SUBCONTRACTED: bought}, commitment)
    visited = {code for route in plan.routes for code in route.path}
    commitments.unchanged(Location, [row for row in workload.locations if row.code in visited])
    fleet.book(plan.routes, workload.shifts, commitment)


@exclusive()
def withdraw(commitment: UUID) -> None:
    commitments.release(commitment)
    fleet.release(commitment)


def dropped_since(plan: RoutePlan, commitment: UUID) -> set[str]:
    """The references of an accepted plan that have been cancelled or given away since."""
    held = Request.objects.filter(commitment=commitment).values_list("reference", flat=True)
    return set(plan.references).difference(held)
