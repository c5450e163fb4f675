"""Posting the work that was accepted before there was a ledger, as far as its plans are stored."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4

import msgspec
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django_scopes import scopes_disabled

from exchange.models import Phase, Round, Statement
from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope, gathering
from planning.consolidation.models import Sailing
from planning.dispatch.models import Call, Order, PastRoute, Tour
from planning.door_to_door.models import Shipment
from planning.express.inputs import PLANNER_KEY as EXPRESS
from planning.fleet.availability import route_id
from planning.fleet.results import PlannedRoute
from planning.network import sql
from planning.network.bulk import rows_of
from planning.network.editing import places_of
from planning.network.models import (
    EventKind,
    Fulfilment,
    Leg,
    Request,
    RequestEvent,
    Service,
    Status,
    Vehicle,
)
from planning.routes.planner import PLANNER as ROUTES
from planning.runs.models import Run
from planning.scheduled import space
from planning.tables.cents import from_cents, shares, to_cents

from . import ledger
from .costs import bought, routes, settlements
from .following import Changes, price_anew
from .models import Charge, Unposted
from .sums import Depth

log = logging.getLogger(__name__)


def after_migrating(**_: Any) -> None:
    """Not in the migration itself, since only the present code can read a run."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    with scopes_disabled():
        carriers = list(Carrier.objects.filter(pk__in=Unposted.objects.values("carrier")))
    for carrier in carriers:
        try:
            with carrier_scope(carrier):
                post_all()
        except Exception:  # The server has to start. Its costs are unknown until the next try.
            log.exception("The accepted plans of %s could not be posted to the ledger.", carrier)


def post_all() -> None:
    with gathering(Changes) as changes:
        _price_departures()
        changes.routes |= _post_routes()
        for round in Round.objects.filter(pk__in=Statement.objects.values("round")):
            if round.phase == Phase.SETTLED:
                settlements.post(round)
        changes.sailings.update(Sailing.objects.values_list("pk", flat=True))
        for model in (Leg, Order, Shipment):
            changes.bought.update(model.objects.values_list("request", flat=True))
        begun = Request.orders().exclude(status__in=(Status.OPEN, Status.CANCELLED))
        changes.note(begun.values_list("pk", flat=True), Depth.PRICE)
        changes.note(filter(None, Charge.objects.values_list("order", flat=True)), Depth.PRICE)
        changes.reported.update(
            begun.filter(fulfilment=Fulfilment.OWN_FLEET).values_list("pk", flat=True)
        )
        price_anew(Request.objects.all())
        Unposted.objects.all().delete()


def _accepted(planner: str) -> Iterator[Run]:
    found = Run.objects.filter(planner_key=planner).exclude(accepted_at=None)
    for pk in list(found.order_by("accepted_at").values_list("pk", flat=True)):
        yield Run.objects.get(pk=pk)


def _steps(route: PlannedRoute) -> list[tuple[str, str]]:
    return sorted((stop.reference, str(stop.action)) for stop in route.stops)


