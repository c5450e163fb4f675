"""Booking an option, which starts an order or sets its next move."""

from datetime import datetime
from decimal import Decimal
from math import isclose
from uuid import uuid4

import msgspec
from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.formats import moment, money
from planning.network.editing import places_of
from planning.network.models import EventKind, Fulfilment, Status
from planning.orders import commitments, lifecycle, reports
from planning.orders.lifecycle import Hold, Outlook
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import Run
from planning.scheduled import space
from planning.tables.departures import DepartureState
from planning.tables.requests import RequestRow

from . import custody, following
from .advice import Move, Option, Way, rescue
from .inputs import PLANNER_KEY, Answered, Asked
from .models import Holder, Shipment, Stage
from .preferences import rescue_price


def accept_by(asked: Asked, answered: Answered) -> datetime | None:
    """While any option is left. A rescue can start at any time."""
    moves = [option.move for option in answered.advice.options]
    return None if any(m.way == Way.RECOVERY for m in moves) else max(m.departure for m in moves)


def shipment_of(run: Run) -> Shipment | None:
    """The order that these options are for, or that was booked from them."""
    asked: Asked = run.typed_input
    if asked.shipment_id:
        return Shipment.with_places().filter(pk=asked.shipment_id).first()
    first = Shipment.with_places().filter(first_run_id=run.pk)
    return first.first() or Shipment.with_places().filter(run_id=run.pk).first()


def why_not_bookable(run: Run) -> str:
    asked, shipment = run.typed_input, shipment_of(run)
    if shipment is None and not run.accepted_at:
        return run.why_not_acceptable
    if shipment is None or shipment.run_id != run.pk:
        return "The order has moved on since these options were worked out."
    if asked.is_forecast:
        return "These options are a forecast. Record the arrival to get options that you can book."
    if shipment.stage not in (Stage.WAITING, Stage.BOOKED):
        return f"The order is {shipment.get_stage_display().lower()}."
    return run.why_not_acceptable


def has_left(move: Move) -> bool:
    return move.way != Way.RECOVERY and clock.has_left(move.departure)


@exclusive()
def book_option(run: Run, index: int, by: User) -> Shipment:
    run.refresh_from_db()
    shipment = book(run, index)
    runs.mark_accepted(run, by)
    return shipment


@exclusive()
def book(run: Run, index: int) -> Shipment:
    asked, options = run.typed_input, run.typed_result.advice.options
    if not 0 <= index < len(options):
        raise Refused(f"Choose an option from 1 to {len(options)}.")
    if obstacle := why_not_bookable(run):
        raise Refused(obstacle)
    option, shipment = options[index], shipment_of(run)
    if shipment and shipment.stage == Stage.BOOKED and option.move.is_same(shipment.move):
        return shipment
    if shipment:
        _free_booking(shipment)
    [first, *_] = [_standing(leg.move, asked.request, leg is option.legs[0]) for leg in option.legs]
    shipment = shipment or _new_shipment(asked, run)
    shipment.chance = 0 if asked.is_past_hope else option.move.on_time_probability
    if shipment.promised is None or not asked.shipment_id:
        shipment.promised = shipment.chance
    return _book(shipment, option, first)


@exclusive()
def book_rescue(shipment: Shipment, by: User) -> Shipment:
    """Finishes the journey outside the timetable, whatever options there are."""
    shipment = Shipment.with_places().get(pk=shipment.pk)
    if not can_be_rescued(shipment):
        raise Refused(
            f"{shipment} cannot get a rescue now: its state is “{shipment.get_stage_display()}”."
        )
    code = shipment.place.code
    option = rescue(code, max(shipment.ready, clock.now()), rescue_price(code))
    _free_booking(shipment)
    shipment.chance, shipment.revision = 0, shipment.revision + 1
    audit(by, f"Booked a rescue for {shipment}, at {money(option.move.price)}.")
    return _book(shipment, option, None)


def can_be_rescued(shipment: Shipment) -> bool:
    is_rescued = shipment.move and shipment.move.way == Way.RECOVERY
    is_at_a_stop = shipment.stage in (Stage.WAITING, Stage.BOOKED)
    return is_at_a_stop and not is_rescued and not shipment.request.failed


