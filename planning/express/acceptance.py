"""Accepting a plan books its space. It holds the carrier's lock, so two plans cannot overbook."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Count, QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.templatetags.pages import moment
from planning.network import commitments
from planning.network.bulk import rows_of
from planning.network.models import Fulfilment, Request, Status
from planning.network.records import locations_by_code, places_of
from planning.runs.models import Run

from . import batch, space
from .inputs import Batch
from .models import Leg, Movement, Stranded
from .results import ExpressPlan, UsedMovement
from .services import shipment_of


@exclusive()
def accept(run: Run) -> None:
    given, plan = run.typed_input, run.typed_result.plan
    if not plan.routed:
        raise Refused("This plan routes no shipment, so there is nothing to accept.")
    requests = Request.objects.filter(reference__in=[entry.reference for entry in plan.routed])
    _require_unchanged(given, plan, requests)
    loaded = sorted({index for entry in plan.routed for index in entry.legs})
    _require_space([plan.movements[index] for index in loaded])

    movements = dict(zip(loaded, _stored([plan.movements[index] for index in loaded]), strict=True))
    ids, shipments = (
        dict(requests.values_list("reference", "pk")),
        {s.reference: s for s in given.shipments},
    )
    travelled = dict(
        Leg.objects.filter(request__in=requests).values_list("request").annotate(Count("pk"))
    )
    Leg.objects.bulk_create(
        (
            Leg(
                carrier=current_carrier(),
                request_id=ids[entry.reference],
                movement_id=movements[index],
                position=position,
                weight_kg=shipments[entry.reference].weight_kg,
                volume_m3=shipments[entry.reference].volume_m3,
            )
            for entry in plan.routed
            for position, index in enumerate(entry.legs, travelled.get(ids[entry.reference], 0))
        ),
        batch_size=1000,
    )
    Stranded.objects.filter(request__in=requests).delete()
    requests.filter(status=Status.OPEN).update(status=Status.PLANNED)
    requests.update(commitment=run.pk, fulfilment=Fulfilment.SCHEDULED)


def _require_unchanged(given: Batch, plan: ExpressPlan, requests: QuerySet[Request]) -> None:
    stranded = {str(entry): entry for entry in Stranded.objects.select_related("request", "place")}
    still_open = requests.filter(status=Status.OPEN).exclude(reference__in=given.stranded)
    still_stranded = requests.filter(reference__in=given.stranded & stranded.keys())
    present = {
        row.reference: shipment_of(row, given.not_before, stranded.get(row.reference))
        for row in rows_of(still_open | still_stranded)
    }
    frozen = {shipment.reference: shipment for shipment in given.shipments}
    if changed := [
        e.reference for e in plan.routed if present.get(e.reference) != frozen[e.reference]
    ]:
        raise Refused(
            f"These have changed or were planned elsewhere since: {listed(changed)}. Plan again."
        )


def _require_space(used: Sequence[UsedMovement]) -> None:
    if not used:
        return
    places, times = places_of(), [movement.departs for movement in used]
    present = {
        (m.departure.row.service, m.departure.row.origin, m.scheduled): m
        for m in space.movements_between(min(times), max(times), places)
    }
    failing = [m for m in used if not _takes(present.get((m.service, m.origin, m.scheduled)), m)]
    if failing:
        names = listed((f"{m.service} on {moment(m.scheduled)}" for m in failing), most=5)
        raise Refused(f"These movements have changed or filled up since: {names}. Plan again.")


def _takes(present: batch.Movement | None, used: UsedMovement) -> bool:
    if present is None:
        return False
    row, departs, arrives, _ = present.departure
    limits_kg = (
        (used.capacity_kg, row.capacity_kg) if present.stated_kg is None else (present.stated_kg,)
    )

    def fits(booked: Decimal, load: Decimal, *limits: Decimal | None) -> bool:
        return not load or all(limit is None or booked + load <= limit for limit in limits)

    return (
        (row.destination, departs, arrives) == (used.destination, used.departs, used.arrives)
        and fits(present.booked_kg, used.load_kg, *limits_kg)
        and fits(present.booked_m3, used.load_m3, used.capacity_m3, row.capacity_m3)
    )


def _stored(used: Sequence[UsedMovement]) -> list[Any]:
    """The ids of the movements' rows, which are added where there are none."""
    locations = locations_by_code()
    Movement.objects.bulk_create(
        (
            Movement(
                carrier=current_carrier(),
                service=movement.service,
                origin=locations[movement.origin],
                destination=locations[movement.destination],
                scheduled=movement.scheduled,
                scheduled_arrival=movement.arrives - (movement.departs - movement.scheduled),
                capacity_kg=movement.capacity_kg,
            )
            for movement in used
        ),
        batch_size=1000,
        update_conflicts=True,
        unique_fields=["carrier", "scheduled", "service", "origin"],
        update_fields=["capacity_kg", "scheduled_arrival"],
    )
    rows = (
        Movement.objects.filter(scheduled__gte=min(m.scheduled for m in used))
        if used
        else Movement.objects.none()
    )
    ids = {
        tuple(key): pk
        for pk, *key in rows.values_list("pk", "service", "origin__code", "scheduled")
    }
    return [ids[movement.service, movement.origin, movement.scheduled] for movement in used]


@exclusive()
def withdraw(run: Run) -> None:
    given: Batch = run.typed_input
    held = Request.objects.filter(commitment=run.pk)
    set_off = Stranded.objects.filter(request__in=held).exclude(passed=[]).exists()
    if set_off or any(shipment.passed for shipment in given.shipments):
        raise Refused("Some of these shipments are under way, so the plan cannot be withdrawn.")
    Leg.objects.filter(request__in=held).delete()
    Stranded.objects.filter(request__in=held).delete()
    commitments.release(run.pk)


def follow_request(request: Request, **_: Any) -> None:
    if request.status == Status.CANCELLED:
        Leg.objects.filter(request=request).delete()
    if request.status in (Status.CANCELLED, Status.DELIVERED):
        Stranded.objects.filter(request=request).delete()
