"""Plans and manifests as spreadsheets."""

from django.utils.text import slugify

from planning.tables.export import Grid
from planning.tables.places import Places
from planning.tables.times import to_clock

from .inputs import Batch, Planned
from .models import Leg, Movement
from .results import UsedMovement

MOVEMENT = ("service", "origin", "destination", "departure", "arrival")


def of_plan(given: Batch, planned: Planned) -> dict[str, Grid]:
    """The first sheet has a row for each leg, and one for each unserved shipment."""
    plan, places = planned.plan, Places(planned.locations)
    shipments = {shipment.reference: shipment for shipment in given.shipments}

    def cells(m: UsedMovement) -> tuple[object, ...]:
        times = (
            to_clock(m.departs, places[m.origin].zone),
            to_clock(m.arrives, places[m.destination].zone),
        )
        return m.service, m.origin, m.destination, *times

    movements = [cells(movement) for movement in plan.movements]
    legs = [
        (
            e.reference,
            position,
            *movements[index],
            shipments[e.reference].weight_kg,
            "late" if e.is_late else None,
        )
        for e in plan.routed
        for position, index in enumerate(e.legs, 1)
    ]
    unserved = [
        (e.reference, *[None] * 6, shipments[e.reference].weight_kg, e.reason)
        for e in plan.unserved
    ]
    loads = [
        (*row, m.capacity_kg, m.booked_kg, m.load_kg, round(m.worth_of_100_kg, 2))
        for row, m in zip(movements, plan.movements, strict=True)
    ]
    return {
        "shipments": [("reference", "leg", *MOVEMENT, "weight_kg", "note"), *legs, *unserved],
        "movements": [
            (*MOVEMENT, "capacity_kg", "booked_before_kg", "load_kg", "worth_of_100_kg"),
            *loads,
        ],
    }


def legs_on(movement: Movement) -> list[Leg]:
    aboard = Leg.objects.filter(movement=movement).order_by("request__reference")
    return list(aboard.select_related("request__origin", "request__destination"))


def manifest_name(movement: Movement) -> str:
    day = movement.scheduled.astimezone(movement.origin.zone).date()
    return slugify(f"manifest {movement} {day} {movement.origin} {movement.destination}")


def manifest(movement: Movement) -> dict[str, Grid]:
    """`origin` and `destination` are the request's, and `from` and `to` the movement's."""
    header = (
        *("service", "departure", "reference", "customer", "origin", "destination"),
        *("weight_kg", "volume_m3", "from", "to", "arrival"),
    )
    start, end = movement.origin, movement.destination
    rows = [
        (
            *(movement.service, to_clock(movement.departs.replace(microsecond=0), start.zone)),
            *(r.reference, r.customer, r.origin.code, r.destination.code, r.weight_kg, r.volume_m3),
            *(start.code, end.code, to_clock(movement.arrives.replace(microsecond=0), end.zone)),
        )
        for r in (leg.request for leg in legs_on(movement))
    ]
    return {"manifest": [header, *rows]}
