"""An order's events as they stand after all corrections."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from planning.network.models import Details, Location, Request, RequestEvent
from planning.network.models import EventKind as Kind

from .transitions import Progress, after

# What people report of the goods. These can be corrected or undone.
REPORTS = (
    *(Kind.PICKED_UP, Kind.DEPARTED, Kind.ARRIVED, Kind.STILL_THERE),
    *(Kind.DELIVERED, Kind.RETURNED, Kind.ATTEMPT_FAILED),
)
# What places the goods somewhere at some time. These have to follow one another.
SIGHTINGS = (*REPORTS, Kind.HANDED_OVER, Kind.TAKEN_OVER)


@dataclass(slots=True)
class Entry:
    event: RequestEvent
    corrections: list[RequestEvent] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.event.kind

    @property
    def details(self) -> Details:
        return self.event.details

    @property
    def place(self) -> Location | None:
        return self.event.place

    @property
    def zone(self) -> ZoneInfo | None:
        return self.place.zone if self.place else None

    @property
    def at(self) -> datetime:
        retimed = [event.at for event in self.corrections if not event.details.is_undone]
        return retimed[-1] if retimed else self.event.at

    @property
    def is_undone(self) -> bool:
        return any(event.details.is_undone for event in self.corrections)

    @property
    def is_sighting(self) -> bool:
        return self.kind in SIGHTINGS and self.place is not None and not self.details.is_undated

    @property
    def is_leaving(self) -> bool:
        """A pickup by a movement or a sailing is its departure too."""
        return self.kind == Kind.DEPARTED or (
            self.kind == Kind.PICKED_UP and self.event.voyage is not None
        )


class Timeline:
    def __init__(self, events: Iterable[RequestEvent] = ()) -> None:
        by_number: dict[int, Entry] = {}
        for event in events:
            if event.corrects is None:
                by_number[event.number] = Entry(event)
            else:
                by_number[event.corrects].corrections.append(event)
        self.entries = list(by_number.values())  # In the order in which we heard of them.
        self.standing = [entry for entry in self.entries if not entry.is_undone]
        self.sightings = sorted((e for e in self.standing if e.is_sighting), key=lambda e: e.at)

    @classmethod
    def of(cls, request: Request) -> "Timeline":
        return cls(RequestEvent.objects.filter(request=request).select_related("place"))

    @classmethod
    def of_each(cls, requests: QuerySet[Request]) -> defaultdict[UUID, "Timeline"]:
        events = defaultdict(list)
        for event in RequestEvent.objects.filter(request__in=requests).select_related("place"):
            events[event.request_id].append(event)
        return defaultdict(cls, {pk: cls(own) for pk, own in events.items()})

    @property
    def last_sighting(self) -> Entry | None:
        return self.sightings[-1] if self.sightings else None

    @property
    def present_attempt(self) -> list[Entry]:
        """The sightings since the order was last open."""
        released = self.last(Kind.RELEASED, Kind.REOPENED)
        since = released.event.number if released else 0
        return [entry for entry in self.sightings if entry.event.number > since]

    def last(self, *kinds: str) -> Entry | None:
        return next((entry for entry in reversed(self.standing) if entry.kind in kinds), None)

    def was_aboard(self, voyage: UUID) -> bool:
        return any(entry.event.voyage == voyage for entry in self.sightings)

    def progress(self) -> Progress:
        progress = Progress()
        for entry in self.standing:
            progress = after(progress, entry.kind, entry.at, entry.details)
        return progress
