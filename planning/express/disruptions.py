"""Keeping routes in step with movements and reports. Only those that suffer are planned again."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from planning.carriers.errors import Refused
from planning.network.editing import places_of
from planning.network.models import (
    IN_HAND,
    Details,
    Leg,
    Location,
    Movement,
    Request,
    RequestEvent,
    Setback,
)
from planning.network.models import EventKind as Kind
from planning.orders import lifecycle, reports
from planning.orders.lifecycle import Outlook
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.runs.models import Run
from planning.scheduled import space
from planning.scheduled.movements import MAX_DELAY_MINUTES, Change, booked_on, disrupt
from planning.scheduled.space import movement_of

from . import services
from .inputs import PLANNER_KEY, Options
from .learning import own_history
from .models import Stranded

__all__ = ["MAX_DELAY_MINUTES", "disrupt", "follow_movements", "follow_requests", "movement_of"]

FreeAt = Callable[[str, datetime], datetime]
NEEDS_NO_ROUTE = (*space.ENDS_THE_PLAN, *space.ENDS_THE_TRIP)


class Break(NamedTuple):
    position: int  # Of the first leg that it cannot take.
    reason: Setback
    movement: Movement


@dataclass(frozen=True, slots=True)
class Itinerary:
    request: Request
    legs: list[Leg]
    timeline: Timeline
    free_at: FreeAt

    @property
    def reported(self) -> int:
        """How many of its legs it is known to have begun."""
        seen = [
            at for at, leg in enumerate(self.legs, 1) if self.timeline.was_aboard(leg.movement_id)
        ]
        return max(seen, default=0)

    def after(self, count: int) -> tuple[Location, datetime | None]:
        """Where it is once it has travelled so many legs, and when it can go on."""
        if count:
            last = self.legs[count - 1].movement
            return last.destination, self.free_at(last.destination.code, self._arrival(last))
        seen = self.timeline.present_attempt
        return self.request.origin, seen[-1].at if seen else self.request.ready

    def first_break(self, changes: Sequence[Change]) -> Break | None:
        for position, leg in enumerate(self.legs[self.reported :], self.reported):
            movement, (_, ready) = leg.movement, self.after(position)
            own = [change for change in changes if change.movement == movement]
            if barred := next((c.left_behind.get(self.request.pk) for c in own), None):
                return Break(position, barred, movement)
            if movement.is_reported or (ready and movement.departs < ready):
                return Break(position, Setback.MISSED, movement)
            due, is_last = self.request.due, movement.destination == self.request.destination
            if due and is_last and any(c.was_due <= due < movement.arrives for c in own):
                return Break(position + 1, Setback.LATE, movement)
        return None

    def begun(self, at: datetime, limit: int) -> int:
        """A leg that nobody has reported is taken to have left when it was expected to."""
        count = self.reported
        while count < limit and self.legs[count].movement.departs <= at:
            count += 1
        return count

    def outlook(self, count: int) -> Outlook:
        """With only the first `count` legs left to it."""
        route, last = [leg.movement for leg in self.legs[:count]], self.timeline.last_sighting
        is_aboard = bool(last and last.is_leaving)
        ahead = route[max(0, self.reported - is_aboard) :]
        is_whole = bool(route) and route[-1].destination == self.request.destination
        shown = ahead[:1] or route[-1:] * is_whole
        pickup = (
            self.request.expected_pickup if self.reported else route[0].departs if route else None
        )
        return Outlook(
            shown[0].service if shown else "", pickup, route[-1].arrives if is_whole else None
        )

    def _arrival(self, movement: Movement) -> datetime:
        """Its own report counts, since that can be corrected apart from the movement's."""
        own = (e for e in self.timeline.sightings if e.event.voyage == movement.pk)
        return next((entry.at for entry in own if entry.kind == Kind.ARRIVED), movement.arrives)


