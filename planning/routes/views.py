from datetime import date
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
from .acceptance import dropped_from
from .forms import PlanningForm
from .planner import PLANNER
from .stop_lists import stop_lists
from .workload import why_no_span


def _asked(request: MemberRequest, name: str) -> date | None:
    try:
        day = forms.DateField(required=False).clean(request.POST.get(name) or request.GET.get(name))
    except forms.ValidationError:
        return None
    return day if day and services.FIRST_DAY <= day <= services.LAST_DAY else None


@requires(Role.DISPATCHER)
def start(request: MemberRequest) -> HttpResponse:
    day, until = _asked(request, "day") or days.next_day_with_work(), _asked(request, "until")
    initial = {"day": day, "until": until or "", "use_estimate": "use_estimate" in request.GET}
    form = PlanningForm(submitted(request), initial=initial)
    if form.is_valid():
        try:
            return redirect(services.start_planning(request.user, **form.cleaned_data))
        except Refused as refusal:
            form.add_error("day", str(refusal))
    until = None if why_no_span(day, until) else until
    shifts = fleet.free_shifts(day, places_of(), until=until)
    context = {
        "form": form,
        "day": day,
        "until": until,
        "request_count": days.open_requests(day, until).count(),
        "vehicle_count": len({name for shift in shifts for name in shift.names}),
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
        lists = [
            stop_list
            for stop_list in lists
            if wanted in (stop_list.route.name, stop_list.route.title)
        ]
    dropped = dropped_from(run)
    return render(request, "routes/sheets.html", {"run": run, "lists": lists, "dropped": dropped})
