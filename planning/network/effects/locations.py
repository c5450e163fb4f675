"""A location changes while accepted work goes from, to or through it."""

from collections.abc import Iterator, Sequence

from django.db.models import Q

from planning.network.models import HELD, Details, Fulfilment, Leg, Request, Vehicle
from planning.tables.locations import LOCATIONS

from .effect import Edit, Effect, refusal, warning


def effects_of(edits: Sequence[Edit]) -> Iterator[Effect]:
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
