"""The stored timetable and history as typed rows, in bulk."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Count, Max, Q

from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.formats import counted
from planning.network import effects
from planning.network.bulk import rows_of
from planning.network.models import Scheduled, Service, Trip
from planning.tables.departures import Departure, departures
from planning.tables.history import TripRow
from planning.tables.places import Places


def departures_between(
    start: datetime, end: datetime, places: Places, **only: Any
) -> list[Departure]:
    may_run = Q(departure_at__range=(start, end)) | Q(departure_at=None)
    return departures(rows_of(Service.objects.filter(may_run, **only)), places, start, end)


def trips() -> Iterator[TripRow]:
    return rows_of(Trip.objects.all())


def version(model: type[Scheduled]) -> tuple[Any, ...]:
    """Changes whenever a row is added, changed or deleted."""
    return tuple(model.objects.aggregate(Count("pk"), Max("updated_at")).values())


def networks() -> list[Any]:
    grouped = Service.objects.order_by("network").values("network")
    return list(grouped.annotate(services=Count("pk"), places=Count("origin", distinct=True)))


@exclusive()
def delete_network(name: str, by: User) -> None:
    services = Service.objects.filter(network=name)
    found = effects.effects_of(Service, (effects.Edit(row, None) for row in rows_of(services)))
    effects.refuse_if_any(found)
    count, _ = services.delete()
    effects.carry_out(found)
    audit(by, f"Deleted the network “{name}” with {counted(count, 'service')}.")
