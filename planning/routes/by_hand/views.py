from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.records.forms import UploadForm
from planning.routes.planner import PLANNER
from planning.runs.models import Run
from planning.tables.errors import TableError
from planning.uploads.importing import content_of

from . import services
from .forms import MoveForm, QuoteForm
from .table import STOPS


@requires(Role.DISPATCHER)
def move(request: MemberRequest, id: UUID) -> HttpResponse:
    run, data = Run.with_result(id, PLANNER.key), (submitted(request) or request.GET).copy()
    reference, plan = request.GET.get("request", ""), run.typed_result
    present = next((route for route in plan.routes if reference in route.references), None)
    if "vehicle" not in data and present:
        first, second = (at for at, s in enumerate(present.stops) if s.reference == reference)
        row = next(r for r in run.typed_input.workload.requests if r.reference == reference)
        data.update({"vehicle": present.title, "pickup_at": str(first)})
        data["delivery_at"] = str(second - 1)
        data["pin"] = row.pinned_to
    if data.get("shown", data.get("vehicle")) != data.get("vehicle"):  # They were another's.
        data["pickup_at"] = data["delivery_at"] = ""
    draft = services.draft_without(run, reference, data.get("vehicle", ""))
    form = MoveForm(data, draft)
    context: dict[str, Any] = {"run": run, "reference": reference, "form": form}
    if form.is_valid():
        wish = services.Move(reference, **form.cleaned_data)
        try:
            if request.method == "POST":
                changed = services.make_move(run, wish, request.user)
                messages.success(
                    request, "This is the changed plan. The earlier one is under Runs."
                )
                return redirect(changed)
            new = services.try_move(run, wish)[1]
            context |= {"new": new, "cost": new.cost - plan.cost, "km": new.km - plan.km}
            context["route"] = next((r for r in new.routes if r.title == wish.vehicle), None)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    if not request.htmx:
        context["fits"] = draft.fits(reference)
    return render(request, "routes/move.html", context)


@requires(Role.DISPATCHER)
@require_POST
def replan(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER.key)
    return redirect(services.replan(run, request.user, request.POST.getlist("locked")))


@requires(Role.VIEWER)
def quote(request: MemberRequest, id: UUID) -> HttpResponse:
    run, form = Run.with_result(id, PLANNER.key), QuoteForm(request.GET or None)
    context = {
        "title": run.title,
        "back": run.get_absolute_url(),
        "currency": request.carrier.currency,
        "form": form,
        "fits": form.answer(lambda cells: services.quote(run, cells)),
    }
    return render(request, "routes/quote.html", context)


@requires(Role.DISPATCHER)
def upload(request: MemberRequest, id: UUID) -> HttpResponse:
    run, form = (
        Run.with_result(id, PLANNER.key),
        UploadForm(submitted(request), request.FILES or None),
    )
    context: dict[str, Any] = {"run": run, "form": form}
    if form.is_valid():
        try:
            own = services.upload_plan(run, content_of(form.cleaned_data["file"]), request.user)
            return redirect(reverse("dashboards:compare", args=[own.pk], query={"with": run.pk}))
        except TableError as error:
            context["faults"] = error.faults
    return render(request, "routes/upload.html", context)


@requires(Role.VIEWER)
def template(request: MemberRequest, extension: str) -> HttpResponse:
    return download("stops-template", extension, {"stops": [STOPS.header, *STOPS.examples]})
