"""Booking an option, which starts a shipment or sets its next move."""

from uuid import uuid4

import msgspec
from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.network import commitments, schedules
from planning.network.models import Fulfilment, Request, Status
from planning.network.records import places_of
from planning.runs import services as runs
from planning.runs.models import Run

from . import custody
from .advice import Move, Way
from .inputs import Asked
from .models import Holder, Shipment, Stage


def shipment_of(run: Run) -> Shipment | None:
    """The shipment that these options are for, or that was booked from them."""
    asked: Asked = run.typed_input
    which = {"pk": asked.shipment_id} if asked.shipment_id else {"run_id": run.pk}
    return Shipment.with_places().filter(**which).first()


def why_not_bookable(run: Run) -> str:
    asked, shipment = run.typed_input, shipment_of(run)
    if shipment is None and not run.accepted_at:
        return ""
    if shipment is None or shipment.run_id != run.pk:
        return "The shipment has moved on since these options were worked out."
    if asked.is_forecast:
        return "These options are a forecast. Record the arrival to get options that you can book."
    if shipment.stage not in (Stage.WAITING, Stage.BOOKED):
        return f"The shipment is {shipment.get_stage_display().lower()}."
    return ""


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
    move = options[index].move
    _require_it_stands(move)
    shipment = shipment_of(run) or _new_shipment(asked, run)
    if shipment.stage == Stage.BOOKED and shipment.move == move:
        return shipment
    shipment.stage, shipment.move_data = Stage.BOOKED, msgspec.to_builtins(move)
    shipment.chance = 0 if asked.is_past_hope else move.on_time_probability
    if shipment.promised is None or not asked.shipment_id:
        shipment.promised = shipment.chance
    shipment.save()
    custody.note(
        shipment, timezone.now(), f"Booked {move.name or 'a rescue'} from {shipment.place.label}"
    )
    custody.tell_the_others(shipment)
    return shipment


def _require_it_stands(move: Move) -> None:
    if move.way == Way.PARTNER:
        custody.side_for(move)
    elif move.way == Way.DEPARTURE:
        only = {
            "service": move.name,
            "origin__code": move.origin,
            "destination__code": move.destination,
        }
        found = schedules.departures_between(move.departure, move.departure, places_of(), **only)
        if not any(departure.arrives == move.arrival for departure in found):
            raise Refused(f"{move.name} has changed in the timetable since. Ask for options again.")


def _new_shipment(asked: Asked, run: Run) -> Shipment:
    journey = uuid4()
    commitments.commit({Status.PLANNED: [asked.request]}, journey, Fulfilment.SCHEDULED)
    request = Request.with_places().get(commitment=journey)
    Holder.objects.create(journey=journey, carrier=current_carrier())
    return Shipment(
        request=request,
        journey=journey,
        place=request.origin,
        ready=asked.query.ready,
        late_cost=asked.late_cost,
        run_id=run.pk,
    )


@exclusive()
def withdraw(run: Run) -> None:
    shipment = shipment_of(run)
    if run.typed_input.shipment_id or not shipment or shipment.stage != Stage.BOOKED:
        raise Refused("This shipment's journey has begun. Book another option for it instead.")
    commitments.release(shipment.journey)
    Holder.objects.filter(journey=shipment.journey).delete()
    shipment.delete()
