"""The containers that wait for a corridor."""

from datetime import date

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from planning.network.bulk import rows_of
from planning.network.models import Request
from planning.orders.assignment import waiting_for

from .dates import ONE_DAY, container_on
from .inputs import LOAD_LIST_KEY, Container, Terms
from .models import Sailing, Terminal


def today(corridor: Terms) -> date:
    return timezone.localdate(timezone=corridor.origin.zone)


def open_requests(corridor: Terms) -> QuerySet[Request]:
    return waiting_for(LOAD_LIST_KEY).filter(
        origin__code=corridor.origin.code,
        destination__code__in=corridor.problem.names,
    )


def is_reserved() -> Exists:
    """Of an order: whether a corridor that serves its two ends keeps it."""
    keeping = Terminal.objects.filter(corridor__reserves_requests=True)
    return Exists(
        keeping.filter(corridor__origin=OuterRef("origin"), location=OuterRef("destination"))
    )


def containers(corridor: Terms, day: date) -> list[Container]:
    """The most urgent first."""
    now = timezone.now()
    found = (container_on(day, row, corridor, now) for row in rows_of(open_requests(corridor)))
    return sorted(found, key=lambda c: (c.last_day or date.max, c.request.reference))


def is_planned(corridor: Terms, day: date) -> bool:
    return Sailing.objects.filter(corridor_id=corridor.id, day=day).exists()


def next_day_to_plan(corridor: Terms) -> date:
    """Today if anything has to leave, or else the first open sailing with something ready."""
    day = today(corridor)
    waiting = containers(corridor, day)
    if not is_planned(corridor, day) and not all(container.can_wait for container in waiting):
        return day
    ready = min((container.first_day for container in waiting), default=day)
    has_left = timezone.localtime(None, corridor.origin.zone).time() > corridor.schedule.departs_at
    day = corridor.sailing_after(max(day + has_left * ONE_DAY, ready) - ONE_DAY)
    while is_planned(corridor, day):
        day = corridor.sailing_after(day)
    return day
