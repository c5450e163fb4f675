"""The timetable as it now stands: with delays, without cancellations, and with what is booked."""

from datetime import datetime
from typing import Any

from django.db.models import Max

from planning.network import schedules
from planning.tables.places import Places

from . import batch
from .models import Movement


def movements_between(
    start: datetime, end: datetime, places: Places, network: str | None = None
) -> list[batch.Movement]:
    # One that was to leave earlier may have been delayed into the period.
    longest_delay = Movement.objects.aggregate(longest=Max("delay"))["longest"]
    first = start - longest_delay if longest_delay else start
    known: dict[Any, Any] = {
        m.key: m for m in Movement.with_loads().filter(scheduled__range=(first, end))
    }
    only = {} if network is None else {"network": network}
    found = {}
    for departure in schedules.departures_between(first, end, places, **only):
        key = departure.row.service, departure.row.origin, departure.departs
        state = known.get(key)
        if state is None:
            found[key] = batch.Movement(departure, departure.departs)
        elif not state.is_cancelled:
            expected = departure._replace(
                departs=departure.departs + state.delay, arrives=departure.arrives + state.delay
            )
            found[key] = batch.Movement(
                expected, state.scheduled, state.booked_kg, state.booked_m3, state.stated_kg
            )
    return [movement for movement in found.values() if movement.departure.departs >= start]
