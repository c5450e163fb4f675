"""A stored run never changes, so each change by hand is a new proposal."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from django.contrib.auth.models import User

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.fleet.results import RoutePlan
from planning.fleet.workdays import absences_in, as_planned
from planning.fleet.workload import Workload, set_apart
from planning.network import editing
from planning.network.models import Request
from planning.orders.assignment import waiting_for
from planning.routes import services
from planning.routes.acceptance import dropped_from
from planning.routes.current_plan import DESK
from planning.routes.planner import PLANNER, RoutesInput
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.errors import quoted
from planning.tables.requests import Planning
from planning.tables.sheet import Cell

from .draft import Draft, Fit, orders_of
from .quoting import fits_into, quoted_row, with_row
from .table import read_orders


@dataclass(frozen=True, slots=True)
class Move:
    reference: str
    vehicle: str = ""  # Empty takes the order off its route.
    pickup_at: int | None = None  # Among the vehicle's other stops. Default: where it fits best.
    delivery_at: int | None = None
    pin: bool = False


def draft_without(run: Run, reference: str, also: str = "") -> Draft:
    """The order may be an open one that came after the run."""
    workload = _as_planned(run)
    if all(row.reference != reference for row in workload.requests):
        workload = with_row(workload, _open_request(reference).to_row())
    draft = Draft(_pinned(workload, reference, ""), orders_of(run.typed_result), also)
    draft.take_off(reference)
    return draft


def try_move(run: Run, move: Move) -> tuple[Workload, RoutePlan]:
    draft, plan = draft_without(run, move.reference, move.vehicle), run.typed_result
    if move.vehicle:
        at = None
        if move.pickup_at is not None or move.delivery_at is not None:
            first = move.delivery_at if move.pickup_at is None else move.pickup_at
            at = first or 0, (first or 0) if move.delivery_at is None else move.delivery_at
        draft.put_on(move.reference, move.vehicle, at)
    pin = draft.vehicle_of(move.vehicle) if move.pin and move.vehicle else ""
    return _pinned(draft.workload, move.reference, pin), draft.plan(
        plan.subcontracted + plan.unserved
    )


def make_move(run: Run, move: Move, by: User) -> Run:
    _require_proposal(run)
    workload, plan = try_move(run, move)
    row = next(row for row in workload.requests if row.reference == move.reference)
    with exclusive():
        if (request := _open_request(move.reference)).pinned_to != row.pinned_to:
            editing.save(request, {"pinned_to": row.pinned_to})
        return _record(run, workload, plan, by, "changed by hand")


def upload_plan(run: Run, content: bytes, by: User) -> Run:
    workload = _as_planned(run)
    plan = Draft(workload, read_orders(content, workload)).plan()
    return _record(run, workload, plan, by, "made by hand")


def replan(run: Run, by: User, locked: Collection[str] = ()) -> Run:
    """The day's open orders as they are now, around their pins and the locked routes."""
    _require_proposal(run)
    routes = {route.title: route for route in run.typed_result.routes}
    if unknown := set(locked) - routes.keys():
        raise Refused(f"This plan has no route {listed(unknown)}.")
    given: RoutesInput = run.typed_input
    return services.start_planning(
        by,
        given.day,
        given.objective,
        given.seconds or services.DEFAULT_SECONDS,
        given.iterations,
        run.seed,
        use_estimate=not given.workload.travel.by_road,
        locked={name: tuple(orders_of(run.typed_result)[name]) for name in locked},
        until=given.until,
        spread=given.spread,
        absences=absences_in(run.typed_result),
    )


def quote(run: Run, cells: Mapping[str, Cell]) -> list[Fit]:
    """Where an order that is not stored would fit, and what it would add."""
    row = quoted_row(cells)
    if run.accepted_at and (fits := DESK.fits_into(run, row)) is not None:
        return fits
    return fits_into(_as_planned(run), run.typed_result, row, dropped_from(run))


def _as_planned(run: Run) -> Workload:
    return as_planned(run.typed_input.workload, run.typed_result)


def _record(run: Run, workload: Workload, plan: RoutePlan, by: User, how: str) -> Run:
    given = replace(run.typed_input, workload=workload)
    return runs.record(
        PLANNER, f"{services.title_for(given.day, given.until)}, {how}", given, plan, by
    )


def _require_proposal(run: Run) -> None:
    if run.accepted_at:
        raise Refused("This plan is accepted. Amend it on the desk, or withdraw it first.")


def _open_request(reference: str) -> Request:
    request = waiting_for(Planning.ROUTES).filter(reference=reference).first()
    if request is None:
        raise Refused(f"You have no open order {quoted(reference)} for routes.")
    return request


def _pinned(workload: Workload, reference: str, vehicle: str) -> Workload:
    rows = (
        replace(r, pinned_to=vehicle) if r.reference == reference else r for r in workload.requests
    )
    return replace(workload, requests=tuple(rows), shifts=set_apart(workload.shifts, {vehicle}))
