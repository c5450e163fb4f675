from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from dashboards.figures import punctuality as charts
from dashboards.figures.board import board_map, board_timeline
from dashboards.figures.style import as_data, colour
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.dispatch.acceptance import is_overtaken
from planning.dispatch.day import Day
from planning.dispatch.fleet import today_bounds
from planning.dispatch.forms import TroubleForm
from planning.dispatch.models import STRATEGIES, Board, Comparison, Event
from planning.dispatch.planner import REPLAN
from planning.dispatch.punctuality import DEFAULT_DAYS, report
from planning.network.models import Fulfilment
from planning.runs.models import Run

PERIODS = (7, DEFAULT_DAYS, 91, 365)
MAX_CUSTOMERS = 100


@requires(Role.VIEWER)
def board(request: MemberRequest) -> HttpResponse:
    day = Day(Board.current(), timezone.now())
    run, proposal = day.board.run, _proposal_on(day)
    # The page asks every few seconds, and is drawn again only if it would look different.
    look = day.fingerprint, day.board.is_live, run and run.state, bool(proposal), day.now.minute
    version = "-".join(map(str, look))
    if request.htmx and request.GET.get("seen") == version:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    working = [unit for unit in day.units if unit.stops or unit.tour.is_broken]
    left_out = proposal.typed_result.plan.unserved if proposal else ()
    reasons = {entry.reference: entry.reason for entry in left_out}
    context = {
        "day": day,
        "version": version,
        "run": run,
        "proposal": proposal and not proposal.accepted_at and proposal.typed_result,
        "units": [(colour(index), unit) for index, unit in enumerate(working)],
        "late": sum(bool(stop.lateness) for stop in day.ahead),
        "held_up": sum(len(unit.to_do) for unit in day.broken),
        "waiting": [(entry, reasons.get(entry.reference)) for entry in day.waiting],
        "events": Event.objects.filter(at__gte=today_bounds(day.now)[0])[:8],
        "trouble_form": TroubleForm().offering([unit.name for unit in day.units]),
    }
    if working:
        context["map"] = as_data(board_map(day, working))
        context["timeline"] = as_data(board_timeline(day, working, request.carrier.zone))
    return render(
        request, "dispatch/live.html" if request.htmx else "dashboards/board.html", context
    )


def _proposal_on(day: Day) -> Run | None:
    """The last replanning, if the day is still as it found it or left it."""
    run = day.board.run
    if not (day.board.is_live and run and run.has_result) or run.discarded_at:
        return None
    if run.accepted_at or not run.typed_result.changes:
        return run if day.fingerprint == day.board.planned_for else None
    return None if is_overtaken(run.typed_input, day) else run


@requires(Role.VIEWER)
def proposal(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, REPLAN.key)
    day = Day(Board.current(), timezone.now())
    context = {
        "run": run,
        "proposal": run.typed_result,
        "is_overtaken": run.is_undecided and is_overtaken(run.typed_input, day),
    }
    return render(request, "dashboards/proposal.html", context)


@requires(Role.VIEWER)
def punctuality(request: MemberRequest) -> HttpResponse:
    period = next((p for p in PERIODS if str(p) == request.GET.get("days")), DEFAULT_DAYS)
    found, terms = report(period), Board.current().terms()
    context = {
        "report": found,
        "terms": terms,
        "period": period,
        "periods": PERIODS,
        "days_missed": sum((tally.share or 0) < terms.target for tally in found.by_day),
        "customers": [(t.name or "Not named", t) for t in found.by_customer[:MAX_CUSTOMERS]],
        "fulfilments": [(Fulfilment(t.name).label, t) for t in found.by_fulfilment],
        "chart": as_data(charts.by_day(found.by_day, terms)),
    }
    return render(request, "dashboards/punctuality.html", context)


@requires(Role.VIEWER)
def replay(request: MemberRequest, id: UUID) -> HttpResponse:
    """The whole comparison, with the charts of this run's tariff level."""
    comparison = get_object_or_404(Comparison, runs=id)
    headers = Run.headers().filter(pk__in=comparison.runs.values("pk"))
    context: dict[str, Any] = {"comparison": comparison, "id": id}
    if active := sum(run.is_active for run in headers):
        context |= {"ended": len(headers) - active, "count": len(headers)}
        return render(request, "dashboards/replay.html", context)
    runs = sorted(comparison.runs.all(), key=lambda run: run.created_at)
    given = next(run for run in runs if run.pk == id).typed_input
    replays = {
        STRATEGIES[run.typed_input.terms.strategy]: run.typed_result
        for run in runs
        if run.has_result and run.typed_input.tariff_level == given.tariff_level
    }
    figures = {name: charts.course(replays, name, request.carrier.zone) for name in charts.COURSES}
    charts.with_target(figures["punctuality"], given.terms)
    shown = [(name, charts.COURSES[name][0], figure) for name, figure in figures.items()]
    shown.insert(1, ("costs", "Costs", charts.cost_split(replays, given.currency)))
    context |= {
        "given": given,
        "replays": replays,
        "rows": [(run, STRATEGIES[run.typed_input.terms.strategy]) for run in runs],
        "figures": [(name, heading, as_data(figure)) for name, heading, figure in shown],
    }
    return render(request, "dashboards/replay.html", context)
