"""Space on scheduled services: what is left of it, booking it and freeing it."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple
from uuid import uuid4

from django.db.models import Exists, Max, OuterRef, QuerySet

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.formats import moment
from planning.network import sql
from planning.network.editing import places_of
from planning.network.models import EventKind as Kind
from planning.network.models import Leg, Location, Movement, MovementKey, Request, RequestEvent
from planning.network.signals import space_freed
from planning.network.stored_rows import places_named
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.solvers.routing.plan import Action
from planning.tables import emissions
from planning.tables.cents import from_cents, to_cents
from planning.tables.departures import DepartureState
from planning.tables.places import Places
from planning.tables.timetable import ServiceRow

from . import timetables

ENDS_THE_PLAN = Kind.RELEASED, Kind.CANCELLED
ENDS_THE_TRIP = Kind.DELIVERED, Kind.RETURNED, Kind.ATTEMPT_FAILED


class Load(NamedTuple):
    """An order, with the movements that it is to take, in sequence."""

    request_id: Any
    weight_kg: Decimal
    volume_m3: Decimal
    route: Sequence[DepartureState]


def movements_between(
    start: datetime, end: datetime, places: Places, network: str | None = None, **only: Any
) -> list[DepartureState]:
    """The timetable with its delays, less what is cancelled or reported to have left."""
    # One that was to leave earlier may have been delayed into the period.
    longest_delay = Movement.objects.aggregate(longest=Max("delay"))["longest"]
    first = start - max(longest_delay or timedelta(0), timedelta(0))
    known: dict[MovementKey, Any] = {
        m.key: m for m in Movement.with_loads().filter(scheduled__range=(first, end), **only)
    }
    only |= {} if network is None else {"network": network}
    found = {}
    for departure in timetables.departures_between(first, end, places, **only):
        key = departure.row.service, departure.row.origin, departure.departs
        state = known.get(key)
        if state is None:
            found[key] = DepartureState(departure, departure.departs)
        elif not state.is_cancelled and not state.is_reported:
            late = state.arrives - state.scheduled_arrival
            expected = departure._replace(departs=state.departs, arrives=departure.arrives + late)
            found[key] = DepartureState(
                expected, state.scheduled, state.booked_kg, state.booked_m3, state.stated_kg
            )
    return [movement for movement in found.values() if movement.departure.departs >= start]


@exclusive()
def movement_of(service: str, origin: Location, scheduled: datetime) -> Movement:
    """Any departure of the timetable, though nothing is booked on it yet."""
    only = {"service": service, "origin": origin}
    for departure in timetables.departures_between(scheduled, scheduled, places_of(), **only):
        _store([DepartureState(departure, scheduled)])
        return Movement.objects.get(**only, scheduled=scheduled)
    raise Refused(f"{service} does not leave {origin.label} on {moment(scheduled, origin.zone)}.")


def book(loads: Sequence[Load], requests: QuerySet[Request], planner: str) -> None:
    """For a caller that holds the lock, and has found the room in `movements_between`."""
    states = {state.key: state for load in loads for state in load.route}
    ids, rows = _store(states.values()), {key: state.departure.row for key, state in states.items()}
    places = places_named(end for row in rows.values() for end in (row.origin, row.destination))
    factors = {key: factor_of(row, places) for key, row in rows.items()}
    travelled = Leg.objects.filter(request__in=requests).values_list("request")
    last = dict(travelled.annotate(Max("position")))
    legs = [
        {
            "request_id": load.request_id,
            "movement_id": ids[state.key],
            "position": position,
            "weight_kg": load.weight_kg,
            "volume_m3": load.volume_m3,
            "fare": fare_of(state.departure.row, load.weight_kg),
            **factors[state.key],
        }
        for load in loads
        for position, state in enumerate(load.route, last.get(load.request_id, -1) + 1)
    ]
    sql.insert(Leg, legs, planner=planner)


def fare_of(row: ServiceRow, weight_kg: Decimal) -> Decimal | None:
    if row.cost is None and row.cost_per_kg is None:
        return None
    return from_cents(to_cents((row.cost or 0) + (row.cost_per_kg or 0) * weight_kg))


def factor_of(row: ServiceRow, places: Places) -> dict[str, Any]:
    ends = places[row.origin], places[row.destination]
    kg, is_default = emissions.per_tonne(row.mode, *ends, row.co2_kg_per_tonne)
    return {"co2e_kg_per_tonne": kg, "is_default_factor": is_default}


def _store(states: Iterable[DepartureState]) -> dict[MovementKey, Any]:
    """The ids of the movements' rows, which are added where there are none."""
    by_key = {state.key: state for state in states}
    if not by_key:
        return {}
    times = [state.scheduled for state in by_key.values()]
    near = Movement.objects.filter(scheduled__range=(min(times), max(times))).order_by()
    locations = dict(Location.objects.values_list("code", "pk"))
    rows = near.values_list("service", "origin__code", "scheduled", "pk")
    ids = {(service, origin, scheduled): pk for service, origin, scheduled, pk in rows}
    new, present = [], []
    for key, state in by_key.items():
        row, departs, arrives, _ = state.departure
        limits = {"capacity_kg": row.capacity_kg, "capacity_m3": row.capacity_m3}
        if key in ids:
            present.append({"id": ids[key], **limits})
        else:
            ends = {
                "origin_id": locations[row.origin],
                "destination_id": locations[row.destination],
            }
            when = {"scheduled": departs, "scheduled_arrival": arrives}
            ids[key] = uuid4()
            new.append({"id": ids[key], "service": row.service, **ends, **when, **limits})
    sql.update(Movement, present)
    sql.insert(Movement, new)
    return ids


def legs_of(requests: QuerySet[Request], planner: str) -> QuerySet[Leg]:
    return Leg.objects.filter(request__in=requests, planner=planner)


def untravelled(legs: QuerySet[Leg]) -> list[Leg]:
    """Those after the last on which their order was reported."""
    timelines = Timeline.of_each(Request.objects.filter(pk__in=legs.values("request")))
    found, is_behind = [], set()
    for leg in legs.select_related("movement").order_by("-position"):
        if timelines[leg.request_id].was_aboard(leg.movement_id):
            is_behind.add(leg.request_id)
        if leg.request_id not in is_behind:
            found.append(leg)
    return found


def free(legs: Iterable[Leg]) -> None:
    if legs := list(legs):
        Leg.objects.filter(pk__in=[leg.pk for leg in legs]).delete()
        space_freed.send(Leg, request_ids={leg.request_id for leg in legs})


def follow(kind: str, requests: QuerySet[Request], planner: str) -> None:
    """Frees the space that orders no longer need after such an event."""
    if kind not in (*ENDS_THE_PLAN, *ENDS_THE_TRIP):
        return
    if not (legs := legs_of(requests, planner)).exists():
        return
    if kind == Kind.ATTEMPT_FAILED:
        legs.filter(request__failed=Action.PICKUP).delete()
    if kind in ENDS_THE_PLAN:
        reported = RequestEvent.objects.filter(request=OuterRef("request")).exclude(voyage=None)
        legs.exclude(Exists(reported)).delete()  # A withdrawn batch has tens of thousands.
        free(untravelled(legs))
        legs.update(planner="")
    if kind in ENDS_THE_TRIP:
        free(leg for leg in untravelled(legs) if not clock.has_left(leg.movement.departs))
