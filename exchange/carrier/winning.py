"""A carrier's side of the award: its statement, and taking over and handing over orders."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import msgspec

from exchange import border
from exchange.lots import as_location, as_request, planned, rounding_slack
from exchange.mechanism.messages import Award, Bid
from exchange.models import Mode, Statement
from exchange.wire import Consignment, Savings
from planning.carriers.models import Carrier
from planning.fleet import availability
from planning.fleet.days import described_now
from planning.fleet.outlook import outlooks_of
from planning.fleet.results import RoutePlan
from planning.fleet.signals import routes_booked
from planning.fleet.workload import Workload
from planning.formats import counted, short_date
from planning.network.models import Details, EventKind, Fulfilment, Request, Status, Vehicle
from planning.orders import commitments, lifecycle
from planning.orders.lifecycle import Hold
from planning.orders.partners import at_doors, copy_in, site_at
from planning.routes.acceptance import accept_by, subcontract
from planning.routes.planner import PLANNER, RoutesInput
from planning.runs import clock
from planning.runs.services import record_accepted
from planning.solvers.routing.checker import BrokenPlan
from planning.solvers.routing.plan import Objective, Route
from planning.tables.doors import door_of
from planning.tables.locations import LOCATIONS
from planning.tables.places import Places
from planning.tables.requests import RequestRow
from planning.tables.vehicles import VEHICLES

from .desk import Desk

if TYPE_CHECKING:
    from exchange.mechanism.sharing import Share


def draw_up(
    desk: Desk, award: Award, share: "Share", routes_for: Callable[[list[Bid]], list[Route]]
) -> Statement:
    """The statement, not yet saved. Its routes have passed the checker."""
    name, alone = desk.seat.bidder, desk.offer.plan
    if name in award.keeping:
        won = [Bid(name, None, frozenset(desk.seat.lots), float(share.won_price))]
        _, routes = desk.plan_alone()
    else:
        won = [bid for bid in award.winners if bid.bidder == name]
        routes = routes_for([bid for bid in won if alone and bid.vehicle_type is not None])
    statement = Statement(
        round=desk.round,
        transfer_price=share.transfer_price,
        won_price=share.won_price,
        gain=share.gain,
        net_payment=share.net_payment,
        won_data=msgspec.to_builtins(won),
        route_data=msgspec.to_builtins(routes),
    )
    if alone:
        _, plan = planned(desk.own_rows_restored(), statement.lots, routes)
        if plan.unserved:
            raise BrokenPlan("a won order is on no route")
        statement.own_cost, statement.km_saved = plan.cost, alone.km - plan.km
        statement.vehicles_saved = len(alone.routes) - len(plan.routes)
    return statement


def report_savings(desk: Desk, statement: Statement) -> None:
    if statement.km_saved is not None and statement.vehicles_saved is not None:
        savings = Savings(round(statement.km_saved, 1), statement.vehicles_saved)
        border.send(
            desk.round, border.Kind.SAVINGS, savings, "km and vehicles saved, for the total"
        )


def hand_over(desk: Desk, lots: Iterable[int], winner: Carrier) -> list[Consignment]:
    own = described_now(desk.offer.workload)
    rows, places = dict(zip(desk.seat.lots, own.requests, strict=True)), Places(own.locations)
    consignments = [_consignment(lot, rows[lot], places) for lot in lots]
    given = Request.objects.filter(reference__in=[entry.reference for entry in consignments])
    hold = Hold(desk.round.pk, Fulfilment.PARTNER, winner.name)
    lifecycle.record(given, EventKind.HANDED_OVER, hold=hold, details=Details(partner=winner.name))
    summary = f"references, addresses and contacts of {counted(len(consignments), 'order')}"
    border.send(desk.round, border.Kind.CONSIGNMENTS, consignments, summary, to=winner)
    return consignments


def _consignment(lot: int, row: RequestRow, places: Places) -> Consignment:
    origin, destination = places[row.origin], places[row.destination]
    doors = door_of(row, origin, is_pickup=True), door_of(row, destination, is_pickup=False)
    return Consignment(
        lot, row.reference, origin.label, destination.label, *doors, row.instructions, row.un_number
    )


def take_over(desk: Desk, consignment: Consignment, owner: Carrier) -> Request:
    lot = desk.round.lots[consignment.lot]
    origin = site_at(
        replace(as_location(lot.pickup), name=consignment.pickup_site), consignment.pickup
    )
    destination = site_at(
        replace(as_location(lot.delivery), name=consignment.delivery_site), consignment.delivery
    )
    row = replace(as_request(lot, consignment.reference), un_number=consignment.un_number)
    row = at_doors(row, consignment.pickup, consignment.delivery, consignment.instructions)
    return copy_in(row, origin, destination, owner.name)


def commit_plan(desk: Desk, statement: Statement, copies: Mapping[int, Request]) -> None:
    """Turn the won work into an accepted plan, or into open orders if it is planned elsewhere."""
    availability.release(desk.round.pk)
    retained = Request.objects.filter(commitment=desk.round.pk, status=Status.OFFERED)
    if desk.offer.mode == Mode.REMOTE or not statement.lots:
        commitments.reopen(retained)
        return
    workload, plan = planned(_with_copies(desk, copies), statement.lots, statement.routes)
    given = RoutesInput(
        desk.round.day, desk.round.coalition.currency, workload, Objective.COST, 0, None
    )
    run = record_accepted(
        PLANNER,
        f"Routes from the exchange, {short_date(desk.round.day, weekday=False)}",
        given,
        plan,
    )
    won = Request.objects.filter(reference__in=plan.references)
    commitments.assign(won, Status.PLANNED, run.pk, outlooks=outlooks_of(_renamed(plan, desk)))
    subcontract(plan.subcontracted, run.pk)
    ids = desk.offer.vehicle_ids
    availability.count_hours((run.pk, ids[r.vehicle], r.number, r.stints) for r in plan.routes)
    availability.reserve(
        (run.pk, ids[r.vehicle], r.number, (r.departure, r.arrival)) for r in plan.routes
    )
    routes_booked.send(None, commitment=run.pk, routes=plan.routes, vehicles=ids)
    statement.run_id = run.pk
    statement.save()


def has_left(desk: Desk, statement: Statement) -> bool:
    """Whether the clock has overtaken the work that the award gives this carrier."""
    lots = (desk.round.lots[index] for index in statement.lots)
    if any(clock.has_left(stop.closes) for lot in lots for stop in (lot.pickup, lot.delivery)):
        return True
    if desk.offer.mode == Mode.REMOTE or not statement.lots:
        return False
    _, plan = planned(desk.own_rows_restored(), statement.lots, statement.routes)
    return clock.has_left(accept_by(desk.round.day, plan))


def has_changed_vehicles(desk: Desk, statement: Statement) -> bool:
    """Among those that the award uses, in anything that their routes rest on."""
    present = {str(vehicle.pk): vehicle.to_row() for vehicle in Vehicle.with_places()}
    for kind in {route.vehicle_type for route in statement.routes}:
        shift = desk.offer.workload.shifts[kind]
        was, now = shift.vehicle, present.get(desk.offer.vehicle_ids[shift.vehicle.name])
        if now is None or now.count < max(shift.numbers):
            return True
        if not VEHICLES.plans_alike(was, replace(now, name=was.name, count=was.count)):
            return True
    return False


def falls_short(desk: Desk, statement: Statement) -> bool:
    """Whether it gains less than the carrier has said that it confirms, or loses."""
    rules = desk.round.coalition.partners.filter(carrier=desk.seat.carrier).first()
    slack = rounding_slack(len(statement.won))
    return statement.real_gain + slack * (statement.real_gain < 0) < (
        rules.least_gain if rules else 0
    )


def _renamed(plan: RoutePlan, desk: Desk) -> RoutePlan:
    """With the names that its vehicles have now."""
    names = {str(pk): name for pk, name in Vehicle.objects.values_list("pk", "name")}
    ids = desk.offer.vehicle_ids
    return replace(
        plan, routes=tuple(replace(r, vehicle=names[ids[r.vehicle]]) for r in plan.routes)
    )


def _with_copies(desk: Desk, copies: Mapping[int, Request]) -> Workload:
    """Places keep the positions that were bid on, though a location has moved since."""
    pool = desk.own_rows_restored()
    frozen = {place.code: place for place in pool.locations}
    rows = list(pool.requests)
    for index, copy in copies.items():
        codes = {}
        for field in ("origin", "destination"):
            site = getattr(copy, field).to_row()
            is_free = LOCATIONS.plans_alike(frozen.setdefault(site.code, site), site)
            codes[field] = site.code if is_free else getattr(rows[index], field)
        rows[index] = replace(copy.to_row(), **codes)
    return replace(pool, locations=tuple(frozen.values()), requests=tuple(rows))
