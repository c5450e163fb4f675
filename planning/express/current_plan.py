"""An accepted plan as it now stands, after delays, repairs and cancellations."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from planning.network.editing import places_of
from planning.network.models import (
    FINISHED,
    EventKind,
    Leg,
    Movement,
    Request,
    RequestEvent,
    Status,
)
from planning.runs.models import Run

from .batch import Shipment
from .inputs import PLANNER_KEY, Planned
from .results import Cause, Routed, Unserved, UsedMovement, Verdict

CHANGES_A_ROUTE = (
    *(EventKind.REPLANNED, EventKind.STRANDED, EventKind.DELAYED, EventKind.AFFECTED),
    *(EventKind.CANCELLED, EventKind.RELEASED, EventKind.ATTEMPT_FAILED),
)


class Standing(NamedTuple):
    planned: Planned
    changed: frozenset[str] = frozenset()  # References whose routes or times are not as accepted.


def standing(run: Run) -> Standing:
    """The run's own result stays as it was proposed."""
    planned: Planned = run.typed_result
    requests = _changed_requests(run) if run.accepted_at else {}
    if not requests:
        return Standing(planned)
    plan, shipments = planned.plan, {s.reference: s for s in run.typed_input.shipments}
    movements = list(plan.movements)
    index = {(m.service, m.origin, m.scheduled): at for at, m in enumerate(movements)}
    routes: dict[str, list[int]] = defaultdict(list)
    legs = Leg.objects.filter(request__in=list(requests.values()), planner=PLANNER_KEY)
    for leg in legs.select_related("request", "movement__origin", "movement__destination").order_by(
        "position"
    ):
        at = index.setdefault(leg.movement.key, len(movements))
        movements[at : at + 1] = [_as_used(leg.movement, movements[at : at + 1])]
        routes[leg.request.reference].append(at)
    routed, unserved = [], list(plan.unserved)
    for entry in plan.routed:
        request, shipment = requests.get(entry.reference), shipments[entry.reference]
        route = routes[entry.reference][len(shipment.passed) :]
        if request is None:
            routed.append(entry)
        elif route and movements[route[-1]].destination == shipment.destination:
            routed.append(_rerouted(entry, shipment, route, movements))
        else:
            unserved.append(Unserved(entry.reference, Cause.LOST, _why_lost(request)))
    now = replace(
        plan,
        movements=_loaded(movements, routed, shipments),
        routed=tuple(routed),
        unserved=tuple(unserved),
    )
    places = places_of().by_code | {place.code: place for place in planned.locations}
    used = {code for m in movements for code in (m.origin, m.destination)}
    used |= {place.code for place in planned.locations}
    changed = frozenset(requests.keys() & {entry.reference for entry in plan.routed})
    return Standing(Planned(now, tuple(places[code] for code in sorted(used))), changed)


def _changed_requests(run: Run) -> dict[str, Request]:
    own = RequestEvent.objects.filter(
        commitment=run.pk,
        kind__in=(EventKind.PLANNED, EventKind.REPLANNED),
        request__in=RequestEvent.objects.filter(kind__in=CHANGES_A_ROUTE).values("request"),
    )
    accepted = dict(own.values_list("request", "number"))  # The latest of each stays.
    changes = RequestEvent.objects.filter(
        kind__in=CHANGES_A_ROUTE, request__in=own.values("request")
    )
    ids = {pk for pk, number in changes.values_list("request", "number") if number > accepted[pk]}
    return {request.reference: request for request in Request.objects.filter(pk__in=ids)}


def _as_used(movement: Movement, planned: list[UsedMovement]) -> UsedMovement:
    if planned:
        return replace(planned[0], departs=movement.departs, arrives=movement.arrives)
    nothing: Any = dict.fromkeys(("booked_kg", "booked_m3", "load_kg", "load_m3"), Decimal(0))
    ends = movement.service, movement.origin.code, movement.destination.code
    times = movement.scheduled, movement.departs, movement.arrives
    limits = movement.limit_kg, movement.capacity_m3
    return UsedMovement(*ends, *times, *limits, **nothing, worth_of_100_kg=0)


def _rerouted(
    entry: Routed, shipment: Shipment, route: list[int], movements: list[UsedMovement]
) -> Routed:
    arrives = movements[route[-1]].arrives
    return replace(
        entry,
        legs=tuple(route),
        hours=(arrives - shipment.ready).total_seconds() / 3600,
        is_late=shipment.due is not None and arrives > shipment.due,
        is_on_usual_path=entry.is_on_usual_path if tuple(route) == entry.legs else None,
        verdict=Verdict.UNKNOWN,
        why="",
    )


def _why_lost(request: Request) -> str:
    if request.failed:
        return f"Its {request.failed} has failed."
    if request.status in (*FINISHED, Status.OPEN):
        return f"It is now {request.get_status_display().lower()}, and has left this plan."
    return "It has lost its route, and has no other by express yet."


def _loaded(
    movements: list[UsedMovement], routed: list[Routed], shipments: dict[str, Shipment]
) -> tuple[UsedMovement, ...]:
    aboard = defaultdict(list)
    for entry in routed:
        for at in entry.legs:
            aboard[at].append(shipments[entry.reference])
    return tuple(
        replace(
            movement,
            load_kg=sum((shipment.weight_kg for shipment in aboard[at]), Decimal(0)),
            load_m3=sum((shipment.volume_m3 for shipment in aboard[at]), Decimal(0)),
        )
        for at, movement in enumerate(movements)
    )
