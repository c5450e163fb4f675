from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.network.models import Request, Vehicle
from planning.network.records import places_of
from planning.runs.models import Run

from . import days, fleet, services
from .acceptance import dropped_since
from .forms import PlanningForm
from .planner import PLANNER
from .stop_lists import stop_lists


@requires(Role.DISPATCHER)
def start(request: MemberRequest) -> HttpResponse:
    try:
        asked = forms.DateField(required=False).clean(
            request.POST.get("day") or request.GET.get("day")
        )
    except forms.ValidationError:
        asked = None
    day = (
        asked
        if asked and services.FIRST_DAY <= asked <= services.LAST_DAY
        else days.next_day_with_work()
    )
    form = PlanningForm(
        submitted(request), initial={"day": day, "use_estimate": "use_estimate" in request.GET}
    )
    if form.is_valid():
        try:
            return redirect(services.start_planning(request.user, **form.cleaned_data))
        except Refused as refusal:
            form.add_error("day", str(refusal))
    context = {
        "form": form,
        "day": day,
        "request_count": days.open_requests(day).count(),
        "vehicle_count": sum(len(shift.numbers) for shift in fleet.free_shifts(day, places_of())),
        "has_vehicles": Vehicle.objects.exists(),
        "has_requests": Request.objects.exists(),
        "runs": Run.headers().filter(planner_key=PLANNER.key)[:5],
    }
    return render(request, "routes/start.html", context)


@requires(Role.VIEWER)
def driver_sheets(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER.key)
    lists = stop_lists(days.described_now(run.typed_input.workload), run.typed_result)
    if wanted := request.GET.get("vehicle"):
        lists = [stop_list for stop_list in lists if stop_list.route.name == wanted]
    dropped = dropped_since(run.typed_result, run.pk) if run.accepted_at else ()
    return render(request, "routes/sheets.html", {"run": run, "lists": lists, "dropped": dropped})
