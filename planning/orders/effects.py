"""What a change to a location or a vehicle does to accepted work, and to pinned orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet

from planning.formats import number
from planning.network.effects import Edit, Effect, refusal
from planning.network.models import (
    FINISHED,
    HELD,
    IN_HAND,
    Details,
    EventKind,
    Fulfilment,
    Leg,
    Request,
    StandingOrder,
    Vehicle,
)
from planning.tables.dimensions import DIMENSIONS
from planning.tables.locations import LOCATIONS
from planning.tables.skills import lacking
from planning.tables.vehicles import VEHICLES, VehicleRow

from . import lifecycle


def warning(text: str, requests: QuerySet[Request], details: Details) -> Effect:
    """The change stands, and each of the orders has it on its timeline."""
    found = dict(requests.values_list("pk", "reference"))
    same = Request.objects.filter(pk__in=list(found))
    note = partial(lifecycle.record, same, EventKind.AFFECTED, details=details)
    return Effect(text, list(found.values()), follow=note)


def of_locations(edits: Sequence[Edit]) -> Iterator[Effect]:
    held = Request.objects.filter(status__in=HELD)
    for edit in edits if held.exists() else ():
        columns = tuple(
            name for name in edit.columns if name in LOCATIONS.planned_on and name != "name"
        )
        if not columns:
            continue
        code, label = edit.old.code, edit.old.label
        legs = Leg.objects.filter(
            Q(movement__origin__code=code) | Q(movement__destination__code=code)
        )
        uses = Q(origin__code=code) | Q(destination__code=code) | Q(pk__in=legs.values("request"))
        for name in Vehicle.objects.filter(Q(start__code=code) | Q(end__code=code)):
            uses |= Q(vehicle__startswith=f"{name} #", fulfilment=Fulfilment.OWN_FLEET)
        concerned = held.filter(uses)
        scheduled = concerned.filter(fulfilment=Fulfilment.SCHEDULED)
        if {"code", "time_zone"} & set(columns) and scheduled.exists():
            yield refusal(
                f"The code and the time zone of {label} cannot change while scheduled freight is "
                "booked there.",
                scheduled,
            )
        elif concerned.exists():
            yield warning(
                f"Accepted work was planned with {label} as it was, and keeps its times.",
                concerned,
                Details(table="location", record=label, columns=columns),
            )


def of_vehicles(edits: Sequence[Edit]) -> Iterator[Effect]:
    for edit in (edit for edit in edits if edit.old):
        name = edit.old.name
        pinned = Request.objects.filter(_names(name, "pinned_to")).exclude(status__in=FINISHED)
        if edit.new is None:
            if pinned.exists():
                yield refusal(f"{name} cannot be deleted while orders are pinned to it.", pinned)
            continue
        driven = Request.objects.filter(
            _names(name, "vehicle"),
            status__in=IN_HAND,
            fulfilment=Fulfilment.OWN_FLEET,
        )
        columns = tuple(column for column in edit.columns if column in VEHICLES.planned_on[1:])
        if columns and driven.exists():
            yield from _refusals(edit, driven)
            yield warning(
                f"Accepted routes were planned with {name} as it was, and keep their times.",
                driven,
                Details(table="vehicle", record=edit.new.name, columns=columns),
            )
        if "name" in edit.columns:
            references = list(pinned.values_list("reference", flat=True))
            text = f"What was pinned to {name} is now pinned to {edit.new.name}." * bool(references)
            yield Effect(text, references, follow=partial(_rename, name, edit.new.name))


def _names(vehicle: str, field: str) -> Q:
    return Q(**{field: vehicle}) | Q(**{f"{field}__startswith": f"{vehicle} #"})


def _rename(old: str, new: str) -> None:
    own_fleet = Request.objects.filter(fulfilment=Fulfilment.OWN_FLEET)
    pinned: list[QuerySet[Any]] = [Request.objects.all(), StandingOrder.objects.all()]
    for field, requests in (*(("pinned_to", found) for found in pinned), ("vehicle", own_fleet)):
        names = requests.filter(_names(old, field)).order_by().values_list(field, flat=True)
        for name in set(names):
            kind, _, unit = name.rpartition(" #")
            if name == old or (kind == old and unit.isdecimal()):
                requests.filter(**{field: name}).update(**{field: new + name.removeprefix(old)})


def _refusals(edit: Edit, driven: QuerySet[Request]) -> Iterator[Effect]:
    """What would leave accepted work on a vehicle that is not there, or cannot carry it."""
    new: VehicleRow = edit.new
    by_unit, way_out = defaultdict(list), "Withdraw the plan or move that work first."
    for request in driven:
        kind, _, unit = request.vehicle.rpartition(" #")
        if kind == edit.old.name:
            by_unit[int(unit)].append(request)
    for unit_number, requests in sorted(by_unit.items()):
        name, faults = f"{edit.old.name} #{unit_number}", []
        if new.count < unit_number <= edit.old.count:
            faults.append(f"{name} has accepted work, so the count cannot be {new.count}.")
        for load, capacity, measure in DIMENSIONS:
            limit, was = getattr(new, capacity), getattr(edit.old, capacity)
            is_lower = limit is not None and (was is None or limit < was)
            if is_lower and (peak := _peak(requests, load)) > limit:
                faults.append(
                    f"{name} is to carry {number(peak)} {measure}, not just {number(limit)}."
                )
        needed = {skill for request in requests for skill in request.skills}
        if lost := sorted(set(lacking(needed, new.skills)) - set(lacking(needed, edit.old.skills))):
            faults.append(f"The work of {name} needs {' and '.join(lost)}.")
        if faults:
            references = [request.reference for request in requests]
            yield Effect(" ".join([*faults, way_out]), references, is_refused=True)


def _peak(requests: list[Request], load: str) -> Decimal:
    """The most that is aboard at once. At one stop, unloading comes first."""

    def is_aboard(other: Request, loading: Request) -> bool:
        begins, ends, at = other.expected_pickup, other.expected_delivery, loading.expected_pickup
        return other == loading or not (begins and ends and at) or begins <= at < ends

    return max(
        Decimal(sum(getattr(r, load) or 0 for r in requests if is_aboard(r, loading)))
        for loading in requests
    )
