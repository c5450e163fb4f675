"""Turning a proposal into committed work, and back."""

from datetime import date, datetime
from uuid import UUID

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.network import commitments
from planning.network.models import Location, Request, Status
from planning.runs import clock
from planning.tables.requests import Planning
from planning.tables.times import day_bounds

from . import fleet
from .outlook import outlooks_of
from .results import RoutePlan
from .workload import Workload


def accept_by(day: date, plan: RoutePlan) -> datetime:
    """A plan that only subcontracts holds for its day."""
    if not plan.routes:
        return day_bounds(day, current_carrier().zone)[1]
    return min(route.departure for route in plan.routes) + clock.OWN_VEHICLE_WAITS


@exclusive()
def accept(workload: Workload, plan: RoutePlan, commitment: UUID) -> None:
    if not plan.routes and not plan.subcontracted:
        raise Refused("This plan serves no request, so there is nothing to accept.")
    rows = {row.reference: row for row in workload.requests}
    driven = [rows[reference] for reference in plan.references]
    bought = [rows[entry.reference] for entry in plan.subcontracted]
    placed = {Status.PLANNED: driven, Status.SUBCONTRACTED: bought}
    commitments.commit(placed, commitment, planner=Planning.ROUTES, outlooks=outlooks_of(plan))
    visited = {code for route in plan.routes for code in route.path}
    commitments.unchanged(Location, [row for row in workload.locations if row.code in visited])
    fleet.book(plan.routes, workload.shifts, commitment)


@exclusive()
def withdraw(commitment: UUID) -> None:
    commitments.release(commitment)
    fleet.release(commitment)


def dropped_since(plan: RoutePlan, commitment: UUID) -> set[str]:
    """The references of an accepted plan that have been cancelled or given away since."""
    held = Request.objects.filter(commitment=commitment).exclude(failed="pickup")
    return set(plan.references).difference(held.values_list("reference", flat=True))
