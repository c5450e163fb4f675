"""Turning a proposal into committed work, and back."""

from collections.abc import Collection
from datetime import date, datetime
from uuid import UUID

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.fleet import availability
from planning.fleet.outlook import outlooks_of
from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.workload import Workload
from planning.network.models import (
    Details,
    EventKind,
    Fulfilment,
    Location,
    Request,
    Status,
    Subcontractor,
)
from planning.network.signals import subcontracted
from planning.orders import commitments, lifecycle
from planning.orders.lifecycle import Hold
from planning.runs import clock
from planning.runs.models import Run
from planning.tables.requests import Planning
from planning.tables.times import day_bounds


def accept_by(day: date, plan: RoutePlan) -> datetime:
    """A plan that only subcontracts holds for its day."""
    if not plan.routes:
        return day_bounds(day, current_carrier().zone)[1]
    return min(route.departure for route in plan.routes) + clock.OWN_VEHICLE_WAITS


@exclusive()
def accept(
    workload: Workload, plan: RoutePlan, commitment: UUID, planner: str = Planning.ROUTES
) -> None:
    if not plan.routes and not plan.subcontracted:
        raise Refused("This plan serves no order, so there is nothing to accept.")
    rows = {row.reference: row for row in workload.requests}
    driven = [rows[reference] for reference in plan.references]
    bought = [rows[entry.reference] for entry in plan.subcontracted]
    commitments.still_waiting(bought, planner)
    commitments.commit(
        {Status.PLANNED: driven}, commitment, planner=planner, outlooks=outlooks_of(plan)
    )
    firms = {entry.subcontractor for entry in plan.subcontracted}
    commitments.unchanged(Subcontractor, [f for f in workload.subcontractors if f.name in firms])
    subcontract(plan.subcontracted, commitment)
    visited = {code for route in plan.routes for code in route.path}
    commitments.unchanged(Location, [row for row in workload.locations if row.code in visited])
    availability.book(plan.routes, workload.shifts, commitment)


def subcontract(entries: Collection[LeftOut], commitment: UUID) -> None:
    """For a caller that holds the lock, and has made sure that the orders are its own to give."""
    for firm in sorted({entry.subcontractor for entry in entries}):
        prices = {e.reference: e.price for e in entries if e.subcontractor == firm}
        given = Request.objects.filter(reference__in=prices)
        lifecycle.record(
            given,
            EventKind.SUBCONTRACTED,
            hold=Hold(commitment, Fulfilment.SUBCONTRACTOR),
            outlooks={},
            details=Details(partner=firm),
            checks=False,
        )
        subcontracted.send(None, requests=given, firm=firm, prices=prices)


@exclusive()
def withdraw(commitment: UUID) -> None:
    commitments.release(commitment)
    availability.release(commitment)


def dropped_from(run: Run) -> set[str]:
    """The references of an accepted plan that have been cancelled or given away since."""
    if not run.accepted_at:
        return set()
    held = Request.objects.filter(commitment=run.pk).exclude(failed="pickup")
    return set(run.typed_result.references).difference(held.values_list("reference", flat=True))