def _free_booking(shipment: Shipment) -> None:
    seen = Timeline.of(shipment.request).present_attempt
    following.keep_moves(shipment, following.moves_begun(seen))


def _book(shipment: Shipment, option: Option, departure: DepartureState | None) -> Shipment:
    request, move = shipment.request, option.move
    shipment.stage, shipment.move_data = Stage.BOOKED, msgspec.to_builtins(move)
    shipment.moves_data.append(shipment.move_data)
    shipment.save()
    if departure:
        load = space.Load(request.pk, *_load_of(request.to_row()), [departure])
        space.book([load], reports.only(request), PLANNER_KEY)
    pickup = request.expected_pickup
    if request.status != Status.UNDER_WAY:
        pickup = move.departure if departure else None
    outlook = Outlook(
        move.name, pickup, following.expected_delivery(option, request.destination.code)
    )
    lifecycle.record(
        reports.only(request),
        EventKind.PLANNED if request.status == Status.OPEN else EventKind.REPLANNED,
        place=shipment.place,
        hold=Hold(shipment.journey, Fulfilment.SCHEDULED),
        outlooks={request.reference: outlook},
    )
    request.refresh_from_db()
    custody.tell_the_others(shipment)
    return shipment


def _load_of(request: RequestRow) -> tuple[Decimal, Decimal]:
    return request.weight_kg or Decimal(0), request.volume_m3 or Decimal(0)


def _standing(move: Move, request: RequestRow, is_first: bool) -> DepartureState | None:
    """Refuses unless the move can be made on its terms. Later legs count in the figures too."""
    again = "Ask for options again."
    if has_left(move):
        what = "had to get it by" if move.way == Way.PARTNER else "has left, at"
        raise Refused(f"{move.name} {what} {moment(move.departure)}. {again}")
    if move.way == Way.PARTNER:
        custody.side_for(move)
    if move.way == Way.RECOVERY and is_first and move.price != rescue_price(move.origin):
        raise Refused(f"The price of a rescue has changed since. {again}")
    if move.way != Way.DEPARTURE:
        return None
    only = {
        "service": move.name,
        "origin__code": move.origin,
        "destination__code": move.destination,
    }
    found = space.movements_between(move.departure, move.departure, places_of(), **only)
    state = next((s for s in found if s.departure[1:3] == (move.departure, move.arrival)), None)
    if state is None:
        raise Refused(f"{move.name} has changed in the timetable since. {again}")
    row, (kg, m3) = state.departure.row, _load_of(request)
    price = float((row.cost or 0) + (row.cost_per_kg or 0) * kg)
    if not isclose(price, move.price, abs_tol=1e-6):
        raise Refused(
            f"The price of {move.name} is now {money(price)}, not {money(move.price)}. {again}"
        )
    if not state.has_room_for(kg, m3):
        raise Refused(f"{move.name} no longer has space for {request.reference}. {again}")
    return state


def _new_shipment(asked: Asked, run: Run) -> Shipment:
    [request] = commitments.still_waiting([asked.request], PLANNER_KEY)
    journey = uuid4()
    Holder.objects.create(journey=journey, carrier=current_carrier())
    return Shipment(
        request=request,
        journey=journey,
        place=request.origin,
        ready=asked.query.ready,
        late_cost=asked.late_cost,
        run_id=run.pk,
        first_run_id=run.pk,
    )


@exclusive()
def withdraw(run: Run) -> None:
    shipment = shipment_of(run)
    is_at_its_start = shipment and shipment.stage in (Stage.BOOKED, Stage.WAITING)
    if run.typed_input.shipment_id or not shipment or not is_at_its_start:
        raise Refused("This order's journey has begun. Book another option for it instead.")
    leg = following.present_leg(shipment)
    clock.require_withdrawable(leg.movement.departs if leg else None)
    commitments.release(shipment.journey)
    Holder.objects.filter(journey=shipment.journey).delete()
    shipment.delete()
