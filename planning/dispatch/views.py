from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Q, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_tables2 import RequestConfig

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.orders import reports
from planning.records.report_forms import TimeForm, cleaned
from planning.runs import services as runs
from planning.runs.models import Run

from . import amending, comparisons, listings, stop_reports, subcontract_lists, watching
from .forms import SettingsForm, StopEventForm, TroubleForm, WhatIfForm
from .models import Board, Event, desk_url
from .planner import REPLAN, REPLAY

BOARD = "dashboards:board"


@requires(Role.DISPATCHER)
def settings(request: MemberRequest) -> HttpResponse:
    form = SettingsForm(submitted(request), instance=Board.current())
    if form.is_valid():
        watching.configure(request.user, **form.cleaned_data)
        messages.success(request, "The settings are saved.")
        return redirect(BOARD)
    return render(request, "dispatch/settings.html", {"form": form})


@requires(Role.DISPATCHER)
@require_POST
def switch(request: MemberRequest) -> HttpResponse:
    watching.configure(request.user, is_live="on" in request.POST)
    return redirect(BOARD)


@requires(Role.DISPATCHER)
@require_POST
def replan(request: MemberRequest) -> HttpResponse:
    watching.replan_now()
    return redirect(BOARD)


@requires(Role.DISPATCHER)
@require_POST
def accept(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run, pk=id, planner_key__in=[REPLAN.key, amending.KEY])
    runs.accept(run, request.user)
    messages.success(request, "The change is accepted.")
    return redirect(desk_url(run.typed_input.day if run.planner_key == amending.KEY else None))


@requires(Role.DISPATCHER)
def record_at_stop(request: MemberRequest) -> HttpResponse:
    """The board's buttons post here. The page itself is for a report at another time than now."""
    if request.method != "POST":
        call = stop_reports.call_for(
            request.GET.get("reference", ""), request.GET.get("action", "")
        )
        return render(request, "dispatch/stop_report.html", {"call": call, "form": TimeForm()})
    form = StopEventForm(request.POST)
    reference, action, event = (form.checked()[name] for name in ("reference", "action", "event"))
    at = form.time(*reports.planned_for(stop_reports.request_named(reference), action))
    messages.success(request, str(stop_reports.record_at_stop(reference, action, event, at)))
    return redirect(BOARD)


@requires(Role.DISPATCHER)
@require_POST
def record_trouble(request: MemberRequest) -> HttpResponse:
    messages.success(
        request, str(stop_reports.record_trouble(**cleaned(TroubleForm(request.POST))))
    )
    return redirect(BOARD)


@requires(Role.DISPATCHER)
@require_POST
def undo_trouble(request: MemberRequest, id: UUID) -> HttpResponse:
    stop_reports.undo_trouble(get_object_or_404(Event, pk=id))
    messages.success(request, "The report is undone.")
    return redirect(BOARD)


@requires(Role.VIEWER)
def order_lists(request: MemberRequest) -> HttpResponse:
    found = listings.OrderFilter(request.GET, listings.orders())
    stands = Q(is_cancelled=False)
    firms = found.qs.order_by("subcontractor__name").values("subcontractor", "subcontractor__name")
    context = {
        "filter": found,
        "extensions": ("xlsx", "csv"),
        "table": RequestConfig(request, {"per_page": 50}).configure(
            listings.OrderListing(found.qs)
        ),
        "firms": firms.annotate(count=Count("pk", filter=stands), sum=Sum("price", filter=stands)),
        "is_empty": not listings.orders().exists(),
    }
    return render(request, "dispatch/orders.html", context)


@requires(Role.VIEWER)
def export_orders(request: MemberRequest, extension: str, id: UUID | None = None) -> HttpResponse:
    return subcontract_lists.export(
        listings.OrderFilter(request.GET, listings.orders()).qs, id, extension
    )


@requires(Role.VIEWER)
def what_if(request: MemberRequest, form: WhatIfForm | None = None) -> HttpResponse:
    latest = Run.headers().filter(planner_key=REPLAY.key)[:9]
    return render(request, "dispatch/what_if.html", {"form": form or WhatIfForm(), "runs": latest})


@requires(Role.DISPATCHER)
@require_POST
def compare(request: MemberRequest) -> HttpResponse:
    form = WhatIfForm(request.POST)
    if form.is_valid():
        try:
            comparison = comparisons.start(request.user, **form.cleaned_data)
            return redirect(REPLAY.result_page, comparison.runs.values_list("pk", flat=True)[0])
        except Refused as refusal:
            form.add_error("day", str(refusal))
    return what_if(request, form)
