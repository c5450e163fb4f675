from datetime import timedelta
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.fleet.workload import why_no_span
from planning.network import sql
from planning.network.models import Hub, Movement, Request, Vehicle
from planning.orders.consignments import chains_of
from planning.records.report_forms import cleaned
from planning.routes.views import asked_day
from planning.runs import clock
from planning.runs.models import Run
from planning.scheduled.movements import booked_on

from . import current_plan, repairs, scanning, services
from .forms import HubsForm, ScanForm
from .inputs import KEYS
from .labels import labels_of
from .nights import Night


@requires(Role.VIEWER)
def home(request: MemberRequest, form: HubsForm | None = None) -> HttpResponse:
    day, until = (
        asked_day(request, "day") or services.next_day_with_work(),
        asked_day(request, "until"),
    )
    initial = {"day": day, "until": until or "", "use_estimate": "use_estimate" in request.GET}
    hubs = list(Hub.with_places())
    until = until if until and not why_no_span(day, until) else services.usual_until(day)
    context = {
        "form": form or HubsForm(initial=initial),
        "hubs": hubs,
        "fault": hubs and services.why_not_ready(),
        "has_vehicles": Vehicle.objects.exists(),
        "day": day,
        "until": until,
        "request_count": services.open_requests(day, until).count(),
        "cut_count": repairs.cut_legs().order_by().values("parent").distinct().count(),
        "repair": repairs.pending(),
        "runs": Run.headers().filter(planner_key__in=KEYS)[:5],
    }
    return render(request, "hubs/home.html", context)


@requires(Role.DISPATCHER)
@require_POST
def start(request: MemberRequest) -> HttpResponse:
    form = HubsForm(request.POST)
    if form.is_valid():
        try:
            return redirect(services.start_planning(request.user, **form.cleaned_data))
        except Refused as refusal:
            form.add_error("day", str(refusal))
    return home(request, form)


@requires(Role.DISPATCHER)
@require_POST
def repair(request: MemberRequest) -> HttpResponse:
    return redirect(repairs.propose(request.user))


@requires(Role.VIEWER)
def night(request: MemberRequest, id: UUID) -> HttpResponse:
    found = Night(get_object_or_404(Hub.with_places(), pk=id), asked_day(request, "day"))
    context = {
        "night": found,
        "hub": found.hub,
        "zone": found.hub.location.zone,
        "earlier": found.day - timedelta(days=1),
        "later": found.day + timedelta(days=1),
        "now": clock.now(),
    }
    return render(request, "hubs/dock.html" if request.htmx else "hubs/night.html", context)


@requires(Role.DISPATCHER)
@require_POST
def scan(request: MemberRequest, id: UUID) -> HttpResponse:
    hub = get_object_or_404(Hub.with_places(), pk=id)
    try:
        done = scanning.scan(hub, **cleaned(ScanForm(request.POST)))
    except Refused as refusal:
        return JsonResponse({"message": str(refusal), "is_fine": False})
    return JsonResponse({"message": done.message, "is_fine": not done.needs_care})


@requires(Role.VIEWER)
def label(request: MemberRequest, id: UUID) -> HttpResponse:
    whole = get_object_or_404(Request, pk=id).whole
    return _labels(request, [whole.reference], whole)


@requires(Role.VIEWER)
def labels(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run.objects.exclude(summary=""), pk=id, planner_key__in=KEYS)
    journeys = (each for each in run.typed_result.journeys if each.is_split)
    return _labels(request, [current_plan.name_of(run, each.reference) for each in journeys], run)


def _labels(request: MemberRequest, references: list[str], of: Run | Request) -> HttpResponse:
    found = labels_of(Request.objects.filter(reference__in=sql.among(references)))
    return render(request, "hubs/labels.html", {"labels": list(found), "of": of})


@requires(Role.VIEWER)
def manifest(request: MemberRequest, id: UUID) -> HttpResponse:
    movement = get_object_or_404(Movement.with_loads(), pk=id)
    aboard = booked_on([movement]).select_related(
        "origin", "destination", "parent__origin", "parent__destination"
    )
    chains, lines = chains_of(aboard.values("parent")), []
    for leg in aboard.order_by("reference"):
        onward = chains[leg.parent_id][leg.position :] if leg.parent_id else []
        lines.append((leg.whole, leg, next(iter(onward), None)))
    pallets = sum(leg.pallets or 0 for _, leg, _ in lines)
    context = {"movement": movement, "lines": lines, "pallets": pallets, "now": clock.now()}
    return render(request, "hubs/manifest.html", context)
