"""Gathering orders, vehicles and departures, and starting their run."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.fleet import availability, days
from planning.fleet.workload import last_day, why_no_span
from planning.formats import long_date
from planning.network import bulk
from planning.network.editing import places_of
from planning.network.models import Hub, Request, Service, Status
from planning.orders import splitting
from planning.orders.assignment import meant_for
from planning.routes.services import FIRST_DAY, LAST_DAY, MAX_REQUESTS, title_for
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import Run
from planning.scheduled import space
from planning.tables.requests import Planning, RequestRow
from planning.tables.times import day_bounds

from .engine.task import Task, Trunk, period_of
from .engine.wording import why_no_network
from .inputs import PLANNER_KEY, HubsInput

DEFAULT_SECONDS = 30


def waiting() -> Q:
    """Work for the carrier's vehicles comes along, since it shares their rounds."""
    orders = Q(meant_for(Planning.HUBS), parent=None)
    return Q(orders | meant_for(Planning.ROUTES), status=Status.OPEN)


def open_requests(day: date, until: date) -> QuerySet[Request]:
    """What becomes ready after the first day and is due after the last is for a later plan."""
    zone = current_carrier().zone
    is_later = Q(ready__gte=day_bounds(day, zone)[1], due__gte=day_bounds(until, zone)[1])
    return days.requests_of(day, until).filter(waiting()).exclude(is_later)


def next_day_with_work() -> date:
    return days.next_day_with_work(among=Request.objects.filter(waiting()))


def usual_until(day: date) -> date:
    rows = bulk.rows_of(days.requests_of(day).filter(waiting()))
    return min(last_day(day, rows, places_of()), LAST_DAY)


def between_hubs() -> dict[str, Any]:
    hubs = Hub.objects.values("location")
    return {"origin__in": hubs, "destination__in": hubs}


def why_not_ready() -> str:
    """Empty if the hubs and the timetable can be planned with."""
    services = Service.objects.filter(**between_hubs())[:1] or Service.objects.all()[:100]
    return why_no_network(list(bulk.rows_of(Hub.objects.all())), [s.to_row() for s in services])


def start_planning(
    by: User | None,
    day: date | None = None,
    until: date | None = None,
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    use_estimate: bool = False,
) -> Run:
    """By default, up to the last day on which any of the first day's orders is due."""
    day = day or next_day_with_work()
    if not FIRST_DAY <= day <= (until or day) <= LAST_DAY and not why_no_span(day, until):
        raise Refused(f"Choose days between {FIRST_DAY.year} and {LAST_DAY.year}.")
    if fault := why_no_span(day, until) or why_not_ready():
        raise Refused(fault)
    until = until or usual_until(day)
    found = list(open_requests(day, until)[: MAX_REQUESTS + 1])
    if not found:
        raise Refused(f"There are no open orders for {long_date(day)}.")
    if len(found) > MAX_REQUESTS:
        raise Refused(f"One run plans up to {MAX_REQUESTS:,} orders, and those days have more.")
    task = task_for([request.to_row() for request in found], day, until, seconds)
    whole = (r.reference for r in found if r.planner == Planning.ROUTES or splitting.why_whole(r))
    task = replace(task, direct_only=frozenset(whole))
    if use_estimate:
        travel = replace(task.workload.travel, by_road=False)
        task = replace(task, workload=replace(task.workload, travel=travel))
    frozen = HubsInput(day, until, current_carrier().currency, task, seconds, iterations)
    return runs.start(PLANNER_KEY, title_for(day, until, "Through hubs"), frozen, seed, by)


def task_for(
    rows: Sequence[RequestRow],
    day: date,
    until: date,
    seconds: float,
    freeing: Collection[UUID] = (),
) -> Task:
    """With the vehicles that are free, and the departures that outlast the search."""
    places, hubs = places_of(), tuple(bulk.rows_of(Hub.objects.all()))
    shifts = availability.free_shifts(day, places, until=until, requests=rows, freeing=freeing)
    workload = days.workload_of(rows, shifts, places, also=[hub.location for hub in hubs])
    begins, ends = period_of(day, until, hubs, places)
    if clock.now() < ends:  # Days that have passed are planned whole, as a what-if.
        begins = max(begins, clock.now() + timedelta(seconds=seconds) + clock.TIME_TO_ACCEPT)
    found = space.movements_between(begins, ends, places, **between_hubs())
    taken = frozenset(splitting.references_like_legs())
    return Task(workload, hubs, tuple(map(Trunk.of, found)), taken=taken)
