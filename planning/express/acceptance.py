"""Accepting a plan books its space. It holds the carrier's lock, so two plans cannot overbook."""

from collections.abc import Mapping
from datetime import datetime
from math import isclose

from django.db.models import QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.formats import moment
from planning.network import sql
from planning.network.bulk import rows_of
from planning.network.editing import places_of
from planning.network.models import EventKind, Fulfilment, Location, Movement, Request, Status
from planning.orders import commitments, lifecycle
from planning.orders.assignment import meant_for
from planning.orders.lifecycle import Hold, Outlook
from planning.runs import clock
from planning.runs.models import Run
from planning.scheduled import space
from planning.tables.departures import DepartureState, periods

from .batch import Shipment
from .inputs import PLANNER_KEY, Batch, Planned
from .models import Stranded
from .results import ExpressPlan, Routed, UsedMovement
from .services import SHIPMENT_COLUMNS, shipment_of


def accept_by(given: Batch, planned: Planned) -> datetime | None:
    plan = planned.plan
    return min((plan.movements[e.legs[0]].departs for e in plan.routed if e.legs), default=None)


@exclusive()
def accept(run: Run) -> None:
    given, plan = run.typed_input, run.typed_result.plan
    if not plan.routed:
        raise Refused("This plan routes no order, so there is nothing to accept.")
    shipments = {shipment.reference: shipment for shipment in given.shipments}
    requests = Request.objects.filter(reference__in=sql.among(e.reference for e in plan.routed))
    _require_unchanged(given, shipments, plan, requests)
    states = _with_room(plan)
    _require_prices(plan, shipments, states)
    used = {code for state in states.values() for code in _ends(state)}
    commitments.unchanged(Location, [row for row in run.typed_result.locations if row.code in used])

    ids = dict(requests.values_list("reference", "pk"))
    loads = [
        space.Load(
            ids[entry.reference],
            shipments[entry.reference].weight_kg,
            shipments[entry.reference].volume_m3,
            [states[index] for index in entry.legs],
        )
        for entry in plan.routed
    ]
    space.book(loads, requests, PLANNER_KEY)
    repaired = Request.objects.filter(
        reference__in=given.stranded.intersection(entry.reference for entry in plan.routed)
    )
    Stranded.objects.filter(request__in=repaired).delete()
    hold = Hold(run.pk, Fulfilment.SCHEDULED)
    outlooks = {entry.reference: _outlook(entry, plan) for entry in plan.routed}
    lifecycle.record(repaired, EventKind.REPLANNED, hold=hold, outlooks=outlooks)
    lifecycle.record(
        requests.filter(status=Status.OPEN), EventKind.PLANNED, hold=hold, outlooks=outlooks
    )


def _outlook(entry: Routed, plan: ExpressPlan) -> Outlook:
    if not entry.legs:
        return Outlook()
    first, last = plan.movements[entry.legs[0]], plan.movements[entry.legs[-1]]
    return Outlook(first.service, first.departs, last.arrives)


def _ends(state: DepartureState) -> tuple[str, str]:
    return state.departure.row.origin, state.departure.row.destination


def _require_unchanged(
    given: Batch, frozen: Mapping[str, Shipment], plan: ExpressPlan, requests: QuerySet[Request]
) -> None:
    stranded = {str(entry): entry for entry in Stranded.objects.select_related("request", "place")}
    still_open = requests.filter(meant_for(PLANNER_KEY), status=Status.OPEN)
    still_stranded = Request.objects.filter(reference__in=given.stranded & stranded.keys())
    present = {
        row.reference: shipment_of(row, given.not_before, stranded.get(row.reference))
        for found in (still_open.exclude(reference__in=given.stranded), still_stranded)
        for row in rows_of(found.order_by(), SHIPMENT_COLUMNS)
    }
    if changed := [
        e.reference for e in plan.routed if present.get(e.reference) != frozen[e.reference]
    ]:
        raise Refused(
            f"These have changed or were planned elsewhere since: {listed(changed)}. Plan again."
        )


def _with_room(plan: ExpressPlan) -> dict[int, DepartureState]:
    """The movements that the plan loads as they now stand, by their index in it."""
    used = {index: plan.movements[index] for entry in plan.routed for index in entry.legs}
    if not used:
        return {}
    times = [time for movement in used.values() for time in (movement.departs, movement.scheduled)]
    places, spans = places_of(), periods((time, time) for time in set(times))
    present = {m.key: m for span in spans for m in space.movements_between(*span, places)}
    states = {index: present.get((m.service, m.origin, m.scheduled)) for index, m in used.items()}
    if failing := [m for index, m in used.items() if not _takes(states[index], m)]:
        raise Refused(
            f"These departures have changed or filled up since: {_named(failing)}. Plan again."
        )
    return {index: state for index, state in states.items() if state}


def _takes(present: DepartureState | None, used: UsedMovement) -> bool:
    if present is None:
        return False
    row, departs, arrives, _ = present.departure
    # The plan's own limits may hold a safety margin.
    margins = [(present.booked_m3, used.load_m3, used.capacity_m3)]
    if present.stated_kg is None:
        margins.append((present.booked_kg, used.load_kg, used.capacity_kg))
    return (
        (row.destination, departs, arrives) == (used.destination, used.departs, used.arrives)
        and present.has_room_for(used.load_kg, used.load_m3)
        and all(not load or most is None or booked + load <= most for booked, load, most in margins)
    )


def _require_prices(
    plan: ExpressPlan, shipments: Mapping[str, Shipment], states: Mapping[int, DepartureState]
) -> None:
    rows = {index: state.departure.row for index, state in states.items()}
    fares = {i: (float(row.cost or 0), float(row.cost_per_kg or 0)) for i, row in rows.items()}
    repriced = set[int]()
    for entry in plan.routed:
        weight = float(shipments[entry.reference].weight_kg)
        cost = sum(fares[index][0] + fares[index][1] * weight for index in entry.legs)
        if not isclose(cost, entry.cost, abs_tol=1e-6):
            repriced.update(entry.legs)
    if repriced:
        names = _named([plan.movements[index] for index in repriced])
        raise Refused(f"A price has changed since, on the routes over {names}. Plan again.")


def _named(movements: list[UsedMovement]) -> str:
    return listed((f"{m.service} on {moment(m.scheduled)}" for m in movements), most=5)


@exclusive()
def withdraw(run: Run) -> None:
    given: Batch = run.typed_input
    held = Request.objects.filter(commitment=run.pk)
    set_off = Stranded.objects.filter(request__in=held).exclude(passed=[]).exists()
    if set_off or any(shipment.passed for shipment in given.shipments):
        raise Refused("Some of these orders are under way, so the plan cannot be withdrawn.")
    booked = Movement.objects.filter(pk__in=space.legs_of(held, PLANNER_KEY).values("movement"))
    clock.require_withdrawable(min((movement.departs for movement in booked), default=None))
    commitments.release(run.pk)
