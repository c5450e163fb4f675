"""A plan through hubs as it stands: as proposed, or once accepted as its legs now are."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q

from planning.network import sql
from planning.network.models import Location, Movement, Request, Status
from planning.orders import wording
from planning.routes.current_plan import Standing, as_it_stands
from planning.runs.models import Run
from planning.tables.places import LocationRow, Places

from .engine.checker import moves_of
from .engine.task import HubPlan, Trunk
from .inputs import rounds_id, rounds_input


class Step(NamedTuple):
    reference: str
    origin: LocationRow
    destination: LocationRow
    carrier: str  # A vehicle, a service or a subcontractor.
    leaves: datetime | None
    arrives: datetime | None
    status: str = ""
    setback: str = ""  # In words.

    @property
    def state(self) -> str:
        return Status(self.status).label


class Departure(NamedTuple):
    trunk: Trunk
    consignments: int
    weight_kg: Decimal  # With what other plans have booked.
    capacity_kg: Decimal | None
    movement: Movement | None = None

    @property
    def fill(self) -> float | None:
        return float(self.weight_kg / self.capacity_kg) if self.capacity_kg else None


def name_of(run: Run, journey: str) -> str:
    """In a repair, a journey is only the rest of its order's way."""
    rest = run.typed_input.task.rests.get(journey)
    return str(rest.consignment) if rest else journey


def ways(run: Run) -> dict[str, list[Step]]:
    """By order."""
    plan: HubPlan = run.typed_result
    if run.accepted_at:
        return _stored([name_of(run, journey.reference) for journey in plan.journeys])
    places, moves = Places(run.typed_input.task.workload.locations), moves_of(plan)
    carriers = {ref: route.name for route in plan.rounds.routes for ref in route.references}
    carriers |= {ref: load.trunk.service for load in plan.departures for ref in load.legs}
    carriers |= {e.reference: e.subcontractor or "Subcontractor" for e in plan.rounds.subcontracted}

    def step(reference: str) -> Step:
        origin, leaves, destination, arrives = moves[reference]
        return Step(
            reference, places[origin], places[destination], carriers[reference], leaves, arrives
        )

    return {
        name_of(run, j.reference): [step(leg.reference) for leg in j.legs] for j in plan.journeys
    }


def _stored(references: list[str]) -> dict[str, list[Step]]:
    wholes = Request.objects.filter(reference__in=sql.among(references))
    names, found = dict(wholes.values_list("pk", "reference")), dict[str, list[Step]]()
    parts = Request.objects.filter(Q(parent__in=wholes) | Q(pk__in=wholes, is_split=False))
    places = {place.pk: place.to_row() for place in Location.objects.all()}
    for leg in parts.order_by("position"):
        ends = places[leg.origin_id], places[leg.destination_id]
        times = leg.picked_up_at or leg.expected_pickup, leg.delivered_at or leg.expected_delivery
        carrier = leg.vehicle or leg.get_fulfilment_display()
        step = Step(leg.reference, *ends, carrier, *times, leg.status, wording.of_setback(leg))
        found.setdefault(names.get(leg.parent_id or leg.pk) or names[leg.pk], []).append(step)
    return dict(sorted(found.items()))


def departures(run: Run) -> list[Departure]:
    loads, found = run.typed_result.departures, []
    booked = Movement.with_loads().filter(scheduled__in=[load.trunk.scheduled for load in loads])
    movements = {movement.key: movement for movement in booked} if run.accepted_at else {}
    for load in loads:
        trunk = load.trunk
        if movement := movements.get(trunk.key):
            now = replace(trunk, departs=movement.departs, arrives=movement.arrives)
            totals: Any = movement
            found.append(
                Departure(now, totals.shipment_count, totals.booked_kg, movement.limit_kg, movement)
            )
        else:
            capacity = None if trunk.free_kg is None else trunk.booked_kg + trunk.free_kg
            found.append(
                Departure(trunk, len(load.legs), trunk.booked_kg + load.weight_kg, capacity)
            )
    return found


def rounds_run(run: Run) -> Run | None:
    return Run.objects.filter(pk=rounds_id(run.pk)).first()


def rounds(run: Run) -> Standing:
    if accepted := rounds_run(run):
        return as_it_stands(accepted)
    return Standing(
        rounds_input(run.typed_input, run.typed_result).workload, run.typed_result.rounds
    )
