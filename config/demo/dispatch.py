"""The courier's past weeks, running day and tomorrow. A worker makes them, with the solvers."""

import random
import time
from dataclasses import replace
from datetime import date, datetime, timedelta
from datetime import time as clock_time

from django.db import transaction
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Least
from django.utils import timezone

from planning.carriers.scoping import current_carrier, exclusive
from planning.dispatch import comparisons, stop_reports, upkeep, watching
from planning.dispatch.engine.replaying import Fate, WhatIf, play
from planning.dispatch.models import Call, Timing
from planning.dispatch.stop_reports import AtStop
from planning.fleet import availability, days
from planning.fleet.models import Booking
from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload
from planning.network.editing import places_of
from planning.network.models import (
    EventKind,
    Failure,
    Fulfilment,
    Location,
    Request,
    RequestEvent,
    Subcontractor,
    Vehicle,
)
from planning.orders import lifecycle, reports
from planning.orders.lifecycle import Hold, Outlook
from planning.routes import acceptance
from planning.routes.planner import PLANNER, RoutesInput
from planning.routes.services import title_for
from planning.routes.solving import plan_routes
from planning.runs.models import Run
from planning.runs.services import record_accepted
from planning.solvers.control import StoppingRule
from planning.solvers.routing.plan import Action, Objective
from planning.tables.times import day_bounds, on_day

from . import accounts, courier, drivers
from .loading import import_rows

PAST_DAYS = 21
ITERATIONS = 100
REQUESTS_AT_HAND, APART = 30, timedelta(minutes=8)
SO_FAR = timedelta(hours=2)  # Of the day's work, when the demo starts.
NOTICE = timedelta(hours=1)
PAUSE_SECONDS = 0.15  # Those who wait for SQLite's lock try again every 0.1 s.


def load() -> None:
    import_rows(Location, courier.locations())
    import_rows(Vehicle, courier.vehicles())
    import_rows(Subcontractor, courier.subcontractors())
    drivers.load(days.today())
    accounts.load_prices(0.2)


def bring_to_life() -> None:
    if not Call.objects.filter(completed_at=None, tour__day=None).exists():
        _start_day(timezone.now())
        drivers.put_on_routes(days.today())
    _plan_ahead(days.today() + timedelta(days=1))
    for back in range(1, PAST_DAYS + 1):
        _replay(days.today() - timedelta(days=back), is_yesterday=back == 1)


def _start_day(now: datetime) -> None:
    today, places = days.today(), places_of()
    midnight, next_midnight = day_bounds(today, current_carrier().zone)
    began = max(now - SO_FAR, midnight)
    courier.add_requests(began + REQUESTS_AT_HAND * APART, REQUESTS_AT_HAND, APART)
    rows = [request.to_row() for request in days.open_requests(today)]
    shifts = availability.free_shifts(today, places)
    if not Booking.objects.filter(end__gt=began, start__lt=next_midnight).exists():
        shifts = tuple(replace(shift, start=began) for shift in shifts)
    workload = days.workload_of(rows, shifts, places)
    plan = plan_routes(workload, StoppingRule(iterations=10 * ITERATIONS))
    with exclusive():
        run = _accept(today, workload, plan)
        _backdate(Request.objects.filter(commitment=run.pk), began)
        _report_so_far(plan, now)
        watching.configure(None, is_live=True)


def _plan_ahead(day: date) -> None:
    """With no drivers, so that there is a roster to fill even when all of today's are out."""
    orders = Request.objects.filter(reference__startswith=courier.prefix_ahead(day))
    if not orders.exists():
        import_rows(Request, courier.day_ahead(day))
    if rows := [order.to_row() for order in days.open_requests(day).filter(pk__in=orders)]:
        places = places_of()
        workload = days.workload_of(rows, availability.free_shifts(day, places), places)
        _accept(day, workload, plan_routes(workload, StoppingRule(iterations=ITERATIONS)))


