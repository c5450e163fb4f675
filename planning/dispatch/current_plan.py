"""A day's routes, or an accepted plan's, as the desk has them now: for sheets and exports."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date, timedelta
from uuid import UUID

import msgspec
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from planning.carriers.downloads import download
from planning.fleet import days
from planning.fleet.models import Booking
from planning.fleet.results import LeftOut, PlannedRoute
from planning.fleet.workload import Shift, Workload
from planning.formats import short_date
from planning.network import bulk, sql
from planning.network.models import EventKind, Location, Request, RequestEvent, Status, Vehicle
from planning.network.stored_rows import StoredRows
from planning.routes import sheets
from planning.routes.current_plan import Standing
from planning.routes.describing import assemble
from planning.runs.models import Run

from . import upkeep
from .day import Day
from .fleet import date_of, units_of
from .models import Amendment, Board, Call, Order, PastRoute, Tour
from .tour_routes import route_of

TAKEN_OFF, NOT_PLANNED = "It was taken off its route", "It is on none of your routes"


def of_day(day: Day) -> Standing:
    routes = [route_of(unit) for unit in day.units if unit.stops]
    waiting = day.open_requests.values_list("reference", flat=True)
    given = days.requests_of(day.date).filter(status=Status.SUBCONTRACTED)
    return _standing(routes, _bought(given), [LeftOut(ref, NOT_PLANNED) for ref in waiting])


def title_of(day: date) -> str:
    return f"Routes on {short_date(day)}"


def export(day: Day, extension: str) -> HttpResponse:
    return download(slugify(title_of(day.date)), extension, sheets.of_standing(of_day(day)))


def of_run(run: Run) -> Standing | None:
    """The routes that have its work, and those that the board has added on its days."""
    span = days_of(run)
    if not (tours_of(run, span).exists() or _past_routes(run, span) or _is_emptied(run, span)):
        return None
    now = timezone.now()
    for day in (day for day in span if day >= date_of(now)):
        upkeep.catch_up(now, day)
    ahead = (unit for unit in units_of(tours_of(run, span), now) if unit.stops)
    routes = [*_past_routes(run, span), *map(route_of, ahead)]
    if len(span) > 1:
        routes = [replace(r, dates=(date_of(r.departure), date_of(r.arrival))) for r in routes]

    reasons = {entry.reference: entry.reason for entry in run.typed_result.unserved}
    own = RequestEvent.objects.filter(commitment=run.pk, kind=EventKind.PLANNED).values("request")
    was_ours = Q(pk__in=own) | Q(reference__in=sql.among(reasons))
    waiting = Request.objects.filter(was_ours, status=Status.OPEN).order_by("reference")
    references = waiting.values_list("reference", flat=True)
    given = Request.objects.filter(was_ours | Q(commitment=run.pk))
    bought = {entry.reference: entry for entry in _bought(given)}
    kept = set(Request.objects.filter(commitment=run.pk).values_list("reference", flat=True))
    bought |= {e.reference: e for e in run.typed_result.subcontracted if e.reference in kept}
    left_out = [LeftOut(ref, reasons.get(ref, TAKEN_OFF)) for ref in references]
    return _standing(routes, list(bought.values()), left_out)


def _is_emptied(run: Run, span: list[date]) -> bool:
    amended = Amendment.objects.filter(day__in=span, created_at__gte=run.accepted_at)
    return amended.exists() and not Booking.objects.filter(commitment=run.pk).exists()


def days_of(run: Run) -> list[date]:
    """Without reading all of its input."""
    stored = Run.objects.values_list("input__day", "input__until").get(pk=run.pk)
    first, last = (date.fromisoformat(text or stored[0]) for text in stored)
    return [first + timedelta(days=n) for n in range((last - first).days + 1)]


def tours_of(run: Run, span: Collection[date]) -> QuerySet[Tour]:
    on_its_days = Q(day__in=span) | Q(day=None) if days.today() in span else Q(day__in=span)

    def with_work_of(commitment: UUID) -> Q:
        return Q(pk__in=Call.objects.filter(commitment=commitment).values("tour"))

    return Tour.objects.filter(
        with_work_of(run.pk) | (on_its_days & with_work_of(Board.current().pk))
    )


def _past_routes(run: Run, span: list[date]) -> list[PlannedRoute]:
    board, around = str(Board.current().pk), timedelta(days=1)
    near = PastRoute.objects.filter(day__range=(span[0] - around, span[-1] + around))
    return [
        msgspec.convert(past.route, PlannedRoute)
        for past in near
        if str(run.pk) in past.commitments or (past.day in span and board in past.commitments)
    ]


def _bought(requests: QuerySet[Request]) -> list[LeftOut]:
    orders = Order.objects.filter(request__in=requests, is_cancelled=False)
    fields = "request__reference", "price", "subcontractor__name"
    found = orders.order_by("request__reference").values_list(*fields)
    return [LeftOut(ref, "It is subcontracted", price, firm or "") for ref, price, firm in found]


def _standing(
    routes: Iterable[PlannedRoute], subcontracted: list[LeftOut], unserved: list[LeftOut]
) -> Standing:
    routes, now = list(routes), timezone.now()
    rows = StoredRows(Request).rows({ref for route in routes for ref in route.references})
    fleet = list(bulk.rows_of(Vehicle.objects.all()))
    codes = {code for route in routes for code in route.path}
    codes |= {code for row in rows.values() for code in (row.origin, row.destination)}
    places = StoredRows(Location).rows(codes)
    workload = Workload(
        tuple(places.values()),
        tuple(Shift(row, tuple(range(1, row.count + 1)), now, None) for row in fleet),
        tuple(rows.values()),
        days.travel_between(places),
    )
    # A route of a past shift may name what has been deleted since.
    known = (
        replace(r, stops=tuple(s for s in r.stops if s.reference in rows and s.location in places))
        for r in routes
        if {r.start, r.end or r.start} <= places.keys()
    )
    plan = assemble(workload, (route for route in known if route.stops), subcontracted, unserved)
    return Standing(workload, plan, is_from_desk=True)
