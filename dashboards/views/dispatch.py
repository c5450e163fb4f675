from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from dashboards.figures import punctuality as charts
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.dispatch.models import STRATEGIES, Board, Comparison
from planning.dispatch.punctuality import DEFAULT_DAYS, report
from planning.network.models import Fulfilment
from planning.runs.models import Run

PERIODS = (7, DEFAULT_DAYS, 91, 365)
MAX_CUSTOMERS = 100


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
