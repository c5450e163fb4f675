"""A movement or a sailing reports its departure and its arrival, for all that is aboard at once."""

from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum

from django.db.models import QuerySet

from planning.carriers.errors import Refused
from planning.formats import moment
from planning.network.models import Details, FollowUp, Location, Request, Voyage
from planning.network.models import EventKind as Kind
from planning.orders import corrections, lifecycle, reports
from planning.orders.timeline import Entry, Timeline


class End(StrEnum):
    DEPARTURE = "departure"
    ARRIVAL = "arrival"

    @property
    def field(self) -> str:
        return "departed_at" if self == End.DEPARTURE else "arrived_at"


def set_time(voyage: Voyage, end: End, at: datetime | None, is_correction: bool = False) -> None:
    known = getattr(voyage, end.field)
    if known and not is_correction:
        raise Refused(f"The {end} of {voyage} is recorded already, at {moment(known)}.")
    setattr(voyage, end.field, at)
    if voyage.departed_at and voyage.arrived_at and voyage.arrived_at <= voyage.departed_at:
        raise Refused(f"{voyage} has to arrive after it has left.")
    voyage.save()


def load(voyage: Voyage, name: str, aboard: Iterable[Request], place: Location) -> None:
    """The departure is the pickup of those that start there, unless that is recorded."""
    requests = Request.objects.filter(pk__in=[request.pk for request in aboard])
    timelines = Timeline.of_each(requests)
    uncollected = [
        pk
        for pk in requests.filter(origin=place).values_list("pk", flat=True)
        if all(entry.kind != Kind.PICKED_UP for entry in timelines[pk].present_attempt)
    ]
    for kind, chosen in (
        (Kind.PICKED_UP, requests.filter(pk__in=uncollected)),
        (Kind.DEPARTED, requests),
    ):
        # Unchecked, since a departure may be entered after the arrival that delivered them.
        lifecycle.record(
            chosen,
            kind,
            at=voyage.departed_at,
            place=place,
            voyage=voyage.pk,
            details=Details(vehicle=name),
            checks=False,
        )


def unload(
    voyage: Voyage, name: str, aboard: Iterable[Request], place: Location, at: datetime
) -> QuerySet[Request]:
    requests = Request.objects.filter(pk__in=[request.pk for request in aboard])
    details = Details(vehicle=name)
    lifecycle.record(requests, Kind.ARRIVED, at=at, place=place, voyage=voyage.pk, details=details)
    return requests


def deliver(voyage: Voyage, requests: QuerySet[Request], place: Location, at: datetime) -> None:
    """Those for which this is the end."""
    for follow_up in ("", *FollowUp):
        ending = requests.filter(destination=place, follow_up=follow_up)
        lifecycle.record(
            ending, reports.handing_in(follow_up), at=at, place=place, voyage=voyage.pk
        )


def correct(voyage: Voyage, end: End, at: datetime | None, requests: QuerySet[Request]) -> None:
    """With no time, the report is undone. `requests` are all that may have been aboard."""
    if (was := getattr(voyage, end.field)) is None:
        raise Refused(f"No {end} of {voyage} is recorded.")
    if at is None and end == End.DEPARTURE and voyage.arrived_at:
        raise Refused(f"{voyage} has arrived. Undo that first.")
    set_time(voyage, end, at, is_correction=True)

    def is_meant(entry: Entry) -> bool:
        is_of_it = entry.event.voyage == voyage.pk and entry.is_leaving == (end == End.DEPARTURE)
        # One that was given a time of its own, such as at an earlier terminal, keeps that.
        return is_of_it and (entry.at == was or (at is None and end == End.DEPARTURE))

    corrections.correct_each(requests, is_meant, at)
