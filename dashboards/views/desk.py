"""The planning desk: its page, which it asks for again and again, and the details beside it."""

from datetime import date, timedelta
from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django_htmx.http import HttpResponseClientRedirect

from dashboards.desk import DeskData
from dashboards.figures.maps import coordinates, driven_lines
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.dispatch import amending, upkeep, wording
from planning.dispatch.acceptance import is_overtaken
from planning.dispatch.day import Day
from planning.dispatch.fleet import Unit, today_bounds
from planning.dispatch.forms import TroubleForm, asked_day
from planning.dispatch.models import Amendment, Board, Event, desk_url
from planning.dispatch.planner import REPLAN
from planning.dispatch.tour_routes import route_of
from planning.drivers import duties, reports
from planning.fleet import days
from planning.formats import long_date
from planning.network.models import Request
from planning.routes.road_choice import size_of
from planning.runs.models import Run
from planning.tables.doors import door_of

LOG_LENGTH = 12


@requires(Role.VIEWER)
def board(request: MemberRequest) -> HttpResponse:
    when = asked_day(request.GET)
    if when < days.today():
        messages.info(request, f"{long_date(when)} has passed, so the desk shows today.")
        return (HttpResponseClientRedirect if request.htmx else redirect)(desk_url())
    board, amendment = Board.objects.get_or_create()[0], amending.undecided(when).first()
    runs = (run and (run.pk.hex, run.state) for run in (board.last_run, amendment))
    look = board.revision, bool(board.changed_since), *runs, f"{timezone.now():%H%M}"
    version = "-".join(map(str, look))
    if request.htmx and request.GET.get("seen") == version:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)

    day = upkeep.day_as_it_stands(when)
    offers = _offer(amendment, day), _replanning_on(day)
    left_out = (entry for offer in offers for entry in offer.get("left_out", ()))
    data = DeskData(day, {entry.reference: entry.reason for entry in left_out})
    context = {
        "day": day,
        "version": version,
        "data": data.as_json(),
        "offers": offers,
        "late": sum(bool(stop.lateness) for stop in day.ahead),
        "held_up": sum(len(unit.to_do) for unit in day.broken),
        "reports_to_see": reports.to_see().count(),
        "waiting": day.open_requests.count(),
        **_log(day, request.user.username),
    }
    if request.htmx:
        return render(request, "dispatch/live.html", context)
    context["trouble_form"] = TroubleForm().offering({u.name: u.label for u in day.units})
    context["around"] = [when + timedelta(days=step) for step in (-1, 1)]
    return render(request, "dashboards/board.html", context)


def _offer(run: Run | None, day: Day) -> dict[str, Any]:
    """What there is to show of an amendment that someone has asked for."""
    if run is None or run.is_active:
        return {"is_running": bool(run)}
    if not run.has_result:
        return {"error": run.error} if day.now < run.created_at + amending.TIME_TO_READ else {}
    try:
        if why := run.why_not_acceptable or amending.why_overtaken(run, day):
            return {"run": run, "overtaken": why}
        return {"run": run, "proposal": run.typed_result, "left_out": run.typed_result.unserved}
    except Run.DoesNotExist:  # A newer one has just taken its place.
        return {}


def _replanning_on(day: Day) -> dict[str, Any]:
    """The last one, if the day is still as it found it or left it."""
    board, run = day.board, day.board.last_run
    if not (board.is_live and day.is_today):
        return {}
    shown = {"is_running": board.changed_since or (run and run.is_active)}
    if not (run and run.has_result) or run.discarded_at:
        return shown | {"error": run and run.error}
    result = run.typed_result
    if run.accepted_at or not result.changes:
        is_current = day.fingerprint == board.planned_for
        return shown | {"left_out": result.plan.unserved if is_current else ()}
    if is_overtaken(run.typed_input, day):
        return shown
    return {"run": run, "proposal": result, "left_out": result.plan.unserved}


def _log(day: Day, reader: str) -> dict[str, Any]:
    amendments = Amendment.objects.filter(day=day.date).defer("change")
    entries: list[tuple[Any, ...]] = [
        (each.created_at, wording.of_amendment(each), each) for each in amendments[:LOG_LENGTH]
    ]
    if day.is_today:
        events = Event.objects.filter(at__gte=today_bounds(day.now)[0])[:LOG_LENGTH]
        entries += [(event.at, str(event), event) for event in events]
    return {
        "log": sorted(entries, key=lambda entry: entry[0], reverse=True)[:LOG_LENGTH],
        "own_latest": amendments.filter(by=reader, undone_at=None).first(),
    }


@requires(Role.VIEWER)
def detail(request: MemberRequest) -> HttpResponse:
    """Of the selected order, and of the selected vehicle."""
    when, name = max(asked_day(request.GET), days.today()), request.GET.get("vehicle", "")
    day = Day(Board.current(), timezone.now(), when, [name])
    context: dict[str, Any] = {"day": day}
    if order := Request.with_places().filter(reference=request.GET.get("order", "")).first():
        row, ends = order.to_row(), ((order.origin, True), (order.destination, False))
        context["order"] = order
        context["doors"] = [door_of(row, place.to_row(), is_pickup) for place, is_pickup in ends]
    for unit in day.units:
        context |= {"unit": unit, "is_taken_out": unit.is_taken_out(day.now)}
        context["duty"] = duties.present_duty(unit, day.date, day.now)
        context |= {"route": route_of(unit), "line": _line(unit)} if unit.stops else {}
    return render(request, "dispatch/detail.html", context)


def _line(unit: Unit) -> dict[str, list[float]] | None:
    """Along the roads, where those are known."""
    vehicle = unit.tour.vehicle
    path = [vehicle.start, *(stop.call.place for stop in unit.stops), *filter(None, [vehicle.end])]
    size = size_of(vehicle.to_row(), (stop.call.request.to_row() for stop in unit.stops))
    return next(map(coordinates, driven_lines(days.travel_between(()), [(path, size)])), None)


@requires(Role.VIEWER)
def proposal(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, REPLAN.key)
    stale = run.is_undecided and is_overtaken(run.typed_input, upkeep.day_as_it_stands(None))
    why = "Events have overtaken this proposal, so it can no longer be accepted." * stale
    return _proposal_page(request, run, run.typed_result.plan.unserved, why, days.today())


@requires(Role.VIEWER)
def amendment(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, amending.KEY)
    when, why = run.typed_input.day, run.why_not_acceptable if run.is_undecided else ""
    if run.is_undecided and not why and when >= days.today():
        why = amending.why_overtaken(run, upkeep.day_as_it_stands(when, run.typed_result.touched))
    return _proposal_page(request, run, run.typed_result.unserved, why, max(when, days.today()))


def _proposal_page(
    request: MemberRequest, run: Run, left_out: object, overtaken: str, when: date
) -> HttpResponse:
    context = {"run": run, "proposal": run.typed_result, "left_out": left_out}
    context |= {"overtaken": overtaken, "desk": desk_url(when)}
    return render(request, "dashboards/proposal.html", context)
