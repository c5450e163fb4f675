"""The orders booked on a movement, and what the reports say of each in relation to it."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from uuid import UUID

from django.db.models import QuerySet

from planning.network.bulk import NEVER
from planning.network.models import EventKind as Kind
from planning.network.models import Hub, Leg, Movement, Request, Status
from planning.orders.consignments import chains_of
from planning.orders.leg_windows import free_after
from planning.orders.timeline import Entry, Timeline


@dataclass(frozen=True, slots=True)
class Passenger:
    request: Request
    timeline: Timeline
    movement: Movement
    route: list[Movement]
    # For a leg of an order: when the leg before it was over, and the goods transferred.
    free_at: datetime | None = None

    @property
    def is_seen_leaving(self) -> bool:
        return any(self._is_leaving_on_it(entry) for entry in self.timeline.sightings)

    @property
    def beyond(self) -> list[Entry]:
        """The sightings that lie after this movement on its way."""
        onward = self.route[self.route.index(self.movement) :]
        places = {self.request.destination_id, *(m.destination_id for m in onward)}
        sightings = self.timeline.present_attempt
        # A route may pass a place twice, so the last sighting before the movement decides.
        earlier = {m.pk for m in self.route if m not in onward}
        for index, entry in enumerate(sightings):
            is_over = entry.kind in (Kind.DELIVERED, Kind.RETURNED)
            is_onward = entry.event.place_id in places and entry.event.voyage not in earlier
            if is_over or (is_onward and entry.place != self.movement.origin):
                return sightings[index:]
        return []

    def can_have_left(self, at: datetime) -> bool:
        if self.free_at and self.free_at > at and not self.timeline.present_attempt:
            return False
        beyond = self.beyond
        before = self.timeline.sightings[: len(self.timeline.sightings) - len(beyond)]
        if (before and before[-1].at > at) or (beyond and beyond[0].at <= at):
            return False
        position = self.route.index(self.movement)
        is_seen_there = before and before[-1].place == self.movement.origin
        if beyond or is_seen_there or not position:
            return True
        # With no word of the leg before, that is taken to have kept its times.
        feeder = self.route[position - 1]
        is_out_there = self.timeline.was_aboard(feeder.pk) and not feeder.arrived_at
        return feeder.arrives <= at and not is_out_there

    def _is_leaving_on_it(self, entry: Entry) -> bool:
        return entry.is_leaving and entry.event.voyage == self.movement.pk


def passengers(movement: Movement) -> list[Passenger]:
    legs = Leg.objects.exclude(planner="")
    booked = Request.objects.filter(pk__in=legs.filter(movement=movement).values("request"))
    routes, timelines = defaultdict(list), Timeline.of_each(booked)
    for leg in legs.filter(request__in=booked).select_related("movement").order_by("position"):
        routes[leg.request_id].append(leg.movement)
    free_at = _free_after_feeders(booked)
    return [
        Passenger(r, timelines[r.pk], movement, routes[r.pk], free_at.get(r.pk)) for r in booked
    ]


def _free_after_feeders(requests: QuerySet[Request]) -> dict[UUID, datetime]:
    chains = chains_of(requests.values("parent")).values()
    transfers = Hub.transfers() if chains else {}
    return {
        leg.pk: (before.status == Status.DELIVERED and free_after(before, transfers)) or NEVER
        for legs in chains
        for before, leg in pairwise(legs)
    }
