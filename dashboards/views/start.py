"""From an empty carrier to printed sheets. The step follows from what is stored, so it resumes."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from planning.carriers.access import MemberRequest, requires
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.fleet import days
from planning.network.models import Location, Record, Request, Vehicle
from planning.records.forms import ANSWER, RecordForm, UploadForm
from planning.records.kinds import kind_named
from planning.routes.forms import PlanningForm
from planning.routes.planner import PLANNER
from planning.runs.models import Run
from planning.solvers.routing.plan import Objective
from planning.tables.inquiry import NEW_PLACES
from planning.tables.positioning import NEARBY

from . import uploads

STEPS = "Depot", "Vehicles", "Orders", "Routes", "Sheets"
DEPOT = {"code": "DEPOT", "name": "Depot"} | dict.fromkeys(
    ("street", "postcode", "town", "country")
)
VEHICLE = {
    **{"name": "Van", "count": "1", "start": None, "end": None},
    **{"shift_start": "07:00", "shift_end": "17:00", "capacity_kg": None},
    **{"capacity_pallets": None, "cost_per_km": "1", "cost_per_hour": None},
}


class FirstRecordForm(RecordForm):
    """Only the fields that a first plan needs, with suggestions."""

    def __init__(self, data: Any, record: Record, shown: dict[str, Any], *advanced: str) -> None:
        super().__init__(data, record)
        self.advanced = advanced
        self.fields = {name: self.fields[name] for name in (*shown, *advanced)}
        self.initial.update({name: text for name, text in shown.items() if text})


@requires(Role.DISPATCHER)
def start(request: MemberRequest) -> HttpResponse:
    # A form that was opened at an earlier step, as after going back, is not for this one.
    step, context = _step(), dict[str, Any]()
    data = submitted(request) if request.POST.get("step") == step else None
    if step in ("Depot", "Vehicles"):
        context["form"] = form = _first_record(step, data)
        if data and form.save():
            for note in form.notes:
                messages.info(request, note)
            return redirect(request.path)
    elif step == "Orders":
        context["form"] = file = UploadForm(data, data and request.FILES)
        if file.is_valid():
            depots = set(Vehicle.objects.values_list("start__code", flat=True))
            origin = {"origin": depots.pop()} if len(depots) == 1 else {}
            kept = uploads.keep(request, kind_named("requests"), file.cleaned_data | origin)
            return redirect(reverse("requests:preview", args=[kept.pk], query={uploads.GUIDED: 1}))
    else:
        day = days.next_day_with_work()
        context |= {
            "form": PlanningForm(initial={"day": day, "objective": Objective.COST}),
            "run": _latest_plan(),
            "day": day,
        }
        context["open_count"] = days.open_requests(day).count()
    if request.method == "POST" and not data:
        messages.info(request, "That step was done already, so nothing was changed.")
        return redirect(request.path)
    return render(request, "dashboards/start.html", context | {"steps": STEPS, "step": step})


def _step() -> str:
    for step, model in zip(STEPS, (Location, Vehicle, Request), strict=False):
        if not model.objects.exists():
            return step
    return "Sheets" if (run := _latest_plan()) and run.accepted_at else "Routes"


def _latest_plan() -> Run | None:
    plans = Run.headers().filter(planner_key=PLANNER.key)
    return plans.exclude(accepted_at=None).first() or plans.first()


def _first_record(step: str, data: Any) -> RecordForm:
    if step == "Depot":
        form = FirstRecordForm(data, Location(), DEPOT, "latitude", "longitude")
        # We have asked for the town, so we need not ask whether to look it up.
        form.fields[ANSWER + NEW_PLACES] = forms.CharField(
            initial=NEARBY, required=False, widget=forms.HiddenInput
        )
        form.fields["name"].help_text = ""
        return form
    depot = Location.objects.earliest("created_at").code
    return FirstRecordForm(data, Vehicle(), VEHICLE | {"start": depot, "end": depot})
