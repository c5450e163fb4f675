"""The stored timetable and history as typed rows, in bulk."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Count, Max, Q, QuerySet

from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.carriers.templatetags.pages import counted
from planning.tables.departures import Departure, departures
from planning.tables.history import TripRow
from planning.tables.places import Places
from planning.tables.timetable import ServiceRow

from .models import InstantOrClock, Scheduled, Service, Trip


def departures_between(
    start: datetime, end: datetime, places: Places, **only: Any
) -> list[Departure]:
    may_run = Q(departure_at__range=(start, end)) | Q(departure_at=None)
    rows = (ServiceRow(**values) for values in _values(Service.objects.filter(may_run, **only)))
    return departures(rows, places, start, end)


def trips() -> Iterator[TripRow]:
    return (TripRow(**values) for values in _values(Trip.objects.all()))


def version(model: type[Scheduled]) -> tuple[Any, ...]:
    """Changes whenever a row is added, changed or deleted."""
    return tuple(model.objects.aggregate(Count("pk"), Max("updated_at")).values())


def _values(records: QuerySet[Any]) -> Iterator[dict[str, Any]]:
    """Without making model instances, which would take three times as long."""
    model, names, fields = records.model, [], []
    for name in model.table.header:
        if isinstance(either := vars(model).get(name), InstantOrClock):
            sources = [either.instant, either.clock]
        else:
            sources = [f"{name}__code" if name in model.place_fields() else name]
        names += [name] * len(sources)
        fields += sources
    for values in records.values_list(*fields):
        yield {name: value for name, value in zip(names, values, strict=True) if value is not None}


def networks() -> list[Any]:
    grouped = Service.objects.order_by("network").values("network")
    return list(grouped.annotate(services=Count("pk"), places=Count("origin", distinct=True)))


@exclusive()
def delete_network(name: str, by: User) -> None:
    count, _ = Service.objects.filter(network=name).delete()
    audit(by, f"Deleted the network “{name}” with {counted(count, 'service')}.")