@exclusive()
def _accept(day: date, workload: Workload, plan: RoutePlan) -> Run:
    given = RoutesInput(day, "EUR", workload, Objective.COST, 0, None)
    run = record_accepted(PLANNER, title_for(day), given, plan)
    acceptance.accept(workload, plan, run.pk)
    return run


def _backdate(requests: QuerySet[Request], planned_at: datetime) -> None:
    """Or their timelines would have them entered after their delivery."""
    RequestEvent.objects.filter(request__in=requests, at__gt=planned_at).update(at=planned_at)
    requests.update(created_at=Least(Value(planned_at), F("ready") - NOTICE))


def _report_so_far(plan: RoutePlan, now: datetime) -> None:
    upkeep.catch_up(now)
    for stop in (stop for route in plan.routes for stop in route.stops if stop.departure < now):
        stop_reports.record_at_stop(stop.reference, stop.action, AtStop.ARRIVED, stop.arrival)
        stop_reports.record_at_stop(stop.reference, stop.action, AtStop.COMPLETED, stop.departure)


def _replay(day: date, is_yesterday: bool) -> None:
    """Yesterday has signatures, and a failure for the visitor to decide on."""
    if days.requests_of(day).exists():
        return
    fates = play(_what_if(day), StoppingRule(iterations=ITERATIONS)).fates
    with exclusive():  # Or the overview would show the day's orders as overdue meanwhile.
        import_rows(Request, courier.past_day(day))
        days.requests_of(day).update(created_at=F("ready") - NOTICE)
        failing = next((fate for fate in fates if fate.vehicle and is_yesterday), None)
        accounts.post(fates)
        for fate in fates:
            _record(fate, fails=fate is failing)
        for request in days.requests_of(day).exclude(delivered_at=None) if is_yesterday else ():
            drivers.sign_for(request)
        _add_timings(day)
    time.sleep(PAUSE_SECONDS)


def _add_timings(day: date) -> None:
    """The courier is slow in the morning's rush, and at one customer's ramp."""
    chance, zone = random.Random(day.toordinal()), current_carrier().zone
    for hour, place in enumerate(Location.objects.filter(code__in=courier.REGION[:8]), 7):
        at, drive = on_day(day, clock_time(hour), zone), timedelta(minutes=chance.randint(8, 25))
        slower = chance.gauss(1.3 if hour < 9 else 1, 0.05)
        Timing.objects.create(at=at, planned=drive, actual=slower * drive, assumed=1)
        stay = timedelta(minutes=chance.gauss(24 if place.code == "HOSP" else 10, 1.5))
        Timing.objects.create(
            at=at, place=place, planned=timedelta(minutes=10), actual=stay, assumed=10
        )


def _what_if(day: date) -> WhatIf:
    """The day is stored only to be frozen, so that no lock is held while it is solved."""
    with transaction.atomic():
        import_rows(Request, courier.past_day(day))
        frozen = comparisons.freeze(day, ITERATIONS)
        transaction.set_rollback(True)
    return frozen


def _record(fate: Fate, fails: bool) -> None:
    request = Request.with_places().get(reference=fate.reference)
    this, picked_up_at = reports.only(request), fate.picked_up_at or request.ready
    hold = Hold(None, Fulfilment.OWN_FLEET if fate.vehicle else Fulfilment.SUBCONTRACTOR)
    kind = EventKind.PLANNED if fate.vehicle else EventKind.SUBCONTRACTED
    off = timedelta(minutes=round(random.Random(fate.reference).gauss(5, 15)))
    outlooks = {
        fate.reference: Outlook(fate.vehicle, None, fate.delivered_at and fate.delivered_at - off)
    }
    lifecycle.record(this, kind, at=picked_up_at, hold=hold, outlooks=outlooks)
    if fate.vehicle:
        lifecycle.record(this, EventKind.PICKED_UP, at=picked_up_at, place=request.origin)
    delivered_at = fate.delivered_at or request.due
    if fails:
        reports.fail(request, Action.DELIVERY, Failure.NOBODY_THERE, delivered_at)
    else:
        lifecycle.record(this, EventKind.DELIVERED, at=delivered_at, place=request.destination)
