from datetime import date
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.fleet import availability, days
from planning.fleet.models import Booking
from planning.fleet.workload import why_no_span
from planning.network.editing import places_of
from planning.network.models import Request, Vehicle
from planning.runs.models import Run
from planning.tables.times import day_bounds

from . import services
from .current_plan import Standing, as_it_stands
from .forms import PlanningForm
from .planner import PLANNER
from .stop_lists import stop_lists


def asked_day(request: MemberRequest, name: str) -> date | None:
    try:
        day = forms.DateField(required=False).clean(request.POST.get(name) or request.GET.get(name))
    except forms.ValidationError:
        return None
    return day if day and services.FIRST_DAY <= day <= services.LAST_DAY else None


@requires(Role.DISPATCHER)
def start(request: MemberRequest) -> HttpResponse:
    day, until = asked_day(request, "day") or days.next_day_with_work(), asked_day(request, "until")
    initial = {"day": day, "until": until or "", "use_estimate": "use_estimate" in request.GET}
    form = PlanningForm(submitted(request), initial=initial)
    if form.is_valid():
        try:
            return redirect(services.start_planning(request.user, **form.cleaned_data))
        except Refused as refusal:
            form.add_error("day", str(refusal))
    until = None if why_no_span(day, until) else until
    shifts = availability.free_shifts(day, places_of(), until=until)
    begins, ends = day_bounds(day, request.carrier.zone)
    accepted = Booking.objects.filter(start__lt=ends, end__gt=max(begins, timezone.now()))
    context = {
        "can_amend": until in (None, day) and day >= days.today() and accepted.exists(),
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
    state = "" if run.accepted_at else f"{run.state.capitalize()}, not accepted."
    return sheets_page(request, as_it_stands(run), run.title, run.get_absolute_url(), state)


def sheets_page(
    request: MemberRequest, standing: Standing, title: str, back: str, state: str = ""
) -> HttpResponse:
    lists = stop_lists(standing.workload, standing.plan, request.GET.get("vehicle", ""))
    context = {"lists": lists, "dropped": standing.dropped, "now": timezone.now()}
    return render(
        request, "routes/sheets.html", context | {"title": title, "back": back, "state": state}
    )