def _post_routes() -> set[UUID]:
    """At the plan's own cost, unless the desk has changed them. Returns those still on tours."""
    fleet = {vehicle.name: vehicle for vehicle in Vehicle.with_places()}
    on_desk: dict[tuple[str, str], tuple[Any, list[tuple[str, str]]]] = {}
    past: dict[Any, tuple[PlannedRoute, list[str]]] = {
        pk: (msgspec.convert(route, PlannedRoute), held)
        for pk, route, held in PastRoute.objects.values_list("pk", "route", "commitments")
    }
    for pk, (route, commitments) in past.items():
        on_desk |= {(ref, c): (pk, _steps(route)) for ref in route.references for c in commitments}
    tours = set(Tour.objects.values_list("pk", flat=True))
    for pk in tours:
        calls = list(
            Call.objects.filter(tour=pk).values_list("request__reference", "action", "commitment")
        )
        steps = sorted(call[:2] for call in calls)
        on_desk |= {(reference, str(held)): (pk, steps) for reference, _, held in calls}
    for run in _accepted(ROUTES.key):
        frozen = {shift.vehicle.name: shift.vehicle for shift in run.typed_input.workload.shifts}
        held, tried, driven = _held_by(run), _tried_in(run), []
        for route in run.typed_result.routes:
            found = (on_desk.get((reference, str(run.pk))) for reference in route.references)
            adopted, steps = next(filter(None, found), (None, _steps(route)))
            if steps == _steps(route):
                vehicle = fleet.get(route.vehicle)
                pk = route_id(run.pk, vehicle.pk if vehicle else route.vehicle, route)
                riders = [ref for ref in route.references if ref in held or ref in tried]
                driven.append(routes.Driven(pk, route, vehicle, frozen[route.vehicle], riders))
                Call.objects.filter(tour=adopted).update(route_id=pk)
                past.pop(adopted, None)
        routes.post(driven)
        over = [pk for reference, pk in tried.items() if reference not in held]
        Charge.objects.filter(source__in=[d.id for d in driven], request__in=over).update(
            is_spent=True
        )
        _post_subcontracts(run)
    for batch in ledger.batches(past.items()):
        routes.post(
            [
                routes.Driven(pk, r, fleet.get(r.vehicle), fleet.get(r.vehicle), r.references)
                for pk, (r, _) in batch
            ]
        )
        Charge.objects.filter(source__in=[pk for pk, _ in batch]).update(is_spent=True)
    changed = {pk: uuid4() for pk in tours}
    return {
        own
        for pk, own in changed.items()
        if Call.objects.filter(tour=pk, route_id=None).update(route_id=own)
    }


def _held_by(run: Run) -> set[str]:
    held = Request.objects.filter(commitment=run.pk, fulfilment=Fulfilment.OWN_FLEET)
    return set(held.values_list("reference", flat=True))


def _tried_in(run: Run) -> dict[str, UUID]:
    second = EventKind.RESCHEDULED, EventKind.RETURNING
    named = Request.objects.filter(reference__in=sql.among(run.typed_result.references))
    events = RequestEvent.objects.filter(request__in=named, commitment=run.pk, kind__in=second)
    return dict(events.values_list("request__reference", "request"))


def _post_subcontracts(run: Run) -> None:
    """Those that have no order, as none had at first."""
    given = Request.with_places().filter(commitment=run.pk, fulfilment=Fulfilment.SUBCONTRACTOR)
    given = given.exclude(pk__in=Order.objects.filter(is_cancelled=False).values("request"))
    terms = {entry.reference: entry for entry in run.typed_result.subcontracted}
    entries = (
        bought.subcontracted(request, run.pk, entry.subcontractor, entry.price)
        for request in given
        if (entry := terms.get(request.reference))
    )
    ledger.post(Charge.standing().filter(source=run.pk), entries)


def _price_departures() -> None:
    """Fares are the accepted ones. The timetable says how they fall on legs, and the factors."""
    names = "pk", "request__reference", "movement__service", "movement__origin__code", "weight_kg"
    legs, places = list(Leg.objects.values_list(*names)), places_of()
    services = {(row.service, row.origin): row for row in rows_of(Service.objects.all())}
    fares: dict[tuple[str, str, str], Decimal] = {}
    weights = {reference: kg for _, reference, _, _, kg in legs}
    for run in _accepted(EXPRESS):
        plan = run.typed_result.plan
        for entry in (entry for entry in plan.routed if entry.reference in weights and entry.legs):
            used = [(plan.movements[at].service, plan.movements[at].origin) for at in entry.legs]
            kg = weights[entry.reference]
            today = {key: space.fare_of(services[key], kg) for key in used if key in services}
            if entry.cost or any(fare is not None for fare in today.values()):
                parts = shares(
                    to_cents(entry.cost), {key: float(today.get(key) or 0) for key in used}
                )
                fares |= {(entry.reference, *key): from_cents(c) for key, c in parts.items()}
    for shipment in Shipment.objects.select_related("request"):
        for move in shipment.moves:
            fares[str(shipment), move.name, move.origin] = from_cents(to_cents(move.price))
    unknown = {"co2e_kg_per_tonne": None, "is_default_factor": False}
    factors = defaultdict(
        lambda: unknown, {k: space.factor_of(r, places) for k, r in services.items()}
    )
    sql.update(
        Leg, [{"id": leg[0], "fare": fares.get(leg[1:4]), **factors[leg[2:4]]} for leg in legs]
    )
