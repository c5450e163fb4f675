from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_tables2 import RequestConfig

from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.errors import Refused, listed
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.carriers.scoping import exclusive
from planning.network.models import EventKind, RequestEvent
from planning.orders import lifecycle
from planning.orders.timeline import Timeline
from planning.records.report_forms import VoyageForm
from planning.runs.models import Run
from planning.scheduled import movements as ledger
from planning.scheduled import space, timetables
from planning.scheduled.voyages import End

from . import rolling, services, sheets
from .forms import BatchForm, DepartureForm, DisruptionForm, RollingForm
from .inputs import PLANNER_KEY
from .listings import MovementFilter, MovementListing
from .models import Movement, Rolling, Stranded


@requires(Role.VIEWER)
def home(request: MemberRequest, **forms: Any) -> HttpResponse:
    waiting = {
        entry["network"]: services.candidates(entry["network"]).count()
        for entry in timetables.networks()
    }
    busiest = max(waiting, key=waiting.__getitem__, default="") or None
    current = Rolling.objects.values("every_minutes", "hours_ahead", "accepts", "next_at").first()
    context = {
        "form": BatchForm(None, {"network": busiest, "until": services.usual_until(busiest)}),
        "rolling_form": RollingForm(initial=dict(current or {})),
        "rolling": current,
        "waiting": waiting,
        "stranded": Stranded.objects.count(),
        "runs": Run.headers().filter(planner_key=PLANNER_KEY)[:5],
    }
    return render(request, "express/home.html", context | forms)


@requires(Role.DISPATCHER)
@require_POST
def start(request: MemberRequest) -> HttpResponse:
    form = BatchForm(request.POST, {})
    if form.is_valid():
        try:
            return redirect(
                services.start_batch(request.user, form.options(), form.cleaned_data["until"])
            )
        except Refused as refusal:
            form.add_error("until", str(refusal))
    return home(request, form=form)


@requires(Role.DISPATCHER)
@require_POST
def set_rolling(request: MemberRequest) -> HttpResponse:
    form = RollingForm(request.POST)
    if "off" in request.POST:
        rolling.switch_off(request.user)
    elif form.is_valid():
        rolling.switch_on(request.user, **form.cleaned_data)
    else:
        return home(request, rolling_form=form)
    return redirect("express:home")


@requires(Role.VIEWER)
def movements(request: MemberRequest) -> HttpResponse:
    found = MovementFilter(request.GET, Movement.with_loads())
    table = RequestConfig(request, {"per_page": 50}).configure(MovementListing(found.qs))
    context = {"table": table, "filter": found, "is_empty": not Movement.objects.exists()}
    return render(request, "express/movements.html", context)


@requires(Role.DISPATCHER)
def find_movement(request: MemberRequest) -> HttpResponse:
    form = DepartureForm(submitted(request))
    if form.is_valid():
        try:
            return redirect(space.movement_of(**form.cleaned_data))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "express/find.html", {"form": form})


@requires(Role.VIEWER)
def movement(request: MemberRequest, id: UUID, form: DisruptionForm | None = None) -> HttpResponse:
    found = get_object_or_404(Movement.with_loads(), pk=id)
    timelines = Timeline.of_each(ledger.booked_on([found]))
    context = {
        "movement": found,
        "legs": [(leg, timelines[leg.request_id].was_aboard(id)) for leg in sheets.legs_on(found)],
        "form": form or DisruptionForm(),
        "ends": [
            (End.DEPARTURE, found.departed_at, found.departs, found.origin.zone),
            (End.ARRIVAL, found.arrived_at, found.arrives, found.destination.zone),
        ],
    }
    return render(request, "express/movement.html", context)


@requires(Role.DISPATCHER)
@require_POST
def disrupt(request: MemberRequest, id: UUID) -> HttpResponse:
    found, form = get_object_or_404(Movement, pk=id), DisruptionForm(request.POST)
    if not form.is_valid():
        return movement(request, id, form)
    if "reinstate" in request.POST:
        ledger.reinstate(found, request.user)
        messages.success(request, f"{found} runs after all, and can be booked again.")
        return redirect(found)
    return _apply(request, found, partial(ledger.disrupt, found, request.user, **form.change()))


@requires(Role.DISPATCHER)
@require_POST
def report(request: MemberRequest, id: UUID) -> HttpResponse:
    found, form = get_object_or_404(Movement, pk=id), VoyageForm(request.POST)
    at = form.time_or_undo(*ledger.planned_for(found, form.which))
    if at is None or "correct" in request.POST:
        return _apply(request, found, partial(ledger.correct, found, form.which, at))
    return _apply(request, found, partial(ledger.REPORT[form.which], found, at, form.is_confirmed))


@exclusive()
def _apply(
    request: MemberRequest, found: Movement, change: Callable[[], Run | None]
) -> HttpResponse:
    """Says whom the change has cost their booking, whichever planner made it."""
    since, repair = lifecycle.last_number(), change()
    stranded = RequestEvent.objects.filter(number__gt=since, kind=EventKind.STRANDED)
    if waiting := set(stranded.values_list("request__reference", flat=True)):
        messages.warning(request, f"That is recorded. These need another way: {listed(waiting)}.")
    elif not repair:
        messages.success(request, "That is recorded. No order needs another route.")
    return redirect(repair or found)


@requires(Role.VIEWER)
def manifest(request: MemberRequest, id: UUID, extension: str) -> HttpResponse:
    found = get_object_or_404(Movement, pk=id)
    return download(sheets.manifest_name(found), extension, sheets.manifest(found))