def follow_movements(changes: Sequence[Change], **_: Any) -> Run | None:
    booked = booked_on(change.movement for change in changes)
    return review(booked, max(change.at for change in changes), changes)


def follow_requests(
    kind: str, events: QuerySet[RequestEvent], requests: QuerySet[Request], **_: Any
) -> None:
    space.follow(kind, requests, PLANNER_KEY)
    if kind in NEEDS_NO_ROUTE:
        Stranded.objects.filter(request__in=requests).delete()
    # A movement's own report is followed once, when all of it is recorded.
    elif kind in (Kind.REPLANNED, Kind.CORRECTED) or (
        kind == Kind.PICKED_UP and events.filter(voyage=None).exists()
    ):
        review(requests, clock.now())


def review(requests: QuerySet[Request], at: datetime, changes: Sequence[Change] = ()) -> Run | None:
    """Returns the run that looks for new routes, if any order needs one."""
    outlooks, affected, cause = {}, [], ""
    for itinerary in _itineraries(requests):
        request, kept = itinerary.request, len(itinerary.legs)
        broken = itinerary.first_break(changes)
        if broken or itinerary.after(kept)[0] != request.destination:
            kept = itinerary.begun(at, broken.position if broken else kept)
            if _strand(itinerary, kept, at, broken):
                affected.append(request)
                cause = cause or (broken.movement.service if broken else "")
        outlooks[request.pk] = itinerary.outlook(kept)
    lifecycle.expect(outlooks)
    if affected:
        stranded = Stranded.objects.filter(request__in=affected)
        cause = cause or (changes[0].movement.service if changes else "express")
        with suppress(Refused):  # Too many runs are waiting. The next batch takes them.
            return services.replan(stranded, _options_of(affected[0]), cause, None)
    return None


def _itineraries(requests: QuerySet[Request]) -> list[Itinerary]:
    plans = Run.objects.filter(planner_key=PLANNER_KEY).values("pk")
    legs = space.legs_of(requests, PLANNER_KEY)
    ours = requests.filter(
        Q(commitment__in=plans) | Q(pk__in=legs.values("request")),
        status__in=IN_HAND,
        failed="",
    )
    if not ours.exists():
        return []
    routes, timelines = defaultdict(list), Timeline.of_each(ours)
    for leg in legs.select_related("movement__origin", "movement__destination").order_by(
        "position"
    ):
        routes[leg.request_id].append(leg)
    free_at = own_history(places_of()).free_at
    return [
        Itinerary(request, routes[request.pk], timelines[request.pk], free_at)
        for request in ours.select_related("origin", "destination")
        if all(e.place != request.destination for e in timelines[request.pk].present_attempt)
    ]


def _strand(itinerary: Itinerary, kept: int, at: datetime, broken: Break | None) -> bool:
    """Frees the legs after those kept. Whether it needs a new route that it did not need before."""
    request, (place, ready) = itinerary.request, itinerary.after(kept)
    if place == request.destination:
        return False
    space.free(itinerary.legs[kept:])
    ready, before = max(ready or at, at), Stranded.objects.filter(request=request).first()
    if before and before.place == place and max(before.ready, at) == ready:
        return False
    passed = [leg.movement.origin.code for leg in itinerary.legs[:kept]]
    state = {"place": place, "ready": ready, "passed": passed}
    Stranded.objects.update_or_create(request=request, defaults=state)
    if broken or not before:
        why = (
            Details(vehicle=broken.movement.service, reason=broken.reason) if broken else Details()
        )
        lifecycle.record(reports.only(request), Kind.STRANDED, place=place, details=why)
    return True


def _options_of(request: Request) -> Options:
    """Those of the plan that is being repaired, except that late is now better than never."""
    run = (
        Run.objects.filter(pk=request.commitment, planner_key=PLANNER_KEY).first()
        if request.commitment
        else None
    )
    options: Options = run.typed_input.options if run else Options()
    return replace(options, settings=replace(options.settings, allow_late=True, with_curves=False))
