"""An order's stage follows from its events and its movement, whoever reported them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import msgspec
from django.db.models import QuerySet

from planning.carriers.actors import Source
from planning.carriers.scoping import exclusive
from planning.network.models import Details, Leg, Location, Request, RequestEvent, Setback, Status
from planning.network.models import EventKind as Kind
from planning.orders import lifecycle, partners, reports, wording
from planning.orders.lifecycle import Outlook
from planning.orders.timeline import SIGHTINGS, Entry, Timeline
from planning.scheduled import space
from planning.scheduled.movements import Change, booked_on

from . import custody, services
from .advice import Advice, Move, Option, Way
from .inputs import PLANNER_KEY, Asked
from .models import ENDED, Milestone, Shipment, Stage

MOVES_IT_ON = (*SIGHTINGS, Kind.CORRECTED, Kind.CANCELLED, Kind.RELEASED)


def follow_requests(
    kind: str, events: QuerySet[RequestEvent], requests: QuerySet[Request], **_: Any
) -> None:
    if not Shipment.objects.filter(request__in=requests).exists():
        return
    shipments = list(Shipment.with_places().filter(request__in=requests))
    space.follow(kind, requests, PLANNER_KEY)
    for shipment in shipments:
        own = list(events.filter(request=shipment.request).select_related("place"))
        if shipment.stage != Stage.CANCELLED:
            for event in own:
                _note(shipment, event)
            if kind in MOVES_IT_ON:
                _settle(shipment, is_news=kind == Kind.STILL_THERE)
        is_echo = own[0].source == Source.PARTNER or shipment.stage == Stage.HANDED_OVER
        if kind in (*MOVES_IT_ON, *partners.NEWSWORTHY) and not is_echo:
            custody.tell_the_others(shipment)


def follow_movements(changes: Sequence[Change], **_: Any) -> None:
    for change in changes:
        booked = Shipment.with_places().filter(request__in=booked_on([change.movement]))
        for shipment in booked.filter(stage__in=(Stage.BOOKED, Stage.MOVING)):
            _settle(shipment, change)
            custody.tell_the_others(shipment)


def _note(shipment: Shipment, event: RequestEvent) -> None:
    """Milestones repeat the events in words, for programs that read them."""
    zone, text = (event.place or shipment.place).time_zone, wording.sentence(Entry(event))
    Milestone.objects.create(shipment=shipment, at=event.at, time_zone=zone, text=text[:300])


def _settle(shipment: Shipment, change: Change | None = None, is_news: bool = False) -> None:
    request, timeline = shipment.request, Timeline.of(shipment.request)
    seen = timeline.present_attempt
    place = (seen[-1].place if seen else None) or request.origin
    if request.commitment != shipment.journey:
        _end(shipment, Stage.CANCELLED, shipment.place)
    elif request.status in (Status.DELIVERED, Status.RETURNED):
        _end(shipment, Stage(request.status), place)
        judge(shipment, request.delivered_at)
    elif request.status == Status.HANDED_OVER:
        handed = timeline.last(Kind.HANDED_OVER)
        shipment.stage, shipment.place = Stage.HANDED_OVER, (handed and handed.place) or place
    elif seen and seen[-1].is_leaving:
        _on_its_way(shipment, seen, place, change)
    elif place == request.destination:
        _end(shipment, Stage.ARRIVED, place)
        shipment.ready = seen[-1].at if seen else shipment.ready
        judge(shipment, None if request.failed else shipment.ready)
        lifecycle.expect(
            {request.pk: lifecycle.outlook_of(request)._replace(expected_delivery=None)}
        )
    else:
        _at_a_stop(shipment, seen, place, change, is_news)
    shipment.save()


def _end(shipment: Shipment, stage: Stage, place: Location) -> None:
    shipment.stage, shipment.place, shipment.move_data = stage, place, None
    shipment.revision += 1


def judge(shipment: Shipment, arrival: datetime | None) -> None:
    """Nothing is left to chance, and options still being worked out must not say otherwise."""
    due = shipment.request.due
    shipment.chance = float(arrival is not None and (due is None or arrival <= due))
    shipment.revision += 1


def moves_begun(seen: Sequence[Entry]) -> int:
    """A departure counts even if only its arrival was reported."""
    voyages = {entry.event.voyage for entry in seen} - {None}
    others = (e for e in seen if e.kind in (Kind.DEPARTED, Kind.HANDED_OVER) and not e.event.voyage)
    return len(voyages) + len(list(others))


def present_leg(shipment: Shipment) -> Leg | None:
    """Of the departure that it is booked on, or aboard."""
    legs = space.legs_of(reports.only(shipment.request), PLANNER_KEY).order_by("-position")
    is_scheduled = shipment.move and shipment.move.way == Way.DEPARTURE
    return legs.select_related("movement__destination").first() if is_scheduled else None


def keep_moves(shipment: Shipment, count: int, seen_leg: Leg | None = None) -> None:
    """Gives up the moves after the first `count`, with their space."""
    shipment.moves_data = shipment.moves_data[:count]
    legs = space.legs_of(reports.only(shipment.request), PLANNER_KEY)
    space.free(leg for leg in space.untravelled(legs) if leg != seen_leg)


def _on_its_way(
    shipment: Shipment, seen: list[Entry], place: Location, change: Change | None
) -> None:
    request, left, count = shipment.request, seen[-1].at, moves_begun(seen)
    is_back_aboard = shipment.stage not in (Stage.BOOKED, Stage.MOVING) or shipment.place != place
    keep_moves(shipment, count)
    shipment.stage, shipment.place, shipment.ready = Stage.MOVING, place, left
    shipment.move_data = next(reversed(shipment.moves_data), None)
    move, leg = shipment.move, present_leg(shipment)
    if not (move and leg):
        return
    movement, arrives = leg.movement, leg.movement.arrives
    if not movement.is_reported and movement.departure_delay is None:
        arrives = max(arrives, left + (movement.scheduled_arrival - movement.scheduled))
    if arrives == move.arrival and not is_back_aboard:
        return
    _set_move(shipment, count - 1, replace(move, arrival=arrives))
    is_last = movement.destination == request.destination
    outlook = Outlook(move.name, request.expected_pickup, arrives if is_last else None)
    lifecycle.expect({request.pk: outlook})
    if not is_last:
        ready = custody.free_after(arrives, movement.destination)
        services.replan(shipment, movement.destination, ready, None)
    elif change or is_back_aboard or (request.due and arrives > request.due):
        judge(shipment, arrives)


def _at_a_stop(
    shipment: Shipment, seen: list[Entry], place: Location, change: Change | None, is_news: bool
) -> None:
    request, count, before = shipment.request, moves_begun(seen), (shipment.stage, shipment.place)
    was_ready, shipment.ready = shipment.ready, _ready_at(place, seen, request) or shipment.ready
    shipment.place, shipment.move_data = place, next(iter(shipment.moves_data[count:]), None)
    move = shipment.move
    legs = space.untravelled(space.legs_of(reports.only(request), PLANNER_KEY))
    leg = legs[-1] if legs and move and move.way == Way.DEPARTURE else None
    setback = leg and _setback(leg, shipment, change)
    is_booked = move and move.origin == place.code and (leg or move.way != Way.DEPARTURE)
    if move and is_booked and not request.failed and not setback:
        keep_moves(shipment, count + 1, leg)
        shipment.stage = Stage.BOOKED
        times = leg and (leg.movement.departs, leg.movement.arrives)
        if times and (times != (move.departure, move.arrival) or before[1] != place):
            _set_move(shipment, count, replace(move, departure=times[0], arrival=times[1]))
            pickup = request.expected_pickup if seen else times[0]
            lifecycle.expect({request.pk: Outlook(move.name, pickup)})
            services.replan(shipment, place, shipment.ready, None)
        return
    keep_moves(shipment, count)
    shipment.stage, shipment.move_data = Stage.WAITING, None
    lifecycle.expect({request.pk: Outlook("", request.expected_pickup if seen else None)})
    if move and setback:
        details = Details(vehicle=move.name, reason=setback)
        lifecycle.record(reports.only(request), Kind.STRANDED, place=place, details=details)
    if request.failed:
        shipment.run_id, shipment.chance = None, None
    elif (
        is_news
        or before != (Stage.WAITING, place)
        or was_ready != shipment.ready
        or not shipment.run_id
    ):
        shipment.ready = max(shipment.ready, change.at) if change else shipment.ready
        services.replan(shipment, place, shipment.ready, None)


def _ready_at(place: Location, seen: list[Entry], request: Request) -> datetime | None:
    times = [] if any(e.kind != Kind.STILL_THERE for e in seen) else [request.ready]
    for entry in reversed(seen):
        if entry.place != place:
            break
        times.append(
            custody.free_after(entry.at, place) if entry.kind == Kind.ARRIVED else entry.at
        )
    return max(filter(None, times), default=None)


def _setback(leg: Leg, shipment: Shipment, change: Change | None) -> Setback | None:
    if change and change.movement == leg.movement and shipment.request_id in change.left_behind:
        return change.left_behind[shipment.request_id]
    is_missed = leg.movement.is_reported or leg.movement.departs < shipment.ready
    return Setback.MISSED if is_missed else None


def _set_move(shipment: Shipment, index: int, move: Move) -> None:
    shipment.move_data = msgspec.to_builtins(move)
    shipment.moves_data[index:] = [shipment.move_data]


def expected_delivery(option: Option, destination: str | None) -> datetime | None:
    """If all keeps to the timetable. Neither a partner nor a rescue names a time."""
    last = option.legs[-1].move
    return last.arrival if last.destination == destination else None


@exclusive()
def take_in_outlook(asked: Asked, advice: Advice | None) -> None:
    """A run has weighed the order's options, or with None, found no way to keep its deadline."""
    current = Shipment.with_places().filter(revision=asked.revision).exclude(stage__in=ENDED)
    shipment = current.filter(pk=asked.shipment_id).first() if asked.shipment_id else None
    if shipment is None:
        return
    option = advice.options[advice.chosen] if advice else None
    if advice and shipment.stage == Stage.BOOKED:
        option = next((o for o in advice.options if o.move.is_same(shipment.move)), None)
    shipment.chance = 0 if option is None or asked.is_past_hope else option.move.on_time_probability
    if option and shipment.stage != Stage.WAITING:
        expected = expected_delivery(option, asked.query.destination)
        outlook = lifecycle.outlook_of(shipment.request)._replace(expected_delivery=expected)
        lifecycle.expect({shipment.request_id: outlook})
    if advice is None and not asked.is_past_hope and not asked.is_forecast:
        services.replan(shipment, shipment.place, shipment.ready, None, is_past_hope=True)
    shipment.save()
    custody.tell_the_others(shipment)
