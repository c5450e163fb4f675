from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_POST
from django_tables2 import RequestConfig

from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.network import schedules
from planning.runs.models import Run

from . import disruptions, rolling, services, sheets
from .forms import BatchForm, DepartureForm, DisruptionForm, RollingForm
from .inputs import PLANNER_KEY
from .listings import MovementFilter, MovementListing
from .models import Movement, Rolling, Stranded


@requires(Role.VIEWER)
def home(request: MemberRequest, **forms: Any) -> HttpResponse:
    waiting = {
        entry["network"]: services.candidates(entry["network"]).count()
        for entry in schedules.networks()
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
            return redirect(disruptions.movement_of(**form.cleaned_data))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "express/find.html", {"form": form})


@requires(Role.VIEWER)
def movement(request: MemberRequest, id: UUID, form: DisruptionForm | None = None) -> HttpResponse:
    found = get_object_or_404(Movement.with_loads(), pk=id)
    context = {"movement": found, "legs": sheets.legs_on(found), "form": form or DisruptionForm()}
    return render(request, "express/movement.html", context)


@requires(Role.DISPATCHER)
@require_POST
def disrupt(request: MemberRequest, id: UUID) -> HttpResponse:
    found, form = get_object_or_404(Movement, pk=id), DisruptionForm(request.POST)
    if not form.is_valid():
        return movement(request, id, form)
    if run := disruptions.disrupt(found, request.user, **form.cleaned_data):
        return redirect(run)
    messages.success(request, "The change is recorded. No shipment needs another route.")
    return redirect(found)


@requires(Role.VIEWER)
def manifest(request: MemberRequest, id: UUID, extension: str) -> HttpResponse:
    found = get_object_or_404(Movement, pk=id)
    return download(slugify(f"manifest {found}"), extension, sheets.manifest(found))
